"""Writes a project file."""

import json
import zipfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

from texstudio.files.atomic import atomic_write
from texstudio.files.project.contents import (
    FORMAT,
    MANIFEST,
    VERSION,
    Contents,
    check_extent,
)
from texstudio.files.project.embedded import encode_metadata, encode_pixels
from texstudio.numerics.arrays import Array, Box
from texstudio.numerics.boxes import enclosing
from texstudio.numerics.regions import box_shape
from texstudio.records.findings import Choice
from texstudio.records.marks import PackedMarks
from texstudio.records.picture import Picture
from texstudio.records.retouch import Retouch, as_crops
from texstudio.records.saved_result import SavedResult
from texstudio.records.step import Step

_Record = dict[str, Any]
_Encoded = list[tuple[str, bytes]]
"""The suffix and the bytes of some image files."""


class ProjectWriter:
    """Caches all that it encodes, so that saving again after a stroke is quick."""

    def __init__(self) -> None:
        self._images: WeakKeyDictionary[object, _Encoded] = WeakKeyDictionary()
        self._bounds: WeakKeyDictionary[PackedMarks, Box] = WeakKeyDictionary()

    def __reduce__(self) -> tuple[type, tuple[()]]:
        """Weak references cannot be pickled, so a copy starts with an empty cache."""
        return ProjectWriter, ()

    def write(self, contents: Contents, path: Path) -> None:
        check_extent(
            len(contents.pictures),
            contents.marks.shape,
            [box_shape(_box(each.step)) for each in contents.results],
            [box_shape(each.box) for each in contents.retouches],
        )
        with atomic_write(path) as stream, zipfile.ZipFile(stream, "w") as archive:
            maps = enumerate(zip(contents.names, contents.pictures, strict=True), start=1)
            manifest = {
                "format": FORMAT,
                "version": VERSION,
                "height": contents.marks.shape[0],
                "width": contents.marks.shape[1],
                "maps": [self._map(archive, f"maps/{number}", *each) for number, each in maps],
                **self._marks(archive, "", contents.marks),
                "detection": self._painted(archive, "detection", contents.detection),
                "recipe": contents.recipe and vars(contents.recipe),
                "retouches": [
                    self._retouch(archive, f"retouches/{number}/", each)
                    for number, each in enumerate(contents.retouches, start=1)
                ],
                "results": [
                    self._result(archive, f"results/{number}/", each)
                    for number, each in enumerate(contents.results, start=1)
                ],
                "shown": contents.shown,
            }
            archive.writestr(MANIFEST, json.dumps(manifest, default=dict), zipfile.ZIP_DEFLATED)

    def _map(self, archive: zipfile.ZipFile, stem: str, name: str, picture: Picture) -> _Record:
        (image,) = self._store(archive, [stem], picture, lambda: [picture.pixels])
        return {"name": name, "image": image, "metadata": encode_metadata(picture)}

    def _marks(self, archive: zipfile.ZipFile, folder: str, marks: PackedMarks) -> _Record:
        return {
            "marks": self._painted(archive, f"{folder}marks", marks),
            "geometry": vars(marks.geometry),
            "linked": {kind: list(map(str, paths)) for kind, paths in vars(marks.linked).items()},
        }

    def _painted(
        self, archive: zipfile.ZipFile, stem: str, marks: PackedMarks | None
    ) -> _Record | None:
        """Only the box round the marks is stored, or each heal would cost a whole picture."""
        if not (marks and marks.tiles):
            return None
        box = self._bounds[marks] = self._bounds.get(marks) or marks.bounds()
        (image,) = self._store(archive, [stem], marks, lambda: [marks.unpack(box)])
        return {**_place(box), "image": image}

    def _retouch(self, archive: zipfile.ZipFile, folder: str, retouch: Retouch) -> _Record:
        return {
            "name": retouch.name,
            "recipe": retouch.recipe and vars(retouch.recipe),
            "move": retouch.move and vars(retouch.move),
            "opacity": retouch.opacity,
            "feather": retouch.feather,
            "visible": retouch.visible,
            "erased": self._painted(archive, f"{folder}erased", retouch.erased),
            **self._marks(archive, folder, retouch.marks),
            **self._pixels(archive, folder, retouch, Step((), retouch.changes)),
        }

    def _result(self, archive: zipfile.ZipFile, folder: str, result: SavedResult) -> _Record:
        return {
            "recipe": vars(result.recipe),
            "seconds": result.seconds,
            "note": result.step.note,
            "finished": result.finished,
            "retouched": result.retouched,
            "choice": _choice(result.step),
            **self._marks(archive, folder, result.marks),
            **self._pixels(archive, folder, result, result.step),
        }

    def _pixels(self, archive: zipfile.ZipFile, folder: str, owner: object, step: Step) -> _Record:
        """Store the step's own maps, or else a mask of its changes and maps cropped to them."""
        box = _box(step)
        stems = [f"{folder}{at + 1}" for at in range(len(step.base or step.changes[0].values))]
        if step.base:
            maps = self._store(archive, stems, owner, lambda: step.maps)
            return {**_place(box), "changed": None, "maps": maps}

        def crops() -> Sequence[Array]:
            changed, maps = as_crops(step.changes, box)
            return changed, *maps

        changed, *maps = self._store(archive, [f"{folder}changed", *stems], owner, crops)
        return {**_place(box), "changed": changed, "maps": maps}

    def _store(
        self,
        archive: zipfile.ZipFile,
        stems: Sequence[str],
        owner: object,
        arrays: Callable[[], Sequence[Array]],
    ) -> list[str]:
        """Write the owner's images, and return their names."""
        if owner not in self._images:
            self._images[owner] = [encode_pixels(pixels) for pixels in arrays()]
        images = zip(stems, self._images[owner], strict=True)
        members = {stem + suffix: data for stem, (suffix, data) in images}
        for name, data in members.items():
            archive.writestr(name, data)
        return list(members)


def _choice(step: Step) -> _Record | None:
    if not isinstance(chosen := step.finding, Choice):
        return None
    return {"method": chosen.method, "parameters": dict(chosen.parameters)}


def _box(step: Step) -> Box:
    if step.base:
        return slice(0, step.base[0].shape[0]), slice(0, step.base[0].shape[1])
    return enclosing(change.box for change in step.changes)


def _place(box: Box) -> _Record:
    height, width = box_shape(box)
    return {"top": box[0].start, "left": box[1].start, "height": height, "width": width}
