"""Fills the Heal brush's strokes one after another, and applies each to the picture."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from texstudio.gui.model.document import Document
from texstudio.gui.model.notices import Notices
from texstudio.gui.model.pictures import SpareCopy
from texstudio.gui.worker import Request, Worker
from texstudio.numerics.arrays import Array, Shape
from texstudio.numerics.regions import bounding_box, box_shape
from texstudio.project.inputs import inputs_for
from texstudio.project.marks import MarkPlane
from texstudio.project.shapes import Stamp
from texstudio.records.marks import MASK, PackedMarks, tile_box
from texstudio.records.picture import Picture
from texstudio.records.recipe import Recipe
from texstudio.records.step import Step, Steps
from texstudio.tasks.run import run

_LARGEST_FLAT_SPOT = 48
"""Perspective does not show across a spot this small, so no time goes on looking for it."""


@dataclass(eq=False)
class _HealStroke:
    plane: MarkPlane
    recipe: Recipe
    offset: Shape | None
    step: Step | None = None


class Healer(QObject):
    """Its strokes are held apart from the document's mask, which healing leaves as it is."""

    changed = Signal()
    marks_changed = Signal(object)
    """Carries the box in which a stroke has appeared or gone."""

    def __init__(self, document: Document, notices: Notices) -> None:
        super().__init__(document)
        self.worker = Worker(self)
        self._document, self._notices = document, notices
        self._drawing: _HealStroke | None = None
        self._waiting: deque[_HealStroke] = deque()
        self._request: Request | None = None
        self._blank: MarkPlane | None = None
        """A plane to use again, since a new one of a large photo's size is slow to get."""

    @property
    def is_busy(self) -> bool:
        return bool(self._waiting)

    @property
    def planes(self) -> list[Array]:
        """The marks of each stroke that is not healed yet."""
        return [each.plane.bits for each in (self._drawing, *self._waiting) if each]

    def begin(self, recipe: Recipe, offset: Shape | None) -> None:
        self._document.prepare_to_patch()
        plane, self._blank, shape = self._blank, None, self._document.shape
        if not plane or plane.bits.shape != shape:
            plane = MarkPlane(PackedMarks(shape, {}))
        self._drawing = _HealStroke(plane, recipe, offset)

    def paint(self, stamps: Iterable[Stamp]) -> None:
        if self._drawing:
            for stamp in stamps:
                self._drawing.plane.paint(stamp, add=MASK)
                self.marks_changed.emit(stamp.box)

    def end(self) -> None:
        stroke, self._drawing = self._drawing, None
        if stroke and stroke.plane.packed.tiles:
            self._waiting.append(stroke)
            self._go_on()
            self.changed.emit()

    def finish(self) -> None:
        """Wait for the finished strokes to be healed, and drop one that is being drawn."""
        stroke, self._drawing = self._drawing, None
        self._clear(stroke)
        if self.is_busy:
            self.worker.finish()

    def cancel_last(self) -> bool:
        """Drop the latest stroke that is not healed yet, and return whether there was one."""
        stroke, self._drawing = self._drawing, None
        if not stroke and self._waiting:
            stroke = self._waiting.pop()
        if self._request and not self._waiting:
            self._request.cancel()
            self._request = None
        self._clear(stroke)
        self.changed.emit()
        return stroke is not None

    def cancel(self) -> None:
        while self.cancel_last():
            pass

    def _go_on(self) -> None:
        if self._waiting and not self._request:
            stroke, document = self._waiting[0], self._document
            start = partial(_heal, stroke, document.pictures, document.packed_marks, document.spare)
            take = partial(setattr, stroke, "step")
            self._request = self.worker.stream(start, take, self._conclude, self._conclude)

    def _conclude(self, error: Exception | None = None) -> None:
        stroke, self._request = self._waiting.popleft(), None
        if error:
            self._notices.fail(error)
            self.changed.emit()
        elif stroke.step:
            self._document.patch("heal", stroke.step.changes)
        self._clear(stroke)
        self._blank = stroke.plane
        self._blank.restore(PackedMarks(stroke.plane.packed.shape, {}))
        self._go_on()

    def _clear(self, stroke: _HealStroke | None) -> None:
        for corner in stroke.plane.packed.tiles if stroke else ():
            self.marks_changed.emit(tile_box(corner, self._document.shape))


def _heal(
    stroke: _HealStroke, pictures: tuple[Picture, ...], marks: PackedMarks, spare: SpareCopy
) -> Steps:
    """The source and the plane apply to every stroke, but guides were drawn for the mask."""
    inputs = inputs_for(stroke.recipe.task, pictures, marks)
    hole = stroke.plane.bits.view(bool)  # MASK is 1, so this needs no copy.
    plane = inputs.plane
    if isinstance(plane, str) and max(box_shape(bounding_box(hole))) <= _LARGEST_FLAT_SPOT:
        plane = None
    inputs = replace(inputs, mask=hole, plane=plane, guides=(), offset=stroke.offset)
    yield from run(stroke.recipe, inputs)
    spare.wait()  # Otherwise the UI thread would wait for it, when strokes come quickly.
