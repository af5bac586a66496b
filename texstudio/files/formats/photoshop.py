"""Reads the flattened picture of a PSD file, and the resources that Photoshop adds to any file."""

import struct
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import BinaryIO

import numpy as np
from PIL.PsdImagePlugin import PsdImageFile

from texstudio.files.colour_spaces import cmyk_to_rgb
from texstudio.files.formats import openimageio, pillow
from texstudio.files.formats.decoding import decoding
from texstudio.files.metadata.exif import PREFIX, apply_block, block_to_write
from texstudio.numerics.arrays import Array
from texstudio.records.picture import Picture, channel_count, colour_count, left_out, noted

_RESOLUTION, IPTC, _ICC_PROFILE, _EXIF, _XMP = 1005, 1028, 1039, 1058, 1060
_HEADER = struct.Struct(">4sH6xHIIHHI")
_PATHS = range(2000, 3000)
_RGB, _CMYK, _LAB = 3, 4, 9


def read_psd(stream: BinaryIO, name: str) -> Picture:
    _, version, channels, height, width, depth, mode, palette = _HEADER.unpack(stream.read(30))
    stream.seek(30 + palette)
    resources = read_resources(stream.read(min(int.from_bytes(stream.read(4)), 64 << 20)))
    with decoding(height, width, name, channels):
        pixels, spec, has_layers = openimageio.decode(stream, ".psd", name)
    dpi = spec.get_float_attribute("XResolution"), spec.get_float_attribute("YResolution")
    picture = Picture(pixels, openimageio.icc_profile(spec), xmp=resources.get(_XMP), dpi=dpi)
    picture = replace(picture, gamma=1.0) if depth == 32 else picture
    picture = left_out(picture, "layers") if has_layers else picture
    if channels > channel_count(pixels) + (mode == _CMYK):
        picture = left_out(picture, "extra channels")
    if (version, depth, mode, channel_count(pixels)) == (1, 8, _CMYK, 3):
        picture = cmyk_to_rgb(replace(picture, pixels=_as_stored(stream, name)))
    elif (version, depth, mode, channels) == (1, 8, _RGB, 4) and channel_count(pixels) == 4:
        # OpenImageIO removes Photoshop's white matte, even where another program added none.
        stored = _as_stored(stream, name)
        is_matted = (stored[..., :3].min(axis=2) >= 250 - stored[..., 3].astype(np.int16)).all()
        picture = picture if is_matted else replace(picture, pixels=stored)
    elif mode in (_CMYK, _LAB):
        notice = "It was converted to RGB with no profile, so colours are approximate."
        picture = noted(replace(picture, icc_profile=None), notice)
    picture = with_resources(picture, resources)
    return apply_block(picture, resources[_EXIF]) if _EXIF in resources else picture


def _as_stored(stream: BinaryIO, name: str) -> Array:
    stream.seek(0)
    return pillow.decode(PsdImageFile(stream), name)


def header(picture: Picture) -> bytes:
    """Return the part of a PSD file that comes before its layers."""
    pixels, toning = picture.pixels, b""
    if pixels.dtype.kind == "f":  # Photoshop expects HDR toning settings. These are the defaults.
        toning = struct.pack(">4sIfII", b"hdrt", 3, 0.23, 2, 8) + "Default\0".encode("utf-16-be")
        toning += struct.pack(">6H2B8xfI2f", 2, 2, 0, 0, 255, 255, 1, 1, 16, 1, 0, 1)
    across, down = (min(round(each * 0x10000), 2**31 - 1) for each in picture.dpi or (0, 0))
    resources = {
        _RESOLUTION: picture.dpi and struct.pack(">IHHIHH", across, 1, 1, down, 1, 1),
        IPTC: picture.iptc,
        _ICC_PROFILE: picture.icc_profile,
        _EXIF: block_to_write(picture, with_text=True).removeprefix(PREFIX),
        _XMP: picture.xmp,
    }
    layout = channel_count(pixels), *pixels.shape[:2], 8 * pixels.itemsize, colour_count(pixels)
    start, data = _HEADER.pack(b"8BPS", 1, *layout, len(toning)), write_resources(resources)
    return start + toning + struct.pack(">I", len(data)) + data


def read_resources(data: bytes) -> dict[int, bytes]:
    """Return the image resources by their numbers, up to the first that is damaged."""
    resources, start = {}, 0
    with suppress(struct.error):
        while data.startswith(b"8BIM", start):
            number, name_length = struct.unpack_from(">HB", data, start + 4)
            start += 12 + name_length - name_length % 2
            (length,) = struct.unpack_from(">I", data, start - 4)
            resources[number] = data[start : start + length]
            start += length + length % 2
    return resources


def write_resources(resources: Mapping[int, bytes | None]) -> bytes:
    return b"".join(
        struct.pack(">4sH2xI", b"8BIM", number, len(data)) + data + bytes(len(data) % 2)
        for number, data in resources.items()
        if data
    )


def with_resources(picture: Picture, resources: Mapping[int, bytes]) -> Picture:
    picture = replace(picture, iptc=picture.iptc or resources.get(IPTC))
    has_paths = any(number in _PATHS for number in resources)
    return left_out(picture, "Photoshop paths") if has_paths else picture
