"""Reads and writes Radiance HDR, with the settings in its header."""

import re
from typing import BinaryIO

import imagecodecs
import numpy as np

from texstudio.files.formats import openimageio
from texstudio.files.metadata.exif import upright
from texstudio.limits import check_size
from texstudio.records.picture import Picture, Storage

_SETTING = re.compile(r"^(EXPOSURE|COLORCORR|PIXASPECT|PRIMARIES|VIEW|SOFTWARE)=[ -~]*$", re.M)


def read(stream: BinaryIO, name: str) -> Picture:
    head = stream.read(1 << 16)
    if size := re.search(rb"\n[-+][XY] +(\d+) +[-+][XY] +(\d+)", head):
        check_size(int(size[1]), int(size[2]), name)
    pixels, spec, _ = openimageio.decode(stream, ".hdr", name)
    header = head.partition(b"\n\n")[0].decode("latin-1")
    names = dict.fromkeys(name for name in _SETTING.findall(header) if name != "SOFTWARE")
    storage = Storage(header=_settings(header), header_contents=", ".join(names))
    picture = Picture(pixels, gamma=1.0, storage=storage)
    return upright(picture, spec.get_int_attribute("Orientation", 1))


def write(picture: Picture, stream: BinaryIO) -> None:
    height, width = picture.pixels.shape[:2]
    colours = np.broadcast_to(np.atleast_3d(picture.pixels), (height, width, 3))
    encoded = imagecodecs.rgbe_encode(np.nan_to_num(colours).clip(0, 1e38), header=True)
    signature, rest = bytes(encoded).split(b"\n", 1)
    stream.writelines([signature, b"\n", _settings(picture.storage.header).encode(), rest])


def _settings(header: str) -> str:
    return "".join(f"{line[0]}\n" for line in _SETTING.finditer(header))
