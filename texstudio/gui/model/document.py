"""The picture, what is painted on it and its results, with undo."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import numpy as np
from PySide6.QtCore import QObject, Signal

from texstudio.files import Picture
from texstudio.files.project import MAX_RESULTS, Project
from texstudio.files.project_marks import MASK, Corner, PackedMarks, tile_box, tiles_under
from texstudio.gui.model.history import Difference, History
from texstudio.gui.model.results import Result, attached, bytes_in
from texstudio.gui.model.shapes import Stamp, whole_box
from texstudio.numerics.arrays import Array, Shape
from texstudio.records.geometry import Geometry
from texstudio.records.recipe import Recipe
from texstudio.tasks.step import Change, Step

RESULT_BYTES = 2**30
_SHOWING = "result"


@dataclass
class _Stroke:
    label: str
    tiles_before: dict[Corner, Array] = field(default_factory=dict)
    differences: list[Difference] = field(default_factory=list)


class Document(QObject):
    """Marks change in place. Pictures never do, because other threads read them."""

    opened = Signal()
    changed = Signal()
    """The picture, the results, the result shown or the undo history has changed."""
    marks_changed = Signal(object)
    """Carries the box in which the marks changed."""
    painted = Signal()
    """A stroke or another edit of the marks has ended."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.open(Project((), (), PackedMarks((0, 0), {})))

    def open(self, project: Project) -> None:
        self.names = project.names
        self.pictures: tuple[Picture, ...] = project.pictures
        self.originals = project.pictures
        self.marks, self.geometry = project.marks.unpack(), project.marks.geometry
        self.results = tuple(map(Result.restore, project.results))
        self.shown = None if project.shown is None else self.results[project.shown]
        self.history = History()
        self._saved_at: object = self.history.position
        self._stroke: _Stroke | None = None
        self._packed: PackedMarks | None = project.marks
        self.opened.emit()
        self.changed.emit()

    def project(self, recipe: Recipe) -> Project:
        """A snapshot that another thread may save."""
        results = [result for result in self.results if result.has_pixels]
        shown = results.index(self.shown) if self.shown in results else None
        saved = tuple(result.saved for result in results)
        return Project(self.names, self.pictures, self.packed_marks, recipe, saved, shown)

    @property
    def is_open(self) -> bool:
        return bool(self.pictures)

    @property
    def maps(self) -> tuple[Array, ...]:
        return tuple(picture.pixels for picture in self.pictures)

    @property
    def shape(self) -> Shape:
        return self.marks.shape[0], self.marks.shape[1]

    @property
    def packed_marks(self) -> PackedMarks:
        if self._packed is None:
            self._packed = replace(PackedMarks.of(self.marks), geometry=self.geometry)
        return self._packed

    @property
    def is_modified(self) -> bool:
        return self._saved_at is not self.history.position

    def set_saved_at(self, position: object) -> None:
        """Record the history position that is on disk, or None if no state is."""
        self._saved_at = position
        self.changed.emit()

    def has(self, bits: int) -> bool:
        return bool(np.bitwise_or.reduce(self.marks, axis=None) & bits)

    def step_of(self, result: Result | None) -> Step:
        return attached(result.step, self.maps) if result else Step(self.maps)

    # Painting

    def begin(self, label: str) -> None:
        """Start a stroke. Everything painted until :meth:`end` is one step of undo."""
        self.end()
        self._stroke = _Stroke(label)

    @property
    def is_painting(self) -> bool:
        return self._stroke is not None

    def paint(self, stamps: Iterable[Stamp], *, add: int = 0, remove: int = 0) -> None:
        """Clear the bits of ``remove`` and set those of ``add``, wherever ``stamps`` cover."""
        if self._stroke is None:  # Undo or another command ended the stroke during the drag.
            return
        if remove & MASK and self.shown and self.shown.is_fill:
            self._stroke.differences.append(self._set_shown(None))
            self.changed.emit()
        for box, covered in stamps:
            for corner in tiles_under(box):
                if corner not in self._stroke.tiles_before:
                    before = self.marks[tile_box(corner, self.shape)].copy()
                    self._stroke.tiles_before[corner] = before
            ones = covered.view(np.uint8)
            if remove:
                self.marks[box] &= ~(ones * np.uint8(remove))
            if add:
                self.marks[box] |= ones * np.uint8(add)
            self._announce_marks(box)

    def end(self) -> None:
        stroke, self._stroke = self._stroke, None
        if stroke is None:
            return
        flips = PackedMarks.of_tiles(
            self.shape,
            (
                (corner, before ^ self.marks[tile_box(corner, self.shape)])
                for corner, before in stroke.tiles_before.items()
            ),
        )
        if flips.tiles or stroke.differences:
            self._record(stroke.label, [*stroke.differences, self._flip_difference(flips)])
            self.painted.emit()

    @contextmanager
    def editing(self, label: str) -> Iterator[None]:
        self.begin(label)
        try:
            yield
        finally:
            self.end()

    def set_geometry(self, label: str, geometry: Geometry) -> None:
        """Replace the plane, guides and offset, as one step of undo."""
        self.end()
        if geometry != self.geometry:
            self._record(label, [self._set_geometry(geometry)])
            self.painted.emit()

    # Results

    def add(self, result: Result, *, instead_of: Result | None = None) -> None:
        """Add a result and show it. The oldest are dropped to stay within the limits."""
        results = [each for each in self.results if each is not instead_of] + [result]
        while len(results) > 1 and (
            len(results) > MAX_RESULTS or sum(each.nbytes for each in results) > RESULT_BYTES
        ):
            del results[0]
        self.results = tuple(results)
        self._show(result, [])

    def show(self, result: Result | None) -> None:
        """Bring back a result with the marks that it ran on, or show the picture alone."""
        self.end()
        if result and result not in self.results:
            self.add(result)
        flips = PackedMarks.of(result.marks.unpack() ^ self.marks) if result else None
        differences = [self._flip(flips)] if flips and flips.tiles else []
        # Wrap is not drawn on the picture, so it stays with the result.
        if result and (drawn := replace(result.marks.geometry, wrap=False)) != self.geometry:
            differences.append(self._set_geometry(drawn))
        if differences or result is not self.shown:
            self._show(result, differences)

    def remove(self, result: Result) -> None:
        if result is self.shown:
            self.show(None)
        self.results = tuple(each for each in self.results if each is not result)
        self.set_saved_at(None)

    def keep(self) -> None:
        """Make the shown result the picture, and take the hole that it filled out of the mask."""
        self.end()
        if not (result := self.shown) or not result.has_pixels:
            return
        marks = self.marks.copy()
        if result.is_fill:
            for box, part in result.marks.parts():
                marks[box] &= ~(part & MASK)
        height, width = self.step_of(result).base[0].shape[:2]
        fits = (height, width) == self.shape
        kept = PackedMarks.of(marks) if fits else PackedMarks((height, width), {})
        if result.is_fill:  # The plane is still there, but the guides were for this hole.
            kept = replace(kept, geometry=replace(self.geometry, guides=()))
        self._record("keep", [self._set_shown(None), self._set_content(result.step, kept, ())])

    def undo(self) -> None:
        self.end()
        self.history.undo()
        self.changed.emit()

    def redo(self) -> None:
        self.end()
        self.history.redo()
        self.changed.emit()

    def _show(self, result: Result | None, differences: list[Difference]) -> None:
        """Consecutive runs merge into one step of undo, which returns to the unfilled mask."""
        merge = self.history.undo_label == _SHOWING
        showing = self._set_shown(result)
        self._record(_SHOWING, differences if merge else [*differences, showing], merge=merge)

    def _record(self, label: str, differences: list[Difference], *, merge: bool = False) -> None:
        self.history.push(label, differences, merge=merge)
        self.changed.emit()

    # Each of these makes one change, and returns the Difference that reverts it.

    def _flip(self, flips: PackedMarks) -> Difference:
        for box, part in flips.parts():
            self.marks[box] ^= part
            self._announce_marks(box)
        return self._flip_difference(flips)

    def _flip_difference(self, flips: PackedMarks) -> Difference:
        return Difference(lambda: self._flip(flips), flips.nbytes)

    def _set_geometry(self, geometry: Geometry) -> Difference:
        before, self.geometry = self.geometry, geometry
        self._packed = self._packed and replace(self._packed, geometry=geometry)
        return Difference(lambda: self._set_geometry(before), 0)

    def _set_shown(self, result: Result | None) -> Difference:
        before, self.shown = self.shown, result
        if result and result not in self.results:
            self.results = (*self.results[1 - MAX_RESULTS :], result)
        return Difference(lambda: self._set_shown(before), before.nbytes if before else 0)

    def _set_content(
        self, step: Step, marks: PackedMarks, results: tuple[Result, ...]
    ) -> Difference:
        """Replace the picture, its marks and its results, which only fit that picture."""
        back = Step(self.maps) if step.base else Step((), tuple(map(self._inverse, step.changes)))
        before = back, self.packed_marks, self.results
        maps = attached(step, self.maps).maps
        self.pictures = tuple(map(Picture.with_pixels, self.pictures, maps))
        self.marks, self.geometry, self.results = marks.unpack(), marks.geometry, results
        self._announce_marks(whole_box(self.shape))
        nbytes = bytes_in(back) + before[1].nbytes + sum(each.nbytes for each in before[2])
        return Difference(lambda: self._set_content(*before), nbytes)

    def _inverse(self, change: Change) -> Change:
        values = tuple(pixels[change.rows, change.columns] for pixels in self.maps)
        return Change(change.rows, change.columns, values)

    def _announce_marks(self, box: object) -> None:
        self._packed = None
        self.marks_changed.emit(box)
