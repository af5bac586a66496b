"""Reads DDS textures. Uncompressed ones are unpacked here, since libraries round or refuse them."""

import re
import struct
from dataclasses import replace
from typing import BinaryIO

import numpy as np
from PIL.DdsImagePlugin import DXGI_FORMAT, DdsImageFile

from texstudio.errors import InputError
from texstudio.files.depths import to_depth
from texstudio.files.formats import openimageio, pillow
from texstudio.files.formats.decoding import decoding
from texstudio.numerics.arrays import Array
from texstudio.records.picture import Picture, has_alpha, left_out, noted, white

_HEADER = struct.Struct("<12x2I4x2I48xI4s5I4xI12x")
_EXTENSION = struct.Struct("<I4x2I4x")
_HAS_ALPHA, _HAS_CODE, _IS_INDEXED, _IS_GREY = 0x3, 0x4, 0x20, 0x20000
_IS_CUBE, _IS_EXTENDED_CUBE = 0x200, 0x4
# Direct3D 9 gave these formats numbers in place of four letters.
_NUMBERED = {
    36: "R16G16B16A16_UNORM",
    111: "R16_FLOAT",
    112: "R16G16_FLOAT",
    113: "R16G16B16A16_FLOAT",
    114: "R32_FLOAT",
    115: "R32G32_FLOAT",
    116: "R32G32B32A32_FLOAT",
}
_PLAIN = re.compile(r"((?:[RGBAX]\d+)+)_(UNORM|UNORM_SRGB|TYPELESS|FLOAT)")
_COMPRESSED = re.compile(r"BC[1-7]|DXT[1-5]|ATI[12]|RXGB")
_TWO_CHANNELS = re.compile(r"BC5|ATI2")

_Fields = dict[str, tuple[int, int]]
"""The first bit and the number of bits of each channel, by its letter."""


def read(stream: BinaryIO, name: str) -> Picture:
    header = _HEADER.unpack(stream.read(_HEADER.size))
    height, width, slices, levels, flags, code, bits, *masks, caps = header
    coding, has_more = code.decode("latin-1") if flags & _HAS_CODE else "", caps & _IS_CUBE
    if coding == "DX10":
        number, options, pictures = _EXTENSION.unpack(stream.read(_EXTENSION.size))
        coding = next((each.name for each in DXGI_FORMAT if each == number), f"DXGI {number}")
        has_more, slices = options & _IS_EXTENDED_CUBE, max(slices, pictures)
    elif coding and not code.isalnum():
        number = int.from_bytes(code, "little")
        coding = _NUMBERED.get(number, f"Direct3D {number}")
    with decoding(height, width, name):
        if _COMPRESSED.match(coding) or flags & _IS_INDEXED:
            pixels, is_pair = _decompress(stream, name, coding)[:height, :width], False
        else:
            fields, bits = _named_fields(coding, name) if coding else (_masked(masks, flags), bits)
            data = np.frombuffer(stream.read(height * width * bits // 8), np.uint8)
            pixels = _unpack(data.reshape(height, width, bits // 8), fields, "FLOAT" in coding)
            is_pair = {*fields} == {"R", "G"}
    picture = Picture(pixels, gamma=1.0 if pixels.dtype.kind == "f" else None)
    if is_pair or _TWO_CHANNELS.match(coding):
        picture = _with_blue(picture)
    if has_more or slices > 1:
        picture = noted(picture, "It has several faces or slices, and only the first was read.")
    return left_out(picture, "mipmaps") if levels > 1 else picture


def _decompress(stream: BinaryIO, name: str, coding: str) -> Array:
    stream.seek(0)
    # OpenImageIO misreads some BC4 and BC5 files. For the rest it is faster, and keeps depth.
    if not coding or re.match(r"BC[45]|ATI|BC[^6].*TYPELESS", coding):
        try:
            return pillow.decode(DdsImageFile(stream), name)
        except NotImplementedError:
            raise _unread(coding, name) from None
    pixels, spec, _ = openimageio.decode(stream, ".dds", name)
    is_opaque = has_alpha(pixels) and spec.getattribute("compression") == "DXT1"
    return pixels[..., :3].copy() if is_opaque and pixels[..., 3].all() else pixels


def _unread(coding: str, name: str) -> InputError:
    return InputError(
        f"{name} is a DDS file in the format {coding!r}, which is not read. "
        "Convert it to RGBA8, RGBA16, floats or one of BC1 to BC7."
    )


def _named_fields(coding: str, name: str) -> tuple[_Fields, int]:
    """Return the fields that a name such as B5G6R5_UNORM lists, and the bits of a pixel."""
    match, fields, start = _PLAIN.fullmatch(coding), {}, 0
    for letter, bits in re.findall(r"(\D)(\d+)", match[1] if match else ""):
        fields[letter], start = (start, int(bits)), start + int(bits)
    widths = {bits for _, bits in fields.values()}
    if not widths or not widths <= ({16, 32} if "FLOAT" in coding else {*range(17)}):
        raise _unread(coding, name)
    return {letter: field for letter, field in fields.items() if letter != "X"}, start


def _masked(masks: list[int], flags: int) -> _Fields:
    letters = ("R" if flags & _IS_GREY else "RGB") + ("A" if flags & _HAS_ALPHA else "")
    named = dict(zip("RGBA", masks, strict=True))
    if flags & _IS_GREY:  # Some programs write masks that lie outside a grey pixel.
        bits = named["R"].bit_count()
        return {letter: (index * bits, bits) for index, letter in enumerate(letters)}
    lowest = {letter: named[letter] & -named[letter] for letter in letters if named[letter]}
    return {each: (bit.bit_length() - 1, named[each].bit_count()) for each, bit in lowest.items()}


def _unpack(data: Array, fields: _Fields, is_float: bool) -> Array:
    """Return the channels of ``(height, width, bytes)`` in the order RGBA."""
    dtype = np.uint8 if max(bits for _, bits in fields.values()) <= 8 else np.uint16
    planes = []
    for start, bits in (fields[letter] for letter in "RGBA" if letter in fields):
        octets = data[..., start // 8 : (start + bits + 7) // 8]
        if is_float:
            planes.append(octets.copy().view(f"<f{bits // 8}")[..., 0])
            continue
        word = sum(
            octets[..., each].astype(np.uint32) << 8 * each for each in range(octets.shape[2])
        )
        planes.append(to_depth((word >> start % 8) % 2**bits / (2**bits - 1), dtype))
    return np.dstack(planes) if len(planes) > 1 else planes[0]


def _with_blue(picture: Picture) -> Picture:
    """Complete two channels: as a normal map if they can be one, and otherwise with black."""
    pair = picture.pixels[..., :2]
    tilt = np.square(pair * np.float32(2 / white(pair)) - 1).sum(axis=2)
    is_normal_map = pair.dtype.kind == "u" and np.mean(tilt > 1.05) < 0.01
    blue = (1 + np.sqrt((1 - tilt).clip(0))) / 2 if is_normal_map else np.zeros_like(tilt)
    picture = replace(picture, pixels=np.dstack([pair, to_depth(blue, pair.dtype)]))
    if not is_normal_map:
        return picture
    notice = "It stores only the X and Y of its normals, so Z was derived."
    return noted(replace(picture, is_data=True), notice)
