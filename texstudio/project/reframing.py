"""Carries retouches over to a picture that is cropped, offset, extended or turned."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from texstudio.errors import InputError
from texstudio.files.materials import made_names
from texstudio.numerics.arrays import Array, Ints, Mask, Shape
from texstudio.numerics.boxes import enclosing
from texstudio.project.results import Result
from texstudio.records.checks import size_of
from texstudio.records.geometry import Geometry, Polyline, as_polyline
from texstudio.records.marks import PackedMarks
from texstudio.records.picture import Picture
from texstudio.records.retouch import Move, Retouch, as_crops, from_crops, some_of
from texstudio.records.step import Change

_TURNS = {
    1: ((1, 0), (0, 1)),
    2: ((1, 0), (0, -1)),
    3: ((-1, 0), (0, -1)),
    4: ((-1, 0), (0, 1)),
    5: ((0, 1), (1, 0)),
    6: ((0, 1), (-1, 0)),
    7: ((0, -1), (-1, 0)),
    8: ((0, -1), (1, 0)),
}
"""For each EXIF orientation, the matrix that takes a step on the sensor to the upright picture."""


@dataclass(frozen=True)
class Reframing:
    """Takes a (row, column) to ``turn @ place + shift``, in a picture of ``shape``."""

    shape: Shape
    shift: Shape
    turn: Ints = field(default_factory=lambda: np.eye(2, dtype=int))
    period: Shape | None = None
    """The old picture's shape, if the new one wraps round its edges."""

    @classmethod
    def of_lines(cls, rows: Ints, columns: Ints, old: Shape) -> Self:
        """For a picture that takes these consecutive lines, which may wrap round."""
        wraps = rows[-1] < rows[0] or columns[-1] < columns[0]
        shift = -int(rows[0]), -int(columns[0])
        return cls((len(rows), len(columns)), shift, period=old if wraps else None)

    @classmethod
    def by_sensor(cls, old: Picture, new: Picture) -> Self:
        """For another photo from the same camera, which may have been held another way up."""
        turn = np.array(_TURNS[new.orientation]) @ np.transpose(_TURNS[old.orientation])
        shape = new.pixels.shape[:2]
        if tuple(abs(turn) @ old.pixels.shape[:2]) != shape:
            raise InputError(
                f"The picture is {size_of(new.pixels)}, but the retouches were made on one of "
                f"{size_of(old.pixels)}. Use uncropped photos from the same camera."
            )
        down, across = np.where(turn.sum(axis=1) < 0, np.subtract(shape, 1), 0).tolist()
        return cls(shape, (down, across), turn)

    def retouches(self, retouches: Iterable[Retouch]) -> tuple[Retouch, ...]:
        """Those that still have a pixel in the picture."""
        return tuple(each for each in map(self._retouch, retouches) if each.changes)

    def _retouch(self, retouch: Retouch) -> Retouch:
        marks = replace(self._marks(retouch.marks), geometry=self._geometry(retouch.marks.geometry))
        return replace(
            retouch,
            marks=marks,
            changes=self._changes(retouch.changes),
            move=retouch.move and self._move(retouch.move),
            erased=retouch.erased and self._marks(retouch.erased),
        )

    def _places(self, places: Array) -> tuple[Ints, Mask]:
        """The new places as rows and columns, and which of them are in the picture."""
        moved = places @ self.turn.T + self.shift
        if self.period:
            moved %= self.period
        is_inside: Mask = (moved >= 0) & (moved < self.shape)
        return moved.T.astype(np.int32), is_inside[:, 0] & is_inside[:, 1]

    def _changes(self, changes: Sequence[Change]) -> tuple[Change, ...]:
        moved = []
        for change in changes:
            (rows, columns), is_inside = self._places(np.stack([change.rows, change.columns], 1))
            if is_inside.any():
                moved.append(some_of(Change(rows, columns, change.values), is_inside))
        return tuple(moved)

    def _marks(self, marks: PackedMarks) -> PackedMarks:
        changes = self._changes([from_crops(box, part != 0, [part]) for box, part in marks.parts()])
        if not changes:
            return PackedMarks(self.shape, {})
        box = enclosing(change.box for change in changes)
        return PackedMarks.of_crop(self.shape, box, as_crops(changes, box)[1][0])

    def _geometry(self, geometry: Geometry) -> Geometry:
        offset, plane = geometry.offset and self._step(geometry.offset), geometry.plane
        if self.period:  # A seam would cut the plane and the guides.
            return Geometry(offset=offset, wrap=self.period == self.shape)
        plane = self._line(plane) if isinstance(plane, tuple) else plane
        return Geometry(plane, tuple(map(self._line, geometry.guides)), offset, geometry.wrap)

    def _move(self, move: Move) -> Move:
        down, across = (abs(self.turn) @ move.flips).astype(bool).tolist()
        return Move(self._step(move.offset), move.scale, (down, across))

    def _line(self, points: Polyline) -> Polyline:
        return as_polyline(np.array(points) @ self.turn.T + self.shift)

    def _step(self, offset: Shape) -> Shape:
        down, across = (self.turn @ offset).tolist()
        return down, across


def names_with(names: tuple[str, ...], result: Result | None) -> tuple[str, ...]:
    """The maps' names once ``result`` is kept."""
    if result and result.step.base and result.task and result.task.makes:
        return made_names(names[0], result.task.makes)
    return names


def with_result(
    base: tuple[Picture, ...], retouches: tuple[Retouch, ...], result: Result | None
) -> tuple[tuple[Picture, ...], tuple[Retouch, ...]]:
    """The base and the retouches once ``result`` is kept.

    A whole new picture has the retouches merged into it, unless it only adds a border.
    """
    if not (result and result.has_pixels):
        return base, retouches
    step, shape = result.step, base[0].pixels.shape[:2]
    if not step.base:
        return base, (*retouches, Retouch("Fill", result.marks, result.recipe, step.changes))
    maps = step.maps
    pictures = tuple(map(Picture.with_pixels, base, maps))
    if result.task and result.task.makes:
        pictures = pictures[0], *(Picture(each, is_data=True) for each in maps[1:])
    if not (result.task and result.task.margins):
        return pictures, ()
    (top, _), (left, _) = result.task.margins(result.recipe.parameters, shape)
    for new, old in zip(maps, base, strict=True):
        new[top : top + shape[0], left : left + shape[1]] = old.pixels
    return pictures, Reframing(maps[0].shape[:2], (top, left)).retouches(retouches)
