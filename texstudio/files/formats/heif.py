"""Reads HEIC through pi-heif, and reads and writes AVIF through Pillow. Both are HEIF files."""

import re
import struct
from typing import BinaryIO

import imagecodecs
import numpy as np
from PIL.AvifImagePlugin import AvifImageFile

from texstudio.files.depths import divide_by_alpha
from texstudio.files.exif import apply_block
from texstudio.files.formats import lossy, pillow
from texstudio.files.formats.decoding import decoding
from texstudio.records.picture import Picture, left_out, with_cicp

_HEADER_BYTES = 1 << 16
_SIZE = re.compile(rb"\0\0\0\x14ispe\0{4}(.{8})", re.DOTALL)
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
    import pi_heif

    head = stream.read(_HEADER_BYTES)
    with decoding(*_largest_size(head), name):
        file = pi_heif.open_heif(stream, convert_hdr_to_8bit=False)
        image = file[file.primary_index]
        with decoding(image.size[1], image.size[0], name):
            pixels = np.array(image)
    info = image.info
    pixels = divide_by_alpha(pixels) if image.premultiplied_alpha else pixels
    picture = Picture(pixels, icc_profile=info.get("icc_profile"), xmp=info.get("xmp"))
    if info.get("exif"):  # The decoder has applied the rotation, which EXIF only repeats.
        picture = apply_block(picture, info["exif"], is_upright=True)
    picture = left_out(picture, "other pictures") if len(file) > 1 else picture
    return _with_properties(picture, head)


def read_avif(stream: BinaryIO, name: str) -> Picture:
    data = stream.read()
    head = data[:_HEADER_BYTES]
    stream.seek(0)
    with decoding(*_largest_size(head), name):
        image = AvifImageFile(stream)
        pixels = pillow.decode(image, name)
        flags = match[1][0] if (match := _AV1_FLAGS.search(head)) else 0
        if flags & _HIGH_DEPTH:  # Pillow kept only 8 bits.
            scale = 65535 / (4095 if flags & _TWELVE_BITS else 1023)
            deep = imagecodecs.avif_decode(data, index=0)
            if deep.dtype == np.uint16:  # The flags may have been those of a gain map.
                pixels = np.rint(deep * np.float32(scale)).astype(np.uint16)
    picture = _with_properties(pillow.with_metadata(pixels, image), head)
    return lossy.with_bit_rate(picture, "AVIF", stream)


def write_avif(picture: Picture, stream: BinaryIO) -> None:
    def options(quality: int) -> dict[str, object]:
        chroma = "4:4:4" if quality >= _AVIF_QUALITY else "4:2:0"
        return {"quality": quality, "subsampling": chroma, "speed": 8}

    pillow.write_lossy(picture, stream, "AVIF", options, _AVIF_QUALITY)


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
