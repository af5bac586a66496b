"""Reads and writes DPX film frames. A frame is saved with its own depth and header."""

import struct
from contextlib import suppress
from typing import BinaryIO

import numpy as np

from texstudio.files.depths import bands, rescale_bits
from texstudio.files.formats import openimageio
from texstudio.files.metadata.exif import upright
from texstudio.limits import check_size
from texstudio.numerics.arrays import Array
from texstudio.records.picture import Picture, Storage

# Places in the header, from SMPTE 268M.
_DATA_OFFSET, _FILE_SIZE, _ORIENTATION, _SIZE, _DESCRIPTOR, _BITS = 4, 16, 768, 772, 800, 803
_UNDEFINED_NUMBERS = (
    (660, 664),
    (784, 800),
    (1408, 1432),
    (1620, 1644),
    (1712, 1732),
    (1920, 1972),
)
_DESCRIPTORS = {1: 6, 3: 50, 4: 51}
"""The codes for grey, RGB and RGBA, by the number of channels."""
_GREY_SHIFTS = (2, 12, 22)
_SHORTEST_HEADER, _LONGEST_HEADER = 1664, 1 << 20


def read(stream: BinaryIO, name: str) -> Picture:
    head = stream.read(_LONGEST_HEADER)
    check_size(_number(head, _SIZE + 4), _number(head, _SIZE), name)
    pixels, spec, _ = openimageio.decode(stream, ".dpx", name)
    bits = spec.get_int_attribute("oiio:BitsPerSample", 0)
    if pixels.ndim == 2 and bits == 10 and spec.get("dpx:Packing") == "Filled, method A":
        pixels = rescale_bits(_grey_levels(stream, head, *pixels.shape), bits)
    elif pixels.dtype == np.uint16 and bits in (10, 12):
        pixels = rescale_bits(pixels >> 16 - bits, bits)
    header = head[: _number(head, _DATA_OFFSET)].hex()
    storage = Storage(bits=bits, header=header, header_contents="DPX header")
    return upright(Picture(pixels, storage=storage), spec.get_int_attribute("Orientation", 1))


def _grey_levels(stream: BinaryIO, head: bytes, height: int, width: int) -> Array:
    """Unpack 10-bit grey. OpenImageIO misreads a row that does not fill its last word."""
    stream.seek(_number(head, _DATA_OFFSET))
    words = np.frombuffer(stream.read(height * -(-width // 3) * 4), f"{_order(head)}u4")
    levels = words[:, None] >> np.array(_GREY_SHIFTS, np.uint32) & 1023
    return levels.reshape(height, -1)[:, :width].astype(np.uint16)


def write(picture: Picture, stream: BinaryIO) -> None:
    """This writer is ours, because OpenImageIO would repack the data and rewrite the header."""
    pixels, header = np.atleast_3d(picture.pixels), bytearray()
    pixels = pixels[..., [0, 0, 0, 1]] if pixels.shape[2] == 2 else pixels
    with suppress(ValueError):
        header = bytearray.fromhex(picture.storage.header)
    if len(header) < _SHORTEST_HEADER or not header.startswith((b"SDPX", b"XPDS")):
        header = _blank_header()
    height, width, channels = pixels.shape
    is_reduced = pixels.dtype == np.uint16 and picture.storage.bits in (10, 12)
    bits, order = picture.storage.bits if is_reduced else 8 * pixels.itemsize, _order(header)
    data = [_pack(pixels[band], bits, order) for band in bands(pixels)]
    struct.pack_into(f"{order}I", header, _DATA_OFFSET, len(header))
    struct.pack_into(f"{order}I", header, _FILE_SIZE, len(header) + sum(map(len, data)))
    struct.pack_into(f"{order}2H2I", header, _ORIENTATION, 0, 1, width, height)
    header[_DESCRIPTOR] = _DESCRIPTORS[channels]
    struct.pack_into(f"{order}B2H3I", header, _BITS, bits, is_reduced, 0, len(header), 0, 0)
    stream.writelines([header, *data])


def _pack(pixels: Array, bits: int, order: str) -> bytes:
    """Return rows in the standard's "filled, method A", which leaves the lowest bits unused."""
    if bits in (8, 16):
        return pixels.astype(order + pixels.dtype.char).tobytes()
    levels = np.rint(pixels * ((2**bits - 1) / 65535)).astype(np.uint32).reshape(len(pixels), -1)
    if bits == 12:
        return (levels << 4).astype(f"{order}u2").tobytes()
    triples = np.pad(levels, [(0, 0), (0, -levels.shape[1] % 3)]).reshape(-1, 3)
    shifts = _GREY_SHIFTS if pixels.shape[2] == 1 else _GREY_SHIFTS[::-1]
    return (triples @ (1 << np.array(shifts, np.uint32))).astype(f"{order}u4").tobytes()


def _blank_header() -> bytearray:
    """Return a header whose texts are empty, and whose numbers are undefined, or all ones."""
    header = bytearray(2048)
    struct.pack_into(">4s4x8s4x4I", header, 0, b"SDPX", b"V2.0", 1, _SHORTEST_HEADER, 384, 0)
    for start, end in _UNDEFINED_NUMBERS:
        header[start:end] = b"\xff" * (end - start)
    return header


def _order(header: bytes | bytearray) -> str:
    return "<" if header.startswith(b"XPDS") else ">"


def _number(header: bytes, place: int) -> int:
    return struct.unpack_from(f"{_order(header)}I", header, place)[0]
