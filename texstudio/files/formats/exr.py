"""Reads and writes OpenEXR through OpenImageIO."""

import re
import struct
from dataclasses import replace
from typing import BinaryIO

import numpy as np

from texstudio.files.formats import openimageio
from texstudio.limits import check_size
from texstudio.records.picture import (
    PACKED,
    Picture,
    channel_count,
    extra_channels,
    left_out,
    noted,
)

_DATA_WINDOW = re.compile(rb"dataWindow\0box2i\0\x10\0\0\0(.{16})", re.DOTALL)
_USUAL_NAMES = {1: "Y", 2: "YA", 3: "RGB", 4: "RGBA"}
# These attributes describe how the old file is stored, and must not configure the writer.
_STORAGE = {"compression", "name", "type", "ResolutionUnit", "textureformat", "wrapmodes"}


_UNDERSTOOD = {"XResolution", "YResolution", "chromaticities", "PixelAspectRatio", "chunkCount"}
_UNDERSTOOD |= {"screenWindowCenter", "screenWindowWidth", "version"}


def read(stream: BinaryIO, name: str) -> Picture:
    # Check the size first, because OpenImageIO reports an oversize file as damaged.
    if window := _DATA_WINDOW.search(stream.read(1 << 16)):
        left, top, right, bottom = struct.unpack("<4i", window[1])
        check_size(bottom - top + 1, right - left + 1, name)
    pixels, spec, more_parts = openimageio.decode(stream, ".exr", name)
    across, down = spec.getattribute("XResolution"), spec.getattribute("YResolution")
    picture = Picture(
        pixels if pixels.dtype.kind == "f" else pixels.astype(np.float32),
        dpi=(across, down or across) if across else None,
        text={
            each.name: each.value
            for each in spec.extra_attribs
            if _is_text(each.name) and each.type == "string" and each.value
        },
        gamma=1.0,
        chromaticities=spec.getattribute("chromaticities") or (),
        channel_names=tuple(spec.channelnames),
    )
    picture = replace(picture, premultiplied="A" in extra_channels(picture))
    others = {each.name for each in spec.extra_attribs if each.type != "string"} - _UNDERSTOOD
    if lost := sorted(filter(_is_text, others)):
        picture = left_out(picture, f"attributes {', '.join(lost)}")
    if spec.roi != spec.roi_full:
        picture = noted(picture, "Only its data window was read, not its place in the frame.")
    if more_parts:
        picture = noted(picture, "It has several parts, and only the first was read.")
    return picture


def write(picture: Picture, stream: BinaryIO) -> None:
    spec = openimageio.spec_for(picture.pixels)
    spec.channelnames = _channel_names(picture)
    spec.attribute("compression", "zip")
    spec.attribute("DateTime", "")  # Without a time stamp, saves are reproducible.
    for key, value in picture.text.items():
        if _is_text(key):
            spec.attribute(key, value)
    if picture.chromaticities:
        spec.attribute("chromaticities", "float[8]", picture.chromaticities)
    if picture.dpi:
        spec.attribute("XResolution", float(picture.dpi[0]))
        spec.attribute("YResolution", float(picture.dpi[1]))
    openimageio.encode(picture.pixels, spec, "exr", stream)


def _channel_names(picture: Picture) -> tuple[str, ...]:
    channels = channel_count(picture.pixels)
    names = picture.channel_names
    if len(names) == len(set(names)) == channels and PACKED not in names:
        return names
    # EXR sorts channels by name, so the numbers are zero-padded.
    others = (f"channel{index:02}" for index in range(3, channels))
    return tuple(_USUAL_NAMES.get(channels, (*"RGB", *others)))


def _is_text(key: str) -> bool:
    return key not in _STORAGE and not key.startswith(("oiio:", "openexr:"))
