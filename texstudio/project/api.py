"""The public class for scripts: a picture and its retouches."""

import numbers
import os
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Self

from numpy.typing import ArrayLike

from texstudio.errors import InputError
from texstudio.files.loading import as_path
from texstudio.files.materials import map_outputs
from texstudio.files.project.contents import Contents
from texstudio.files.project.reader import read_project
from texstudio.files.project.writer import ProjectWriter
from texstudio.numerics.arrays import Array
from texstudio.project.exporting import export_stack
from texstudio.project.inputs import find_task
from texstudio.project.reframing import Reframing
from texstudio.project.retouching import carry_out
from texstudio.project.stack import Stack, with_retouch
from texstudio.records import checks
from texstudio.records.geometry import Geometry, as_polyline
from texstudio.records.marks import MASK, SOURCE, Bits, PackedMarks
from texstudio.records.picture import Picture
from texstudio.records.retouch import FEATHERS, Retouch

_Path = str | os.PathLike[str]


class Project:
    """A picture and its retouches, each of which can be changed or removed at any time."""

    def __init__(self, image: Array | Picture) -> None:
        picture = _as_picture(image)
        blank = PackedMarks(picture.pixels.shape[:2], {})
        self._take(Contents(("picture.png",), (picture,), blank))

    @classmethod
    def open(cls, path: _Path) -> Self:
        """Open a ``.texstudio`` file of any version."""
        project = cls.__new__(cls)
        project._take(read_project(as_path(path)))
        return project

    @property
    def retouches(self) -> tuple[Retouch, ...]:
        """Oldest first. Each has a ``mask``, ``recipe``, ``opacity``, ``feather``, ``visible``."""
        return self._stack.retouches

    def retouch(
        self,
        mask: Array,
        method: str = "auto",
        *,
        source: Array | None = None,
        plane: ArrayLike | None = "auto",
        guides: Sequence[ArrayLike] = (),
        offset: tuple[int, int] | None = None,
        wrap: bool = False,
        seed: int = 0,
        **parameters: object,
    ) -> Retouch:
        """Fill ``mask`` in the retouched picture, as :func:`inpaint` would, and keep the fill."""
        pixels, corners = self._stack.maps[0], checks.as_plane(plane)
        marks = checks.as_mask(mask, pixels, "The mask") * Bits(MASK)
        if not marks.any():
            raise InputError("The mask is empty, so there is nothing to retouch. Mark the hole.")
        if source is not None:
            if not (source := checks.as_mask(source, pixels, "The source")).any():
                raise InputError("The source is empty. Mark the pixels to copy, or leave it out.")
            marks |= source * Bits(SOURCE)
        geometry = Geometry(
            corners if corners is None or isinstance(corners, str) else as_polyline(corners),
            tuple(map(as_polyline, checks.as_guides(guides))),
            checks.as_offset(offset),
            checks.as_switch(wrap, "wrap"),
        )
        recipe = find_task("inpaint").recipe(method, parameters, seed)
        self._add(Retouch("Fill", replace(PackedMarks.of(marks), geometry=geometry), recipe))
        return self.retouches[-1]

    def adjust(
        self,
        index: int,
        *,
        opacity: float | None = None,
        feather: float | None = None,
        visible: bool | None = None,
    ) -> None:
        """Fade a retouch with an opacity from 0 to 1, feather it by some pixels, or hide it."""
        changed: dict[str, Any] = {}
        if opacity is not None:
            changed["opacity"] = _within(opacity, (0, 1), "opacity")
        if feather is not None:
            changed["feather"] = _within(feather, FEATHERS, "feather")
        if visible is not None:
            changed["visible"] = checks.as_switch(visible, "visible")
        self._stack.set(with_retouch(self.retouches, replace(self._at(index), **changed)))

    def remove(self, index: int) -> None:
        """Delete one retouch. The others keep their pixels."""
        gone = self._at(index)
        self._stack.set([each for each in self.retouches if each is not gone])

    def render(self) -> Array:
        """The picture with its visible retouches, as a new array."""
        return self._stack.maps[0].copy()

    def applied_to(self, image: Array | Picture) -> "Project":
        """A project of another photo, with the visible retouches made afresh from its pixels.

        If its EXIF orientation differs, each retouch keeps its place on the camera's sensor.
        """
        other = Project(image)
        reframing = Reframing.by_sensor(self._stack.base[0], other._stack.base[0])
        for retouch in reframing.retouches(each for each in self.retouches if each.visible):
            other._add(retouch)
        return other

    def save(self, path: _Path) -> None:
        contents = replace(self._contents, retouches=self.retouches)
        self._writer.write(contents, as_path(path))

    def export(
        self, path: _Path, *, only_retouches: bool = False, quality: int | None = None
    ) -> tuple[str, ...]:
        """Save the retouched picture, as layers if the path ends in ``.psd`` or ``.ora``.

        ``only_retouches`` saves the changed pixels on transparency. A material's other maps go
        beside ``path``. Returns a notice for each thing that the format could not store.
        """
        paths = map_outputs([Path(name) for name in self._contents.names], as_path(path))
        return tuple(
            export_stack(self._stack, paths, only_retouches=only_retouches, quality=quality)
        )

    def _take(self, contents: Contents) -> None:
        self._contents, self._writer = contents, ProjectWriter()
        self._stack = Stack(contents.pictures, contents.retouches)

    def _add(self, retouch: Retouch) -> None:
        (made,) = deque(carry_out(retouch, self._stack.pictures), maxlen=1)
        if made.changes:
            self._stack.set([*self.retouches, made])

    def _at(self, index: int) -> Retouch:
        count = len(self.retouches)
        if not (isinstance(index, numbers.Integral) and -count <= index < count):
            raise InputError(
                f"There is no retouch {index!r}. The project has {count}, numbered from 0."
            )
        return self.retouches[index]


def _as_picture(image: Array | Picture) -> Picture:
    """Copy the pixels, so that the caller may go on to change the array."""
    pixels = checks.as_picture(image)
    picture = image if isinstance(image, Picture) else Picture(pixels)
    return picture.with_pixels(pixels.astype(pixels.dtype.char))


def _within(value: object, limits: tuple[float, float], name: str) -> float:
    if not (isinstance(value, numbers.Real) and limits[0] <= float(value) <= limits[1]):
        raise InputError(f"{name} is {value!r}, but must be from {limits[0]} to {limits[1]}.")
    return float(value)
