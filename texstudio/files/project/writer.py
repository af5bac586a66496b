"""Writes a project file."""

import json
import zipfile
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from texstudio.files.atomic import atomic_write
from texstudio.files.project.contents import (
    FORMAT,
    MANIFEST,
    VERSION,
    Project,
    SavedResult,
    check_extent,
)
from texstudio.files.project.embedded import encode_metadata, encode_pixels
from texstudio.numerics.arrays import Array, Box
from texstudio.numerics.regions import box_shape
from texstudio.records.marks import PackedMarks
from texstudio.records.picture import Picture


class _EncodedImage(NamedTuple):
    suffix: str
    data: bytes


class ProjectWriter:
    """Caches each encoded picture and result, so that saving again after a stroke is quick."""

    def __init__(self) -> None:
        self._images: WeakKeyDictionary[object, list[_EncodedImage]] = WeakKeyDictionary()

    def write(self, project: Project, path: Path) -> None:
        boxes = [_box(result) for result in project.results]
        check_extent(len(project.pictures), project.marks.shape, [box_shape(box) for box in boxes])
        with atomic_write(path) as stream, zipfile.ZipFile(stream, "w") as archive:
            manifest = {
                "format": FORMAT,
                "version": VERSION,
                "height": project.marks.shape[0],
                "width": project.marks.shape[1],
                "maps": [
                    self._map(archive, f"maps/{number}", name, picture)
                    for number, (name, picture) in enumerate(
                        zip(project.names, project.pictures, strict=True), start=1
                    )
                ],
                "marks": self._marks(archive, "marks", project.marks),
                "geometry": asdict(project.marks.geometry),
                "linked": _linked(project.marks),
                "recipe": project.recipe and asdict(project.recipe),
                "results": [
                    self._result(archive, f"results/{number}", result, box)
                    for number, (result, box) in enumerate(
                        zip(project.results, boxes, strict=True), start=1
                    )
                ],
                "shown": project.shown,
            }
            archive.writestr(MANIFEST, json.dumps(manifest, indent=2), zipfile.ZIP_DEFLATED)

    def _map(self, archive: zipfile.ZipFile, stem: str, name: str, picture: Picture) -> object:
        (image,) = self._encoded(picture, lambda: [picture.pixels])
        return {
            "name": name,
            "image": _store(archive, stem, image),
            "metadata": encode_metadata(picture),
        }

    def _marks(self, archive: zipfile.ZipFile, stem: str, marks: PackedMarks) -> str:
        (image,) = self._encoded(marks, lambda: [marks.unpack()])
        return _store(archive, stem, image)

    def _result(
        self, archive: zipfile.ZipFile, folder: str, result: SavedResult, box: Box
    ) -> dict[str, Any]:
        images = self._encoded(result, lambda: _crops(result, box))
        changed, maps = (None, images) if result.base else (images[0], images[1:])
        return {
            "recipe": asdict(result.recipe),
            "marks": self._marks(archive, f"{folder}/marks", result.marks),
            "geometry": asdict(result.marks.geometry),
            "linked": _linked(result.marks),
            "seconds": result.seconds,
            "note": result.note,
            "finished": result.finished,
            "retouched": result.retouched,
            "choice": result.choice and asdict(result.choice),
            "top": box[0].start,
            "left": box[1].start,
            "height": box_shape(box)[0],
            "width": box_shape(box)[1],
            "changed": changed and _store(archive, f"{folder}/changed", changed),
            "maps": [
                _store(archive, f"{folder}/{number}", image)
                for number, image in enumerate(maps, start=1)
            ],
        }

    def _encoded(self, owner: object, arrays: Callable[[], list[Array]]) -> list[_EncodedImage]:
        if owner not in self._images:
            self._images[owner] = [_EncodedImage(*encode_pixels(pixels)) for pixels in arrays()]
        return self._images[owner]


def _store(archive: zipfile.ZipFile, stem: str, image: _EncodedImage) -> str:
    archive.writestr(stem + image.suffix, image.data)
    return stem + image.suffix


def _box(result: SavedResult) -> Box:
    if result.base:
        return slice(0, result.base[0].shape[0]), slice(0, result.base[0].shape[1])
    down, across = (
        slice(
            min(int(places.min()) for places in axis), max(int(places.max()) for places in axis) + 1
        )
        for axis in zip(*(patch[:2] for patch in result.patches), strict=True)
    )
    return down, across


def _crops(result: SavedResult, box: Box) -> list[Array]:
    """Return the result's own maps, or else a mask of its changes and maps cropped to them."""
    changed = np.zeros(box_shape(box), bool)
    maps = [pixels.copy() for pixels in result.base] or [
        np.zeros(changed.shape + values.shape[1:], values.dtype)
        for values in result.patches[0].values
    ]
    for rows, columns, values in result.patches:
        places = rows - box[0].start, columns - box[1].start
        changed[places] = True
        for pixels, own in zip(maps, values, strict=True):
            pixels[places] = own
    return maps if result.base else [changed, *maps]


def _linked(marks: PackedMarks) -> dict[str, list[str]]:
    return {kind: list(map(str, paths)) for kind, paths in vars(marks.linked).items()}
