"""Reads a project file, and validates everything in it."""

import json
import math
import zipfile
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import Any, TypeVar

import numpy as np

from texstudio.errors import InputError
from texstudio.files.project.contents import (
    FORMAT,
    MANIFEST,
    SUFFIX,
    VERSION,
    Patch,
    Project,
    SavedResult,
    check_extent,
)
from texstudio.files.project.embedded import decode_metadata, decode_pixels
from texstudio.numerics.arrays import Array, Shape
from texstudio.records.findings import Choice
from texstudio.records.geometry import Geometry, Polyline, as_points, as_polyline
from texstudio.records.marks import LinkedPictures, PackedMarks
from texstudio.records.recipe import Recipe, Value

_Field = TypeVar("_Field")
_ZIP_SIGNATURE = b"PK\x03\x04"
_MAX_UNPACKED_BYTES = 2**26
_MAX_COMPRESSION_RATIO = 4
"""Images are compressed already, so a large member that expands more than this is a zip bomb."""


class _DamageError(Exception):
    """Its message completes the sentence "<file> is damaged: ..."."""


def is_project(path: Path) -> bool:
    """Return True if the file has the project suffix or is a zip, which no picture format is."""
    if path.suffix.lower() == SUFFIX:
        return True
    try:
        if not path.is_file():
            return False
        with path.open("rb") as stream:
            return stream.read(len(_ZIP_SIGNATURE)) == _ZIP_SIGNATURE
    except OSError:
        return False


def read_project(path: Path) -> Project:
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


def _project(archive: zipfile.ZipFile, manifest: dict[str, Any]) -> Project:
    shape = _shape(manifest)
    maps, results = _field(manifest, "maps", list), _field(manifest, "results", list)
    check_extent(len(maps), shape, [_shape(result) for result in results])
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
    return Project(
        names=tuple(_file_name(_field(each, "name", str)) for each in maps),
        pictures=pictures,
        marks=_marks(archive, manifest, shape),
        recipe=None if manifest.get("recipe") is None else _recipe(manifest),
        results=tuple(_result(archive, each, pixels) for each in results),
        shown=shown,
    )


def _result(archive: zipfile.ZipFile, record: Any, pictures: list[Array]) -> SavedResult:
    shape, (height, width) = _shape(record), pictures[0].shape[:2]
    names = _field(record, "maps", list)
    if len(names) != len(pictures):
        raise _DamageError("a result and the picture differ in their number of maps")
    maps = tuple(_image(archive, name, shape) for name in names)
    if [_depth(each) for each in maps] != [_depth(each) for each in pictures]:
        raise _DamageError("a result and the picture differ in channels or bit depth")
    patches: tuple[Patch, ...] = ()
    if record.get("changed") is not None:
        top, left = _count(record, "top"), _count(record, "left")
        changed = _plane(archive, record["changed"], shape) != 0
        if top + shape[0] > height or left + shape[1] > width or not changed.any():
            raise _DamageError("a result is empty or lies outside the picture")
        rows, columns = (places.astype(np.int32) for places in np.nonzero(changed))
        patches = (Patch(rows + top, columns + left, tuple(each[changed] for each in maps)),)
    choice = record.get("choice")
    seconds = float(record["seconds"]) if type(record.get("seconds")) in (int, float) else -1.0
    if not 0 <= seconds < math.inf:
        raise _DamageError('"seconds" is not a duration')
    return SavedResult(
        recipe=_recipe(record),
        marks=_marks(archive, record, (height, width)),
        seconds=seconds,
        note=_field(record, "note", str),
        finished=_field(record, "finished", bool),
        choice=None if choice is None else Choice(_field(choice, "method", str), _values(choice)),
        base=() if patches else maps,
        patches=patches,
        retouched=record.get("retouched") is True,
    )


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
    marks = PackedMarks.of(_plane(archive, _field(record, "marks", str), shape))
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
    if offset is not None:
        ((rows, columns),) = _points([offset])
        offset = round(rows), round(columns)
    guides = tuple(map(_points, _field(record, "guides", list)))
    return Geometry(plane, guides, offset, _field(record, "wrap", bool))


def _points(values: Any) -> Polyline:
    if (points := as_points(values)) is None:
        raise _DamageError("a plane, guide or offset is not a list of points")
    return as_polyline(points)


def _plane(archive: zipfile.ZipFile, name: str, shape: Shape) -> Array:
    plane = _image(archive, name, shape)
    if _depth(plane) != (np.uint8, ()):
        raise _DamageError(f"{name} is not 8-bit grey")
    return plane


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


def _field(record: Any, key: str, kind: type[_Field]) -> _Field:
    if not isinstance(record, dict) or type(record.get(key)) is not kind:
        raise _DamageError(f'"{key}" is missing or has the wrong type')
    return record[key]
