"""Writes a Photoshop file with layers, as Adobe's file format specification lays it out."""

import struct
from collections.abc import Iterable, Sequence
from typing import BinaryIO

import imagecodecs
import numpy as np

from texstudio.errors import InputError
from texstudio.files.depths import over_white
from texstudio.files.exif import PREFIX, block_to_write
from texstudio.files.formats import photoshop
from texstudio.numerics.arrays import Array
from texstudio.records.picture import Picture, StoredLayer, channel_count, has_alpha

_GREY, _RGB = 1, 3
_RAW, _RUN_LENGTHS = 0, 1
_ALPHA = -1
_HIDDEN = 2
_RESOLUTION, _ICC_PROFILE = 1005, 1039
_LARGEST_SECTION = 2**31


def write_layers(
    flat: Picture, layers: Sequence[StoredLayer], stream: BinaryIO, *, is_large: bool = False
) -> None:
    """Write ``layers``, which are listed bottom first. PSB, the large kind, has longer lengths."""
    pixels, writer = flat.pixels, _Writer(is_large)
    channels, bits = channel_count(pixels), 8 * pixels.itemsize
    mode = _RGB if channels >= 3 else _GREY
    stream.write(
        struct.pack(">4sH6xHIIHH", b"8BPS", 1 + is_large, channels, *pixels.shape[:2], bits, mode)
    )
    for section in (_toning() if bits == 32 else b"", photoshop.write_resources(_resources(flat))):
        stream.write(struct.pack(">I", len(section)) + section)
    # A negative count says that the flattened picture's last channel is transparency.
    count = struct.pack(">h", -len(layers) if has_alpha(pixels) else len(layers))
    records, data = zip(*map(writer.layer, layers), strict=True)
    listing = writer.with_length([count, *records, *(part for each in data for part in each)])
    no_mask = bytes(4)
    if bits == 8:
        stream.writelines(writer.with_length([*listing, no_mask]))
    else:  # Deeper layers go in a tagged block, after an empty list.
        tag = b"8BIMLr%d" % bits
        stream.writelines(writer.with_length([*writer.with_length([]), no_mask, tag, *listing]))
    planes = _planes(pixels)
    if has_alpha(pixels):  # Photoshop lays the flattened colours on white.
        planes[:-1] = _planes(over_white(pixels))
    stream.writelines(writer.planes(planes))


def _toning() -> bytes:
    """Return default HDR toning settings, which Photoshop expects in a file of floats."""
    preset = struct.pack(">4sIfII", b"hdrt", 3, 0.23, 2, 8) + "Default\0".encode("utf-16-be")
    curve = struct.pack(">6H2B8x", 2, 2, 0, 0, 255, 255, 1, 1)
    return preset + curve + struct.pack(">fI2f", 16, 1, 0, 1)  # The radius, exposure and gamma.


def _resources(picture: Picture) -> dict[int, bytes | None]:
    across, down = (min(round(each * 0x10000), 2**31 - 1) for each in picture.dpi or (0, 0))
    return {
        _RESOLUTION: picture.dpi and struct.pack(">IHHIHH", across, 1, 1, down, 1, 1),
        photoshop.IPTC: picture.iptc,
        _ICC_PROFILE: picture.icc_profile,
        photoshop.EXIF: block_to_write(picture, with_text=True).removeprefix(PREFIX),
        photoshop.XMP: picture.xmp,
    }


def _planes(pixels: Array) -> list[Array]:
    return list(np.moveaxis(np.atleast_3d(pixels), 2, 0))


class _Writer:
    def __init__(self, is_large: bool) -> None:
        self._is_large = is_large
        self._length = ">Q" if is_large else ">I"

    def with_length(self, parts: Iterable[bytes]) -> list[bytes]:
        """Pad to a multiple of four bytes, and put the length in front."""
        parts = list(parts)
        size = sum(map(len, parts))
        if size >= _LARGEST_SECTION and not self._is_large:
            raise InputError("The layers need over the 2 GB that a PSD holds. Save them as .psb.")
        return [struct.pack(self._length, size + -size % 4), *parts, bytes(-size % 4)]

    def layer(self, layer: StoredLayer) -> tuple[bytes, list[bytes]]:
        """Return a layer's record, and the data of each channel."""
        height, width = layer.pixels.shape[:2]
        data = [b"".join(self.planes([plane])) for plane in _planes(layer.pixels)]
        box = layer.top, layer.left, layer.top + height, layer.left + width
        record = struct.pack(">4iH", *box, len(data))
        for number, channel in enumerate(data):
            is_alpha = has_alpha(layer.pixels) and number == len(data) - 1
            record += struct.pack(">h", _ALPHA if is_alpha else number)
            record += struct.pack(self._length, len(channel))
        flags = 0 if layer.visible else _HIDDEN
        record += struct.pack(">8sBxBx", b"8BIMnorm", round(255 * layer.opacity), flags)
        extras = bytes(8) + _names(layer.name)  # It has no mask and no blending ranges.
        return record + struct.pack(">I", len(extras)) + extras, data

    def planes(self, planes: list[Array]) -> Iterable[bytes]:
        """Yield the method of compression, then the planes: run lengths if 8-bit, else raw.

        Photoshop would zip deep layers, but GIMP misreads zipped floats.
        """
        if planes[0].itemsize > 1:
            yield struct.pack(">H", _RAW)
            yield from (each.astype(each.dtype.newbyteorder(">")).tobytes() for each in planes)
            return
        rows = [
            bytes(imagecodecs.packbits_encode(row.tobytes())) for each in planes for row in each
        ]
        yield struct.pack(">H", _RUN_LENGTHS)
        yield np.array([len(row) for row in rows], ">u4" if self._is_large else ">u2").tobytes()
        yield from rows


def _names(name: str) -> bytes:
    """Return the name twice: in ASCII for old readers, and in a block of Unicode."""
    plain, wide = name.encode("ascii", "replace")[:255], name.encode("utf-16-be")
    block = struct.pack(">I", len(wide) // 2) + wide + bytes(-len(wide) % 4)
    padding = bytes(-(len(plain) + 1) % 4)
    return bytes([len(plain)]) + plain + padding + b"8BIMluni" + len(block).to_bytes(4) + block
