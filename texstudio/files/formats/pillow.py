"""Reads and writes the 8-bit formats through Pillow."""

import io
import re
import struct
from collections.abc import Callable
from dataclasses import replace
from typing import Any, BinaryIO

import numpy as np
from PIL import Image
from PIL.BmpImagePlugin import BmpImageFile
from PIL.GifImagePlugin import GifImageFile
from PIL.TgaImagePlugin import TgaImageFile
from PIL.WebPImagePlugin import WebPImageFile

from texstudio.files.colour_spaces import cmyk_to_rgb
from texstudio.files.formats import lossy
from texstudio.files.formats.decoding import decoding
from texstudio.files.metadata.exif import apply_block, block_to_write
from texstudio.files.palettes import as_rgba, indexed, with_palette
from texstudio.limits import MAX_PIXELS
from texstudio.numerics.arrays import Array
from texstudio.records.picture import Picture, Storage, has_alpha, noted

METRES_PER_INCH = 0.0254
ANIMATED = "It is animated, and only the first frame was read."

_LOSSY_WEBP = re.compile(rb"VP8 .{7}\x9d\x01\x2a", re.DOTALL)
_LONGEST_COMMENT = 65_000

# Raise Pillow's limit on pixels, which is below ours.
Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS and max(Image.MAX_IMAGE_PIXELS, MAX_PIXELS)


def decode(image: Image.Image, name: str) -> Array:
    """Decode the first frame, expanding a palette or a colour key."""
    with decoding(image.height, image.width, name):
        image.load()
    mode = {"1": "L", "P": "RGB", "PA": "RGB", "RGBX": "RGB", "LAB": "RGB"}.get(
        image.mode, image.mode
    )
    if image.has_transparency_data and mode in ("L", "RGB"):
        mode += "A"
    return np.array(image if mode == image.mode else image.convert(mode))


def with_metadata(pixels: Array, image: Image.Image) -> Picture:
    """Build an upright picture from ``pixels`` and the metadata of the loaded ``image``."""
    info = image.info
    comment = info.get("comment")
    # Pillow reports 72 dpi for a JPEG whose header has no unit. That value is ignored.
    dpi = info.get("dpi") if info.get("jfif_unit", image.format != "JPEG") else None
    picture = Picture(
        pixels,
        icc_profile=info.get("icc_profile") or None,
        xmp=info.get("xmp") or None,
        dpi=(_rounded(dpi[0]), _rounded(dpi[1])) if dpi else None,
        text={"Comment": _as_text(comment)} if comment and isinstance(comment, bytes) else {},
    )
    if image.mode == "P":
        picture = with_palette(picture, image)
    elif image.mode == "1":
        picture = replace(picture, storage=Storage(bits=1))
    elif image.mode == "CMYK":
        picture = cmyk_to_rgb(picture)
    if getattr(image, "is_animated", False):
        picture = noted(picture, ANIMATED)
    return apply_block(picture, info["exif"]) if info.get("exif") else picture


def _rounded(dpi: float) -> float:
    """Undo the rounding to whole pixels per metre, which turns 300 dpi into 299.9994."""
    return float(round(dpi) if abs(dpi - round(dpi)) < METRES_PER_INCH / 2 else dpi)


def _as_text(comment: bytes) -> str:
    try:
        return comment.decode().rstrip("\0")
    except UnicodeDecodeError:
        return comment.decode("latin-1").rstrip("\0")


def read(image: Image.Image, name: str) -> Picture:
    return with_metadata(decode(image, name), image)


def read_webp(stream: BinaryIO, name: str) -> Picture:
    data = stream.read()
    stream.seek(0)
    # Each kind of header has the width and then the height, at its own bit positions.
    layouts = {b"VP8X": (32, 56, 24, 1), b"VP8L": (8, 22, 14, 1), b"VP8 ": (48, 64, 14, 0)}
    (*places, length, bias), bits = layouts[data[12:16]], int.from_bytes(data[20:30], "little")
    width, height = ((bits >> place) % 2**length + bias for place in places)
    with decoding(height, width, name):  # Opening the file allocates its pixels.
        picture = read(WebPImageFile(stream), name)
    return lossy.with_bit_rate(picture, "WebP", stream) if _LOSSY_WEBP.search(data) else picture


def read_bmp(stream: BinaryIO, name: str) -> Picture:
    return read(BmpImageFile(stream), name)


def read_tga(stream: BinaryIO, name: str) -> Picture:
    return read(TgaImageFile(stream), name)


def read_gif(stream: BinaryIO, name: str) -> Picture:
    return read(GifImageFile(stream), name)


def write_webp(picture: Picture, stream: BinaryIO) -> None:
    def options(quality: int) -> dict[str, object]:
        # Without `exact`, the colours of transparent pixels are discarded.
        chosen = {"lossless": True} if quality == lossy.LOSSLESS else {"quality": quality}
        return {"exact": True, **chosen}

    write_lossy(picture, stream, "WEBP", options, lossy.LOSSLESS)


def write_lossy(
    picture: Picture,
    stream: BinaryIO,
    kind: str,
    options: Callable[[int], dict[str, object]],
    default_quality: int,
) -> None:
    """Write with Pillow's ``options`` for the quality that :func:`lossy.choose_quality` gives."""

    def encoded(pixels: Array, quality: int, **metadata: object) -> memoryview:
        return encode(Image.fromarray(pixels), kind, **options(quality), **metadata)

    quality = lossy.choose_quality(picture, lambda *trial: len(encoded(*trial)), default_quality)
    stream.write(encoded(picture.pixels, quality, **metadata_options(picture)))


def is_bilevel(picture: Picture) -> bool:
    """Return True if a picture from a 1-bit file is still only black and white."""
    pixels = picture.pixels
    is_grey = pixels.ndim == 2 and pixels.dtype == np.uint8
    return picture.storage.bits == 1 and is_grey and bool(((pixels == 0) | (pixels == 255)).all())


def as_stored(picture: Picture) -> Image.Image:
    """Return an indexed or a 1-bit image if the picture came from one, and still fits."""
    if not (own := indexed(picture)):
        return Image.fromarray(picture.pixels > 0 if is_bilevel(picture) else picture.pixels)
    image = Image.fromarray(own[1])
    image.putpalette(own[0][:, :3].tobytes())
    return image


def write_bmp(picture: Picture, stream: BinaryIO) -> None:
    if not has_alpha(picture.pixels):
        stream.write(encode(as_stored(picture), "BMP", dpi=picture.dpi or (0, 0)))
        return
    # Pillow writes the oldest BMP header, which has no alpha. This writes a version 4 header.
    rows = as_rgba(picture.pixels)[::-1, :, [2, 1, 0, 3]].tobytes()
    height, width = picture.pixels.shape[:2]
    density = (round(each / METRES_PER_INCH) for each in picture.dpi or (0, 0))
    stream.write(struct.pack("<2sI4xI", b"BM", 122 + len(rows), 122))
    stream.write(struct.pack("<I2i2H2I2i8x", 108, width, height, 1, 32, 3, len(rows), *density))
    stream.write(struct.pack("<4I4s48x", 0xFF0000, 0xFF00, 0xFF, 0xFF000000, b"BGRs"))
    stream.write(rows)


def write_tga(picture: Picture, stream: BinaryIO) -> None:
    image = Image.fromarray(picture.pixels) if has_alpha(picture.pixels) else as_stored(picture)
    stream.write(encode(image, "TGA"))


def write_gif(picture: Picture, stream: BinaryIO) -> None:
    options, alphas = comment_option(picture), picture.storage.palette_alpha
    if 0 in alphas:
        options["transparency"] = alphas.index(0)
    stream.write(encode(as_stored(picture), "GIF", optimize=False, **options))


def encode(image: Image.Image, kind: str, **options: Any) -> memoryview:
    # Encode in memory: Pillow does not notice a short write to a real file on a full disk.
    encoded = io.BytesIO()
    image.save(encoded, kind, **options)
    return encoded.getbuffer()


def metadata_options(picture: Picture) -> dict[str, Any]:
    exif = block_to_write(picture, with_text=True)
    options = {"icc_profile": picture.icc_profile, "xmp": picture.xmp, "exif": exif}
    return {name: value for name, value in options.items() if value}


def comment_option(picture: Picture) -> dict[str, Any]:
    comment = picture.text.get("Comment", "").encode(errors="replace")[:_LONGEST_COMMENT]
    return {"comment": comment} if comment else {}
