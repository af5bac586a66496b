"""Reads and writes two formats of game engines and renderers: DDS and Radiance HDR."""

import re
import struct
from typing import BinaryIO

import imagecodecs
import numpy as np
from PIL import Image
from PIL.DdsImagePlugin import DdsImageFile

from texstudio.files.exif import upright
from texstudio.files.formats import openimageio, pillow
from texstudio.limits import check_size
from texstudio.records.picture import Picture, has_alpha, left_out


def read_dds(stream: BinaryIO, name: str) -> Picture:
    height, width, levels = struct.unpack("<12x2I8xI", stream.read(32))
    check_size(height, width, name)
    if image := _dds_for_pillow(stream):
        picture = Picture(pillow.decode(image, name))
    else:
        pixels, spec, _ = openimageio.decode(stream, ".dds", name)
        if spec.channelnames == ("R", "G"):
            pixels = np.dstack([pixels, np.zeros_like(pixels[..., 0])])
        elif has_alpha(pixels) and spec.getattribute("compression") == "DXT1":
            pixels = pixels[..., :3].copy() if pixels[..., 3].all() else pixels
        picture = Picture(pixels, gamma=1.0 if pixels.dtype.kind == "f" else None)
    return left_out(picture, "mipmaps") if levels > 1 else picture


def _dds_for_pillow(stream: BinaryIO) -> Image.Image | None:
    """OpenImageIO misreads some grey and BC5 files. For the rest it is faster, and keeps depth."""
    stream.seek(0)
    try:
        image = DdsImageFile(stream)
    except (NotImplementedError, OSError):
        return None
    is_bc5 = "BC5" in getattr(image, "pixel_format", "")
    return image if is_bc5 or image.mode in ("L", "LA", "P") else None


def write_dds(picture: Picture, stream: BinaryIO) -> None:
    image = Image.fromarray(picture.pixels).convert("RGBA" if has_alpha(picture.pixels) else "RGB")
    stream.write(pillow.encode(image, "DDS"))


def read_hdr(stream: BinaryIO, name: str) -> Picture:
    if size := re.search(rb"\n[-+][XY] +(\d+) +[-+][XY] +(\d+)", stream.read(1 << 16)):
        check_size(int(size[1]), int(size[2]), name)
    pixels, spec, _ = openimageio.decode(stream, ".hdr", name)
    return upright(Picture(pixels, gamma=1.0), spec.get_int_attribute("Orientation", 1))


def write_hdr(picture: Picture, stream: BinaryIO) -> None:
    colours = np.broadcast_to(np.atleast_3d(picture.pixels), (*picture.pixels.shape[:2], 3))
    stream.write(imagecodecs.rgbe_encode(np.nan_to_num(colours).clip(0, 1e38), header=True))
