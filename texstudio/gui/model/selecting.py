"""Finds the objects that the user points at, one after another on a worker."""

from collections.abc import Callable, Generator
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from pathlib import Path

from PySide6.QtCore import QObject, QPointF, Signal
from PySide6.QtGui import QPainterPath

from texstudio.analysis.objects.selection import NO_OBJECT, Selector
from texstudio.analysis.objects.weights import BY_COLOUR, load_network
from texstudio.errors import InputError
from texstudio.gui.model.document import Document
from texstudio.gui.model.healer import Healer
from texstudio.gui.model.notices import Notices
from texstudio.gui.worker import Request, Worker
from texstudio.numerics import opencv as cv2
from texstudio.numerics.stamps import Stamp, everywhere
from texstudio.project.marks import MarkPlane, masks_of, with_mask
from texstudio.records.marks import AVOID, MASK, PackedMarks
from texstudio.records.picture import Picture
from texstudio.records.retouch import Retouch

_LARGEST_CLICK = 4


@dataclass(eq=False)
class Pick:
    """A gesture on an object, and what is to be done with the object."""

    mark: Stamp
    outline: QPainterPath
    """What the canvas shows meanwhile: the gesture at first, and then the object so far."""
    bit: int = MASK
    subtract: bool = False
    retouch: Retouch | None = None
    """If this is given, the object becomes its mask, and the document's marks are left alone."""
    found: Stamp | None = None
    note: str = ""


class Selecting(QObject):
    changed = Signal()

    def __init__(self, document: Document, healer: Healer, notices: Notices) -> None:
        super().__init__(document)
        self.worker, self.downloader = Worker(self), Worker(self)
        self.find_weights: Callable[[], Path | None] = lambda: None
        """Returns the network's file, or None to go by colour. It may ask the user."""
        self._document, self._healer, self._notices = document, healer, notices
        self._waiting: dict[Pick, Request] = {}
        # The selector remembers what the network has seen, for as long as the picture is the same.
        self._selector = lru_cache(1)(Selector)
        document.opened.connect(self._selector.cache_clear)

    @property
    def is_busy(self) -> bool:
        return bool(self._waiting)

    @property
    def outlines(self) -> list[QPainterPath]:
        return [pick.outline for pick in self._waiting]

    def add(self, pick: Pick) -> None:
        weights, document = self.find_weights(), self._document
        if pick.subtract:
            self.finish()
        start = partial(self._search, pick, document.pictures[0], document.packed_marks, weights)
        end = partial(self._conclude, pick)
        self._waiting[pick] = self.worker.stream(start, lambda _: self.changed.emit(), end, end)
        self.changed.emit()

    def finish(self) -> None:
        if self._waiting:
            self.worker.finish()

    def cancel_last(self) -> bool:
        """Drop the latest gesture that is still being worked on. Return whether there was one."""
        if had_one := self.is_busy:
            self._waiting.popitem()[1].cancel()
            self.changed.emit()
        return had_one

    def cancel(self) -> None:
        while self.cancel_last():
            pass

    def shut_down(self) -> None:
        self.worker.shut_down()
        self.downloader.shut_down()

    def _search(
        self, pick: Pick, picture: Picture, marks: PackedMarks, weights: Path | None
    ) -> Generator[None, None, None]:
        try:
            network = load_network(weights) if weights else None
            pick.note = "" if network else f"{BY_COLOUR} The Mask menu can get it."
        except InputError as error:
            network, pick.note = None, f"{BY_COLOUR} {error}"
        selector = self._selector(picture, network, _LARGEST_CLICK)
        mask = None if pick.retouch else masks_of(marks, [pick.bit]).get(pick.bit)
        search = selector.deselect if pick.subtract else selector.select
        for found in search(pick.mark, None if mask is None else everywhere(mask).trimmed()):
            pick.found, pick.outline = found, _outline(found)
            yield
        if pick.found and selector.has_missed:
            pick.found, pick.note = None, NO_OBJECT
        if pick.found and pick.retouch:
            pick.retouch = _removing(pick.retouch, pick.found, selector.neighbours(pick.found))

    def _conclude(self, pick: Pick, error: Exception | None = None) -> None:
        del self._waiting[pick]
        document = self._document
        if error:
            self._notices.fail(error)
        elif pick.found and pick.retouch:
            self._healer.add(pick.retouch)
        elif pick.found:
            # A stroke that the user has begun meanwhile must go on.
            with nullcontext() if document.is_painting else document.editing("select"):
                document.paint([pick.found], **{"remove" if pick.subtract else "add": pick.bit})
        if pick.note and not error:
            self._notices.hint(pick.note)
        self.changed.emit()


def _outline(stamp: Stamp) -> QPainterPath:
    path, pixels = QPainterPath(), stamp.covered.view("u1")
    for contour in cv2.findContours(pixels, cv2.RETR_LIST, cv2.CHAIN_APPROX_TC89_KCOS)[0]:
        path.addPolygon([QPointF(*point) for point in contour.reshape(-1, 2).tolist()])
        path.closeSubpath()
    return path.translated(stamp.box[1].start + 0.5, stamp.box[0].start + 0.5)


def _removing(retouch: Retouch, found: Stamp, neighbours: Stamp) -> Retouch:
    marks = MarkPlane(with_mask(retouch.marks, PackedMarks(retouch.marks.shape, {})))
    marks.paint(neighbours, add=AVOID)
    marks.paint(found, add=MASK)
    return replace(retouch, marks=replace(retouch.marks, tiles=marks.packed.tiles))
