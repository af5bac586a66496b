"""What a document holds, and the reversible changes that its edits are made of."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal

from texstudio.files import Picture
from texstudio.files.project.contents import MAX_RESULTS, Contents
from texstudio.numerics.arrays import Array, Box, Shape
from texstudio.project.history import Difference, History
from texstudio.project.marks import MarkPlane, differing
from texstudio.project.results import Result, attached
from texstudio.project.stack import Revision, Stack
from texstudio.records.marks import PackedMarks
from texstudio.records.recipe import Recipe
from texstudio.records.retouch import Retouch
from texstudio.records.step import Step

NOTHING = Contents((), (), PackedMarks((0, 0), {}))


@dataclass
class Stroke:
    label: str
    marks_before: PackedMarks
    differences: list[Difference] = field(default_factory=list)
    last_trim: Result | None = None
    has_retouched: bool = False


class MaskEdit(NamedTuple):
    key: object
    """The key of the retouch whose marks stand in for the document's."""
    marks_before: PackedMarks


class DocumentState(QObject):
    """Marks and pictures change in place. Other threads take packed marks, and the stack's base."""

    opened = Signal()
    changed = Signal()
    """The picture, the results, the result shown or the undo history has changed."""
    marks_changed = Signal(object)
    """Carries the box that has been painted."""
    tiles_changed = Signal(object)
    """Carries the corners of the tiles of marks that undo or a result has replaced."""
    trimmed = Signal()
    """A stroke in progress has changed a retouch, or the fill that is shown."""
    painted = Signal()
    """A stroke or another edit of the marks has ended."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._plane = MarkPlane(NOTHING.marks)
        self.open(NOTHING)

    def open(self, project: Contents, *, is_next_frame: bool = False) -> None:
        """The next frame of a sequence keeps the view and the tool as they are."""
        stale = differing(self._plane.packed, project.marks) if is_next_frame else []
        self.names = project.names
        self.stack = Stack(project.pictures, project.retouches)
        self.originals = project.pictures
        self._plane, self.linked = MarkPlane(project.marks), project.marks.linked
        # Wrapping is a way to work and not a mark, so undo and results leave it as it is.
        self.geometry = replace(project.marks.geometry, wrap=False)
        self.wraps = project.marks.geometry.wrap
        self.detection = project.detection
        self._selected: object = None
        self._mask_edit: MaskEdit | None = None
        self.results = tuple(Result(**vars(each)) for each in project.results)
        self.shown = None if project.shown is None else self.results[project.shown]
        self.history = History()
        self._saved_at: object = self.history.position
        self._stroke: Stroke | None = None
        self._packed: PackedMarks | None = project.marks
        if is_next_frame:
            self.tiles_changed.emit(stale)
        else:
            self.opened.emit()
        self.changed.emit()

    def project(self, recipe: Recipe) -> Contents:
        """A snapshot that another thread may save."""
        results = [result for result in self.results if result.has_pixels]
        shown = results.index(self.shown) if self.shown in results else None
        saved = tuple(result.saved for result in results)
        base, marks = self.stack.base, self.packed_marks
        return Contents(
            self.names, base, marks, recipe, saved, shown, self.retouches, self.detection
        )

    @property
    def is_open(self) -> bool:
        return bool(self.pictures)

    @property
    def pictures(self) -> tuple[Picture, ...]:
        """The maps with the retouches on them."""
        return self.stack.pictures

    @property
    def maps(self) -> tuple[Array, ...]:
        return self.stack.maps

    @property
    def revision(self) -> Revision:
        return self.stack.revision

    @property
    def retouches(self) -> tuple[Retouch, ...]:
        return self.stack.retouches

    @property
    def marks(self) -> Array:
        return self._plane.bits

    @property
    def shape(self) -> Shape:
        return self.marks.shape[0], self.marks.shape[1]

    @property
    def packed_marks(self) -> PackedMarks:
        if self._packed is None:
            geometry = replace(self.geometry, wrap=self.wraps)
            self._packed = replace(self._plane.packed, geometry=geometry, linked=self.linked)
        return self._packed

    @property
    def is_modified(self) -> bool:
        return self._saved_at is not self.history.position

    def set_saved_at(self, position: object) -> None:
        """Record the history position that is on disk, or None if no state is."""
        self._saved_at = position
        self.changed.emit()

    def has(self, bits: int) -> bool:
        return self._plane.has(bits)

    def step_of(self, result: Result | None) -> Step:
        return attached(result.step, self.maps) if result else Step(self.maps)

    @property
    def selected(self) -> Retouch | None:
        return self.find(self._selected)

    @property
    def being_edited(self) -> Retouch | None:
        """The retouch whose mask is on the canvas."""
        return self._mask_edit and self.find(self._mask_edit.key)

    def find(self, key: object) -> Retouch | None:
        return next((each for each in reversed(self.retouches) if each.key is key), None)

    # Each of these makes one change, and returns the Difference that reverts it.

    def _set_marks(self, marks: PackedMarks) -> Difference:
        before, self._packed = self._plane.packed, None
        self.tiles_changed.emit(self._plane.restore(marks))
        return self._back_to(before)

    def _back_to(self, marks: PackedMarks) -> Difference:
        changed = differing(marks, self._plane.packed)
        nbytes = sum(len(marks.tiles.get(corner, b"")) for corner in changed)
        return Difference(lambda: self._set_marks(marks), nbytes)

    def _set(self, **values: Any) -> Difference:
        """Set plain attributes, such as the geometry or the results."""
        before = {name: getattr(self, name) for name in values}
        vars(self).update(values)
        if values.keys() & {"geometry", "linked"}:
            self._packed = None
        return Difference(lambda: self._set(**before), _nbytes(*before.values()))

    def _set_shown(self, result: Result | None) -> Difference:
        before, self.shown = self.shown, result
        if result and result not in self.results:
            self.results = (*self.results[1 - MAX_RESULTS :], result)
        return Difference(lambda: self._set_shown(before), _nbytes(before))

    def _swap_shown(self, result: Result | None) -> Difference:
        """Like ``_set_shown``, but a trimmed fill leaves the results when it is replaced."""
        before = self.shown
        if before and before.retouched:
            self.results = tuple(each for each in self.results if each is not before)
        return Difference(lambda: self._swap_shown(before), self._set_shown(result).nbytes)

    def _set_retouches(
        self, retouches: Sequence[Retouch], boxes: Iterable[Box] | None = None
    ) -> Difference:
        before, kept = self.retouches, {id(each.changes) for each in retouches}
        self.stack.set(retouches, boxes)
        nbytes = sum(each.nbytes for each in before if id(each.changes) not in kept)
        return Difference(lambda: self._set_retouches(before), nbytes)

    def _set_content(
        self,
        base: tuple[Picture, ...],
        retouches: tuple[Retouch, ...],
        marks: PackedMarks | None = None,
    ) -> Difference:
        """Replace the picture. One of another size takes ``marks``, or none."""
        before = self.stack.base, self.retouches, self._plane.packed
        self.stack = Stack(base, retouches)
        if (shape := self.stack.shape) != self.shape:
            self._plane, self._packed = MarkPlane(marks or PackedMarks(shape, {})), None
            self.tiles_changed.emit([])
        return Difference(lambda: self._set_content(*before), _nbytes(*before))


def _nbytes(*values: Any) -> int:
    """The memory that undo spends on holding ``values``."""
    sized = (each.pixels if isinstance(each, Picture) else each for each in values)
    return sum(
        _nbytes(*each) if isinstance(each, tuple) else getattr(each, "nbytes", 0) for each in sized
    )
