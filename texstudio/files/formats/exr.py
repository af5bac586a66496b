"""Reads and writes OpenEXR through OpenImageIO, with its windows, attributes and render passes."""

import json
import re
import struct
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count, takewhile
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from texstudio.files.formats import openimageio
from texstudio.files.formats.decoding import MAX_CHANNELS
from texstudio.limits import check_size
from texstudio.numerics.arrays import Array
from texstudio.records.picture import (
    EXTRA,
    PACKED,
    Picture,
    Storage,
    channel_count,
    extra_channels,
    is_resized,
    left_out,
)

COLOUR_SPACE = "colorInteropID"
"""The attribute that says what the values mean. Without it they are linear light."""

_DATA_WINDOW = re.compile(rb"dataWindow\0box2i\0\x10\0\0\0(.{16})", re.DOTALL)
_USUAL_NAMES = {1: "Y", 2: "YA", 3: "RGB", 4: "RGBA"}
# These attributes describe how the old file is stored, and must not configure the writer.
_STORAGE = {"compression", "name", "type", "ResolutionUnit", "textureformat", "wrapmodes"}
_STORAGE |= {"XResolution", "YResolution", "chromaticities", "chunkCount", "version"}
_DEFAULTS = {"PixelAspectRatio": 1, "screenWindowCenter": (0, 0), "screenWindowWidth": 1}
_WINDOWS = ("x", "y", "full_x", "full_y", "full_width", "full_height")
_FINISHED_PASSES = ("composite", "combined", "beauty", "rgba", "rgb", "final", "finalimage", "c")
# Blender's object and material numbers and Cryptomatte's hashes are labels stored as floats.
_FLOAT_LABELS = re.compile(r"(Index(OB|MA)|(Object|Material) Index)\.X$|(?i:crypto.*\d\d\.[rb])$")
_LONGEST_HEADER = 16 << 20
_LARGEST_EXACT_FLOAT = 2**24


def read(stream: BinaryIO, name: str) -> Picture:
    # Check the size first, because OpenImageIO reports an oversize file as damaged.
    if window := _DATA_WINDOW.search(stream.read(1 << 16)):
        left, top, right, bottom = struct.unpack("<4i", window[1])
        check_size(bottom - top + 1, right - left + 1, name)
    with openimageio.opened(stream, ".exr", name) as file:
        parts = list(takewhile(lambda each: file.seek_subimage(each, 0), count()))
        part = min(parts, key=lambda each: _part_rank(file.spec(each, 0)))
        spec = file.spec(part, 0)
        every_name = spec.channelnames
        order = sorted(range(len(every_name)), key=lambda each: _rank(every_name[each], every_name))
        if len(order) > MAX_CHANNELS:  # Only the finished pass is read.
            layers = [each.rpartition(".")[0] for each in every_name]
            order = [each for each in order if layers[each] == layers[order[0]]]
        types = [str(spec.channelformat(each)) for each in order]
        pixels = _read_channels(file, part, order, types, name)
    names = tuple(every_name[each] for each in order)
    across, down = spec.getattribute("XResolution"), spec.getattribute("YResolution")
    attributes = [each for each in spec.extra_attribs if _is_kept(each.name) and each.value != ""]
    text = {each.name: each.value for each in attributes if each.type == "string"}
    space = text.get(COLOUR_SPACE, "lin")
    picture = Picture(
        pixels,
        dpi=(across, down or across) if across else None,
        text=text,
        gamma=None if space == "data" or space.startswith(("srgb", "g2", "g1")) else 1.0,
        is_data=space == "data",
        chromaticities=spec.getattribute("chromaticities") or (),
        channel_names=names,
        storage=_storage(spec, attributes, dict(zip(names, types, strict=True))),
    )
    picture = replace(picture, premultiplied="A" in extra_channels(picture))
    is_partial = len(parts) > 1 or len(names) < len(every_name)
    return left_out(picture, "other parts or passes") if is_partial else picture


def _rank(channel: str, names: Sequence[str], part: str = "") -> tuple[bool, int, str, int]:
    """Sort the finished picture's channels first. A renderer lists its passes alphabetically."""
    layer, _, letter = channel.rpartition(".")
    prefix = channel.removesuffix(letter)
    has_colours = {prefix + each for each in "RGB"} <= {*names} or not layer
    passes = ("", *_FINISHED_PASSES, (layer or part).rpartition(".")[2].lower())
    return not has_colours, passes.index(passes[-1]), layer, "RGBYA".find(letter) % 6


def _part_rank(spec: Any) -> tuple[bool, bool, int]:
    names, part = spec.channelnames, spec.get("name", "")
    return len(names) < 3, *min(_rank(each, names, part) for each in names)[:2]


def _read_channels(file: Any, part: int, order: list[int], types: list[str], name: str) -> Array:
    """Integers are read apart, since OpenImageIO would scale them to 0..1."""
    file.seek_subimage(part, 0)
    first, dtype = min(order), "half" if {*types} == {"half"} else "float"
    pixels = openimageio.read_channels(file, name, range(first, max(order) + 1), dtype)
    if order != sorted(order) or len(order) < pixels.shape[2]:
        pixels = pixels.take(np.subtract(order, first), axis=2)
    for index in (index for index, kind in enumerate(types) if kind == "uint"):
        whole = openimageio.read_channels(file, name, range(order[index], order[index] + 1), "uint")
        pixels = pixels.astype(np.float64) if whole.max() > _LARGEST_EXACT_FLOAT else pixels
        pixels[..., index] = whole[..., 0]
    return pixels[..., 0] if len(order) == 1 else pixels


def _storage(spec: Any, attributes: list[Any], types: dict[str, str]) -> Storage:
    others = {
        each.name: (str(each.type), each.value)
        for each in attributes
        if each.type != "string"
        and isinstance(each.value, int | float | tuple)
        and each.value != _DEFAULTS.get(each.name)
    }
    is_framed = spec.roi != spec.roi_full or spec.x or spec.y
    windows = {key: getattr(spec, key) for key in _WINDOWS} if is_framed else {}
    return Storage(
        header=json.dumps({"attributes": others, "windows": windows, "types": types}),
        header_contents=", ".join([*others, *["data and display windows"] * bool(windows)]),
        labels=tuple(
            name for name, kind in types.items() if kind == "uint" or _FLOAT_LABELS.search(name)
        ),
    )


def has_windows(picture: Picture) -> bool:
    return bool(_header(picture, "windows"))


def _header(picture: Picture, key: str) -> dict[str, Any]:
    with suppress(ValueError, LookupError, TypeError):
        return dict(json.loads(picture.storage.header)[key])
    return {}


def write(picture: Picture, stream: BinaryIO) -> None:
    pixels, names = picture.pixels, _channel_names(picture)
    types = [_header(picture, "types").get(name) for name in names]
    integers = [index for index, kind in enumerate(types) if kind == "uint"]
    if integers or pixels.itemsize > 4:
        pixels = _with_integer_bits(pixels, integers)
    spec = openimageio.spec_for(pixels)
    if pixels.itemsize > 2 and "half" in types and types.count("half") < len(types):
        spec.channelformats = tuple("half" if kind == "half" else "float" for kind in types)
    spec.channelnames = names
    spec.attribute("compression", "zip")
    spec.attribute("DateTime", "")  # Without a time stamp, saves are reproducible.
    for key, value in picture.text.items():
        if _is_kept(key):
            spec.attribute(key, value)
    with suppress(TypeError, ValueError, AttributeError):  # A project may hold any header.
        for key, (kind, value) in _header(picture, "attributes").items():
            spec.attribute(key, kind, tuple(value) if isinstance(value, list) else value)
        if has_windows(picture) and not is_resized(picture):
            for key in _WINDOWS:
                setattr(spec, key, _header(picture, "windows").get(key))
    if picture.chromaticities:
        spec.attribute("chromaticities", "float[8]", picture.chromaticities)
    if picture.dpi:
        spec.attribute("XResolution", float(picture.dpi[0]))
        spec.attribute("YResolution", float(picture.dpi[1]))
    openimageio.encode(pixels, spec, "exr", stream)
    with Path(stream.name).open("rb") as written:
        head = written.read(_LONGEST_HEADER if integers else 0)
    for index in integers:
        listed = b"\0" + names[index].encode() + b"\0"
        stream.seek(head.index(listed + b"\2\0\0\0", head.index(b"chlist\0")) + len(listed))
        stream.write(b"\0")  # The channel's type changes from float to unsigned integer.


def _with_integer_bits(pixels: Array, integers: list[int]) -> Array:
    """Disguise integer channels as floats of the same bits, since OpenImageIO would round them."""
    pixels = np.atleast_3d(pixels)
    floats = pixels.astype(np.float32)
    whole = np.nan_to_num(pixels[..., integers].astype(np.float64)).round().clip(0, 2**32 - 1)
    floats.view(np.uint32)[..., integers] = whole
    return floats


def _channel_names(picture: Picture) -> tuple[str, ...]:
    channels = channel_count(picture.pixels)
    names = picture.channel_names
    if names.count(EXTRA) > 1:  # EXR sorts channels by name, so the numbers are zero-padded.
        names = tuple(f"{name}{at:02}" if name == EXTRA else name for at, name in enumerate(names))
    if len(names) == len(set(names)) == channels and PACKED not in names:
        return names
    others = (f"channel{index:02}" for index in range(3, channels))
    return tuple(_USUAL_NAMES.get(channels, (*"RGB", *others)))


def _is_kept(key: str) -> bool:
    return key not in _STORAGE and not key.startswith(("oiio:", "openexr:"))
