"""Makes retouches one after another on a worker: heals, moves, and those that are run again."""

from collections import deque
from collections.abc import Generator, Iterable
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Signal

from texstudio.gui.model.document import Document
from texstudio.gui.model.notices import Notices
from texstudio.gui.worker import Request, Worker
from texstudio.numerics.arrays import Array, Box
from texstudio.numerics.regions import box_shape
from texstudio.project.marks import MarkPlane, with_mask
from texstudio.project.retouching import carry_out
from texstudio.project.shapes import Stamp
from texstudio.project.stack import Stack
from texstudio.records.marks import MASK, Bits, PackedMarks, tile_box
from texstudio.records.picture import Picture
from texstudio.records.retouch import Retouch


class Healer(QObject):
    """Its strokes are held apart from the document's mask, which healing leaves as it is."""

    changed = Signal()
    marks_changed = Signal(object)
    """Carries the box in which a stroke has appeared or gone."""

    def __init__(self, document: Document, notices: Notices) -> None:
        super().__init__(document)
        self.worker = Worker(self)
        self._document, self._notices = document, notices
        self._drawing: Retouch | None = None
        self._stroke = MarkPlane(PackedMarks((0, 0), {}))
        self._waiting: deque[Retouch] = deque()
        self._request: Request | None = None
        self._made: Retouch | None = None

    @property
    def is_busy(self) -> bool:
        return bool(self._waiting)

    def latest(self, retouch: Retouch) -> Retouch:
        """The version of a retouch that is waiting to be made, or else the retouch itself."""
        return next((each for each in reversed(self._waiting) if each.key is retouch.key), retouch)

    def mask_in(self, box: Box) -> Array:
        """The marks of the strokes that are not healed yet."""
        marks = self._stroke.bits[box].copy() if self._drawing else np.zeros(box_shape(box), Bits)
        for retouch in self._waiting:
            if not retouch.changes:
                marks |= retouch.marks.unpack(box)
        return marks & MASK

    def begin(self, retouch: Retouch) -> None:
        """Start a stroke, which will be the mask of ``retouch``."""
        self._drop_stroke()
        self._drawing, self._stroke = retouch, MarkPlane(PackedMarks(self._document.shape, {}))

    def paint(self, stamps: Iterable[Stamp], bit: int = MASK) -> None:
        for stamp in stamps if self._drawing else ():
            self._stroke.paint(stamp, add=bit)
            self.marks_changed.emit(stamp.box)

    def end(self) -> None:
        if self._drawing and self._stroke.has(MASK):
            marks = with_mask(self._drawing.marks, self._stroke.packed)
            self.add(replace(self._drawing, marks=marks))
        self._drop_stroke()

    def add(self, retouch: Retouch) -> None:
        """Queue a new retouch, or a new version of one that the document has."""
        # A version that has not been started is overtaken by the next.
        if len(self._waiting) > 1 and self._waiting[-1].key is retouch.key:
            self._waiting.pop()
        self._waiting.append(retouch)
        self._go_on()
        self.changed.emit()

    def finish(self) -> None:
        """Wait for the finished strokes to be healed, and drop one that is being drawn."""
        self._drop_stroke()
        if self.is_busy:
            self.worker.finish()

    def cancel_last(self) -> bool:
        """Drop the latest stroke that is not healed yet, and return whether there was one."""
        had_one = bool(self._drawing or self._waiting)
        if self._waiting and not self._drawing:
            self._repaint(self._waiting.pop().marks)
        self._drop_stroke()
        if self._request and not self._waiting:
            self._request.cancel()
            self._request = None
        self.changed.emit()
        return had_one

    def cancel(self) -> None:
        while self.cancel_last():
            pass

    def _drop_stroke(self) -> None:
        self._drawing, painted = None, self._stroke.packed
        self._stroke = MarkPlane(PackedMarks((0, 0), {}))
        self._repaint(painted)

    def _go_on(self) -> None:
        if self._waiting and not self._request:
            retouch, stack = self._waiting[0], self._document.stack
            start = partial(carry_out, retouch, stack.pictures)
            if old := self._document.find(retouch.key):
                below = stack.retouches[: stack.retouches.index(old)]
                start = partial(_carry_out_above, retouch, stack.base, below)
            take = partial(setattr, self, "_made")
            self._request = self.worker.stream(start, take, self._conclude, self._conclude)

    def _conclude(self, error: Exception | None = None) -> None:
        retouch, self._request = self._waiting.popleft(), None
        if not error and self._made and self._made.changes:
            self._document.put(retouch.name.lower(), self._made)  # This refreshes the window too.
        else:
            self.changed.emit()
        if error:
            self._notices.fail(error)
        self._repaint(retouch.marks)
        self._go_on()

    def _repaint(self, marks: PackedMarks) -> None:
        for corner in marks.tiles if marks.shape == self._document.shape else ():
            self.marks_changed.emit(tile_box(corner, marks.shape))


def _carry_out_above(
    retouch: Retouch, base: tuple[Picture, ...], below: tuple[Retouch, ...]
) -> Generator[Retouch, None, None]:
    """A retouch that is run again sees only those under it."""
    return carry_out(retouch, Stack(base, below).pictures)
