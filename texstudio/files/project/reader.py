"""Reads a project file, and validates everything in it."""

import json
import sys
import zipfile
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import Any, TypeVar

import numpy as np

from texstudio.errors import InputError
from texstudio.files.formats import format_of
from texstudio.files.project.contents import (
    FORMAT,
    MANIFEST,
    MAX_MAPS,
    SUFFIX,
    VERSION,
    Contents,
    check_extent,
)
from texstudio.files.project.embedded import decode_metadata, decode_pixels
from texstudio.numerics.arrays import Array, Box, Shape
from texstudio.records.findings import Choice
from texstudio.records.geometry import Geometry, Polyline, as_points, as_polyline
from texstudio.records.marks import Bits, LinkedPictures, PackedMarks
from texstudio.records.recipe import Recipe, Value
from texstudio.records.retouch import FEATHERS, FULLY_ERASED, SCALES, Move, Retouch, from_crops
from texstudio.records.saved_result import SavedResult
from texstudio.records.step import Step

_Field = TypeVar("_Field")
_ZIP_SIGNATURE = b"PK\x03\x04"
_MAX_UNPACKED_BYTES = 2**26
_MAX_COMPRESSION_RATIO = 4
"""Images are compressed already, so a large member that expands more than this is a zip bomb."""


class _DamageError(Exception):
    """Its message completes the sentence "<file> is damaged: ..."."""


def is_project(path: Path) -> bool:
    """Return True if the file has the project suffix or is a zip that is not a picture."""
    if path.suffix.lower() == SUFFIX:
        return True
    try:
        if not path.is_file() or format_of(path):
            return False
        with path.open("rb") as stream:
            return stream.read(len(_ZIP_SIGNATURE)) == _ZIP_SIGNATURE
    except OSError:
        return False


def read_project(path: Path) -> Contents:
    try:
        if not path.is_file():
            raise InputError(f"Cannot open {path}: there is no such file. Check its name.")
        with zipfile.ZipFile(path) as archive:
            return _project(archive, _manifest(archive, path))
    except (InputError, MemoryError):
        raise
    except PermissionError as error:
        raise InputError(f"Cannot open {path}: permission denied. Check its owner.") from error
    except Exception as error:  # zipfile and json raise many exception types for a damaged file.
        cause = error if isinstance(error, _DamageError) else "it is cut short, or is not a project"
        raise InputError(f"{path} is damaged: {cause}. Open another copy.") from error


def _manifest(archive: zipfile.ZipFile, path: Path) -> dict[str, Any]:
    manifest = json.loads(_member(archive, MANIFEST)) if MANIFEST in archive.namelist() else None
    if not isinstance(manifest, dict) or manifest.get("format") != FORMAT:
        raise InputError(f"{path} is not a Texture Studio project. Open a project or a picture.")
    if (version := _count(manifest, "version")) > VERSION:
        raise InputError(
            f"{path} was saved by a newer Texture Studio, in format {version}. "
            f"This one reads up to format {VERSION}: update it."
        )
    return manifest


def _project(archive: zipfile.ZipFile, manifest: dict[str, Any]) -> Contents:
    shape = _shape(manifest)
    maps, results = _field(manifest, "maps", list), _field(manifest, "results", list)
    retouches = _field(manifest, "retouches", list) if "retouches" in manifest else []
    check_extent(len(maps), shape, list(map(_shape, results)), list(map(_shape, retouches)))
    if not maps:
        raise _DamageError("it holds no picture")
    shown = None if manifest.get("shown") is None else _count(manifest, "shown")
    if shown is not None and shown >= len(results):
        raise _DamageError("it shows a result that it does not hold")
    pictures = tuple(
        decode_metadata(
            _image(archive, _field(each, "image", str), shape), _field(each, "metadata", dict)
        )
        for each in maps
    )
    pixels = [picture.pixels for picture in pictures]
    return Contents(
        names=tuple(_file_name(_field(each, "name", str)) for each in maps),
        pictures=pictures,
        marks=_marks(archive, manifest, shape),
        recipe=None if manifest.get("recipe") is None else _recipe(manifest),
        results=tuple(_result(archive, each, pixels) for each in results),
        shown=shown,
        retouches=tuple(_retouch(archive, each, pixels) for each in retouches),
        detection=_painted(archive, manifest.get("detection"), shape),
    )


def _result(archive: zipfile.ZipFile, record: Any, pictures: list[Array]) -> SavedResult:
    step, choice = _pixels(archive, record, pictures), record.get("choice")
    finding = None if choice is None else Choice(_field(choice, "method", str), _values(choice))
    return SavedResult(
        recipe=_recipe(record),
        marks=_marks(archive, record, pictures[0].shape[:2]),
        step=replace(step, fraction=1.0, note=_field(record, "note", str), finding=finding),
        seconds=_number(record, "seconds", (0, sys.float_info.max)),
        finished=_field(record, "finished", bool),
        retouched=record.get("retouched") is True,
    )


def _retouch(archive: zipfile.ZipFile, record: Any, pictures: list[Array]) -> Retouch:
    shape, changes = pictures[0].shape[:2], _pixels(archive, record, pictures).changes
    if not changes:
        raise _DamageError("a retouch changes no pixel")
    return Retouch(
        name=_field(record, "name", str),
        marks=_marks(archive, record, shape),
        recipe=None if record.get("recipe") is None else _recipe(record),
        changes=changes,
        move=None if record.get("move") is None else _move(_field(record, "move", dict)),
        erased=_painted(archive, record.get("erased"), shape, FULLY_ERASED),
        opacity=_number(record, "opacity", (0, 1)),
        feather=_number(record, "feather", FEATHERS),
        visible=_field(record, "visible", bool),
    )


def _move(record: dict[str, Any]) -> Move:
    down, across = map(bool, _field(record, "flips", list))
    return Move(_offset(record.get("offset")), _number(record, "scale", SCALES), (down, across))


def _pixels(archive: zipfile.ZipFile, record: Any, pictures: list[Array]) -> Step:
    """A whole new picture, which may have other maps, or changes to the project's own."""
    names = _field(record, "maps", list)
    if not 0 < len(names) <= MAX_MAPS:
        raise _DamageError(f"a result or a retouch has {len(names)} maps")
    maps = tuple(_image(archive, name, _shape(record)) for name in names)
    is_whole = record.get("changed") is None
    is_like_picture = list(map(_depth, maps)) == list(map(_depth, pictures))
    if not (is_like_picture or (is_whole and len(maps) > 1)):
        raise _DamageError("a result or a retouch differs from the picture in its maps or depth")
    if is_whole:
        return Step(maps)
    box = _box(record, pictures[0].shape)
    changed = _grey(archive, record["changed"], _shape(record))
    if not changed.any():
        raise _DamageError("a result or a retouch changes no pixel")
    return Step((), (from_crops(box, changed != 0, maps),))


def _box(record: Any, shape: tuple[int, ...]) -> Box:
    top, left, (height, width) = _count(record, "top"), _count(record, "left"), _shape(record)
    if top + height > shape[0] or left + width > shape[1]:
        raise _DamageError("a result, a retouch or a mark lies outside the picture")
    return slice(top, top + height), slice(left, left + width)


def _painted(
    archive: zipfile.ZipFile, record: Any, shape: Shape, highest: int = 0xFFFF
) -> PackedMarks | None:
    if record is None:
        return None
    if isinstance(record, str):  # Before version 3, marks covered the whole picture.
        record = {"image": record, "top": 0, "left": 0, "height": shape[0], "width": shape[1]}
    box = _box(record, shape)
    marks = _grey(archive, _field(record, "image", str), _shape(record))
    return PackedMarks.of_crop(shape, box, np.minimum(marks, Bits(highest)))


def _recipe(owner: Any) -> Recipe:
    record = _field(owner, "recipe", dict)
    task, method = _field(record, "task", str), _field(record, "method", str)
    return Recipe(task, method, _values(record), _count(record, "seed"))


def _values(record: Any) -> dict[str, Value]:
    values = _field(record, "parameters", dict)
    if not all(isinstance(value, Value) for value in values.values()):
        raise _DamageError("a parameter is not a number, a boolean or a string")
    return values


def _marks(archive: zipfile.ZipFile, record: Any, shape: Shape) -> PackedMarks:
    marks = _painted(archive, record["marks"], shape) or PackedMarks(shape, {})
    if "geometry" not in record:  # Version 1 had none.
        return marks
    if "linked" in record:
        kinds = (_field(record["linked"], kind, list) for kind in ("frames", "exemplars"))
        marks = replace(marks, linked=LinkedPictures(*map(_paths, kinds)))
    return replace(marks, geometry=_geometry(_field(record, "geometry", dict)))


def _paths(names: list[Any]) -> tuple[Path, ...]:
    if not all(isinstance(name, str) and "\0" not in name for name in names):
        raise _DamageError("a linked picture has no path")
    return tuple(map(Path, names))


def _geometry(record: dict[str, Any]) -> Geometry:
    plane, offset = record.get("plane"), record.get("offset")
    if plane not in ("auto", None) and len(plane := _points(plane)) != 4:
        raise _DamageError("a plane does not have four corners")
    offset = None if offset is None else _offset(offset)
    guides = tuple(map(_points, _field(record, "guides", list)))
    return Geometry(plane, guides, offset, _field(record, "wrap", bool))


def _offset(values: Any) -> Shape:
    ((rows, columns),) = _points([values])
    return round(rows), round(columns)


def _points(values: Any) -> Polyline:
    if (points := as_points(values)) is None:
        raise _DamageError("a plane, guide or offset is not a list of points")
    return as_polyline(points)


def _grey(archive: zipfile.ZipFile, name: str, shape: Shape) -> Array:
    pixels = _image(archive, name, shape)
    if pixels.dtype.kind != "u" or pixels.ndim != 2:
        raise _DamageError(f"{name} is not 8-bit or 16-bit grey")
    return pixels


def _image(archive: zipfile.ZipFile, name: str, shape: Shape) -> Array:
    try:
        pixels = decode_pixels(_member(archive, name), name)
    except InputError as error:
        raise _DamageError(f"{name} cannot be read") from error
    if pixels.shape[:2] != shape:
        raise _DamageError(f"{name} is not {shape[1]}×{shape[0]}")
    return pixels


def _member(archive: zipfile.ZipFile, name: str) -> bytes:
    if name not in archive.namelist():
        raise _DamageError(f"{name!r:.60} is missing")
    entry = archive.getinfo(name)
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise _DamageError(f"{name} is neither stored nor deflated")
    if entry.file_size > max(_MAX_UNPACKED_BYTES, _MAX_COMPRESSION_RATIO * entry.compress_size):
        raise _DamageError(f"{name} would unpack to {entry.file_size // 10**6} MB")
    with archive.open(entry) as stream:
        return stream.read(entry.file_size + 1)  # The declared size may be false.


def _depth(pixels: Array) -> object:
    return pixels.dtype, pixels.shape[2:]


def _file_name(name: str) -> str:
    """Strip any folder, since the name is used to suggest an export path."""
    name = PureWindowsPath(name.replace("\0", "")).name
    return name if name.strip(".") else "picture.png"


def _shape(record: Any) -> Shape:
    return _count(record, "height"), _count(record, "width")


def _count(record: Any, key: str) -> int:
    if (value := _field(record, key, int)) < 0:
        raise _DamageError(f'"{key}" is negative')
    return value


def _number(record: Any, key: str, limits: tuple[float, float]) -> float:
    if type(value := record.get(key)) not in (int, float) or not limits[0] <= value <= limits[1]:
        raise _DamageError(f'"{key}" is missing or out of range')
    return float(value)


def _field(record: Any, key: str, kind: type[_Field]) -> _Field:
    if not isinstance(record, dict) or type(record.get(key)) is not kind:
        raise _DamageError(f'"{key}" is missing or has the wrong type')
    return record[key]
