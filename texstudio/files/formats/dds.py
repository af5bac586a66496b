"""Reads and writes DDS. Uncompressed data is handled here, since libraries round or refuse it."""

import re
import struct
from collections.abc import Iterator
from dataclasses import replace
from typing import BinaryIO

import numpy as np
from PIL.DdsImagePlugin import DDSCAPS, DDSD, DXGI_FORMAT, DdsImageFile

from texstudio.errors import InputError
from texstudio.files.depths import to_depth
from texstudio.files.formats import openimageio, pillow
from texstudio.files.formats.decoding import decoding
from texstudio.numerics.arrays import Array
from texstudio.records.picture import Picture, Storage, has_alpha, noted, white

_HEADER = struct.Struct("<12x2I4x2I48xI4s5I4xI12x")
_EXTENSION = struct.Struct("<I4x2I4x")
_HAS_ALPHA, _HAS_CODE, _IS_INDEXED, _IS_RGB, _IS_GREY = 0x3, 0x4, 0x20, 0x40, 0x20000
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
_WRITTEN = {
    ("uint16", 1): DXGI_FORMAT.R16_UNORM,
    ("uint16", 4): DXGI_FORMAT.R16G16B16A16_UNORM,
    ("float16", 1): DXGI_FORMAT.R16_FLOAT,
    ("float16", 4): DXGI_FORMAT.R16G16B16A16_FLOAT,
    ("float32", 1): DXGI_FORMAT.R32_FLOAT,
    ("float32", 4): DXGI_FORMAT.R32G32B32A32_FLOAT,
}
_NO_MIPMAPS = "no mipmaps"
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
            sizes = (
                max(height >> each, 1) * max(width >> each, 1) for each in range(1, levels)[:16]
            )
            if len(stream.read(size := sum(sizes) * bits // 8)) < size:
                raise ValueError("The mipmaps are cut short.")
            pixels = _unpack(data.reshape(height, width, bits // 8), fields, "FLOAT" in coding)
            is_pair = {*fields} == {"R", "G"}
    picture = Picture(pixels, gamma=1.0 if pixels.dtype.kind == "f" else None)
    if is_pair or _TWO_CHANNELS.match(coding):
        picture = _with_blue(picture)
    if has_more or slices > 1:
        picture = noted(picture, "It has several faces or slices, and only the first was read.")
    return replace(picture, storage=Storage(header="" if levels > 1 else _NO_MIPMAPS))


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


def write(picture: Picture, stream: BinaryIO) -> None:
    """Write uncompressed pixels with mipmaps, unless they came from a DDS file that had none."""
    pixels = np.atleast_3d(picture.pixels)
    height, width, channels = pixels.shape
    if channels > 1:  # Graphics cards take one channel or four.
        colours = pixels[..., [0, 1, 2] if channels > 2 else [0, 0, 0]]
        opaque = np.full((height, width), white(pixels), pixels.dtype)
        pixels = np.dstack([colours, pixels[..., -1] if has_alpha(pixels) else opaque])
    power = 1.0 if picture.is_data else 1 / (picture.gamma or 1 / 2.2)
    levels = [pixels, *(() if picture.storage.header == _NO_MIPMAPS else _mipmaps(pixels, power))]
    if pixels.itemsize > 1:
        layout = struct.pack("<I4s20x", _HAS_CODE, b"DX10")
    elif channels == 1:
        layout = struct.pack("<I4x2I12x", _IS_GREY, 8, 0xFF)
    else:
        is_opaque, masks = channels == 3, [0xFF << 8 * each for each in range(4)]
        layout = struct.pack(
            "<I4x5I", _IS_RGB | (not is_opaque), 32, *masks[:3], 0 if is_opaque else masks[3]
        )
    fields = DDSD.CAPS | DDSD.HEIGHT | DDSD.WIDTH | DDSD.PITCH | DDSD.PIXELFORMAT | DDSD.MIPMAPCOUNT
    caps = DDSCAPS.TEXTURE | (DDSCAPS.COMPLEX | DDSCAPS.MIPMAP) * (len(levels) > 1)
    sizes = height, width, pixels[0].nbytes, 0, len(levels)
    stream.write(struct.pack("<4s7I44xI28sI16x", b"DDS ", 124, fields, *sizes, 32, layout, caps))
    if pixels.itemsize > 1:  # The extension describes one two-dimensional texture.
        stream.write(struct.pack("<5I", _WRITTEN[pixels.dtype.name, pixels.shape[2]], 3, 0, 1, 0))
    stream.writelines(each.astype(each.dtype.newbyteorder("<")).tobytes() for each in levels)


def _mipmaps(pixels: Array, power: float) -> Iterator[Array]:
    """Yield ever smaller copies, averaging the colours as light by raising them to ``power``."""
    import cv2

    is_float = pixels.dtype.kind == "f"
    powers = np.array([1 if is_float else power] * 3 + [1], np.float32)[: pixels.shape[2]]
    light = to_depth(pixels, np.float32) ** powers
    while max(light.shape[:2]) > 1:
        size = max(light.shape[1] // 2, 1), max(light.shape[0] // 2, 1)
        light = np.atleast_3d(cv2.resize(light, size, interpolation=cv2.INTER_AREA))
        yield to_depth(light ** (1 / powers), pixels.dtype)
