"""Reads HEIC through libheif, and reads and writes AVIF through Pillow. Both are HEIF files."""

import importlib
import re
import struct
from contextlib import suppress
from typing import Any, BinaryIO

import imagecodecs
import numpy as np
from PIL.AvifImagePlugin import AvifImageFile

from texstudio.files.depths import divide_by_alpha, rescale_bits
from texstudio.files.formats import lossy, pillow
from texstudio.files.formats.decoding import decoding
from texstudio.files.metadata.exif import apply_block
from texstudio.numerics.arrays import Array
from texstudio.records.picture import Picture, left_out, with_cicp

_HEADER_BYTES = 1 << 16
_SIZE = re.compile(rb"\0\0\0\x14ispe\0{4}(.{8})", re.DOTALL)
_CROP = re.compile(rb"\0\0\0\x28clap(.{32})", re.DOTALL)
_CICP = re.compile(rb"colrnclx\0(.)\0(.)", re.DOTALL)
_AV1_FLAGS = re.compile(rb"av1C\x81.(.)", re.DOTALL)
_HIGH_DEPTH, _TWELVE_BITS = 0x40, 0x20
_AVIF_QUALITY = 90
_EXTRAS = {
    "gain map": rb"hdrgainmap|infe.{8,10}tmap",
    "depth map": rb"hevc:2015:auxid:2|auxiliary:depth",
    "portrait mattes": rb"urn:com:apple:photo:\d+:aux:\w+matte",
}


def read_heic(stream: BinaryIO, name: str) -> Picture:
    library = _heic_library()
    head = stream.read(_HEADER_BYTES)
    with decoding(*_largest_size(head), name):
        file = library.open_heif(stream, convert_hdr_to_8bit=False, hdr_to_16bit=False)
        image = file[file.primary_index]
        with decoding(image.size[1], image.size[0], name):
            pixels = np.array(image)
    info = image.info
    pixels = rescale_bits(pixels, info["bit_depth"]) if pixels.dtype == np.uint16 else pixels
    pixels = divide_by_alpha(pixels) if image.premultiplied_alpha else pixels
    picture = Picture(pixels, icc_profile=info.get("icc_profile"), xmp=info.get("xmp"))
    if info.get("exif"):  # The decoder has applied the rotation, which EXIF only repeats.
        picture = apply_block(picture, info["exif"], is_upright=True)
    picture = left_out(picture, "other pictures") if len(file) > 1 else picture
    return _with_properties(picture, head)


def _heic_library() -> Any:
    """pi-heif is the part of pillow-heif that only reads, but is not built for every Python."""
    for name in ("pi_heif", "pillow_heif"):
        with suppress(ModuleNotFoundError):
            return importlib.import_module(name)
    raise ModuleNotFoundError("HEIC needs the package pillow-heif")


def read_avif(stream: BinaryIO, name: str) -> Picture:
    data = stream.read()
    head = data[:_HEADER_BYTES]
    stream.seek(0)
    with decoding(*_largest_size(head), name):
        image = AvifImageFile(stream)
        pixels = pillow.decode(image, name)
        flags = match[1][0] if (match := _AV1_FLAGS.search(head)) else 0
        if flags & _HIGH_DEPTH:  # Pillow kept only 8 bits.
            deep = imagecodecs.avif_decode(data, index=0)
            if deep.dtype == np.uint16:  # The flags may have been those of a gain map.
                pixels = rescale_bits(deep, 12 if flags & _TWELVE_BITS else 10)
    picture = _with_properties(pillow.with_metadata(_cropped(pixels, head), image), head)
    return lossy.with_bit_rate(picture, "AVIF", stream)


def write_avif(picture: Picture, stream: BinaryIO) -> None:
    def options(quality: int) -> dict[str, object]:
        chroma = "4:4:4" if quality >= _AVIF_QUALITY else "4:2:0"
        return {"quality": quality, "subsampling": chroma, "speed": 8}

    pillow.write_lossy(picture, stream, "AVIF", options, _AVIF_QUALITY)


def _cropped(pixels: Array, head: bytes) -> Array:
    """Apply the clean aperture box, which gives a size and how far its centre is moved."""
    if not (match := _CROP.search(head)):
        return pixels
    numbers = struct.unpack(">8i", match[1])
    width, height, across, down = (
        a / (b or 1) for a, b in zip(numbers[::2], numbers[1::2], strict=True)
    )
    top = round(down + (pixels.shape[0] - height) / 2)
    left = round(across + (pixels.shape[1] - width) / 2)
    crop = pixels[max(top, 0) : top + round(height), max(left, 0) : left + round(width)]
    return crop.copy() if crop.size and crop.shape[:2] == (height, width) else pixels


def _largest_size(head: bytes) -> tuple[int, int]:
    """Return the height and width of the largest image that the header declares."""
    sizes = (struct.unpack(">II", each) for each in _SIZE.findall(head))
    width, height = max(sizes, key=lambda size: size[0] * size[1], default=(0, 0))
    return height, width


def _with_properties(picture: Picture, head: bytes) -> Picture:
    if not picture.icc_profile and (match := _CICP.search(head)):
        picture = with_cicp(picture, match[1][0], match[2][0])
    extras = (label for label, pattern in _EXTRAS.items() if re.search(pattern, head, re.DOTALL))
    return left_out(picture, *extras)
