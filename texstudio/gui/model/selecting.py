"""Finds the objects that the user points at, one after another on a worker."""

from collections import deque
from collections.abc import Callable, Generator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QPointF, Signal
from PySide6.QtGui import QPainterPath

from texstudio.analysis.objects.sam import Sam
from texstudio.analysis.objects.weights import BY_COLOUR, load_network
from texstudio.errors import InputError
from texstudio.gui.model.document import Document
from texstudio.gui.model.healer import Healer
from texstudio.gui.model.notices import Notices
from texstudio.gui.worker import Request, Worker
from texstudio.numerics.stamps import Stamp, everywhere, union
from texstudio.project.marks import MarkPlane, masks_of, with_mask
from texstudio.records.marks import AVOID, MASK, PackedMarks
from texstudio.records.picture import Picture
from texstudio.records.retouch import Retouch

if TYPE_CHECKING:
    from texstudio.analysis.objects.selection import Selector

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
        self._waiting: deque[Pick] = deque()
        self._request: Request | None = None
        self._selector: Selector | None = None
        self._selector_is_for: object = None
        self._weights: Path | None = None
        document.opened.connect(partial(setattr, self, "_selector", None))

    @property
    def outlines(self) -> list[QPainterPath]:
        return [pick.outline for pick in self._waiting]

    def prepare(self, weights: Path | None) -> None:
        """Load the network while the user aims. A fault is reported when it is needed."""
        self.worker.call(partial(_load, weights), lambda _: None, lambda _: None)

    def add(self, pick: Pick) -> None:
        self._weights = self.find_weights()
        self._waiting.append(pick)
        self._go_on()

    def finish(self) -> None:
        if self._waiting:
            self.worker.finish()

    def cancel_last(self) -> bool:
        """Drop the latest gesture that is still being worked on. Return whether there was one."""
        if not self._waiting:
            return False
        self._waiting.pop()
        if self._request and not self._waiting:
            self._request.cancel()
            self._request = None
        self.changed.emit()
        return True

    def cancel(self) -> None:
        while self.cancel_last():
            pass

    def shut_down(self) -> None:
        self.cancel()
        self.worker.shut_down()
        self.downloader.shut_down()

    def _go_on(self) -> None:
        if self._waiting and not self._request:
            pick, document = self._waiting[0], self._document
            state = document.revision, self._weights
            start = partial(self._search, pick, document.pictures[0], document.packed_marks, state)
            self._request = self.worker.stream(start, self._show, self._conclude, self._conclude)
        self.changed.emit()

    def _search(
        self, pick: Pick, picture: Picture, marks: PackedMarks, state: object
    ) -> Generator[QPainterPath, None, None]:
        """This runs on the worker. The selector is kept, since it remembers what it has seen."""
        from texstudio.analysis.objects.selection import NO_OBJECT, Selector

        network, pick.note = _load(self._weights)
        if not (selector := self._selector) or self._selector_is_for != state:
            selector = self._selector = Selector(picture, network, _LARGEST_CLICK)
            self._selector_is_for = state
        mask = None if pick.retouch else masks_of(marks, [pick.bit]).get(pick.bit)
        selected = None if mask is None else everywhere(mask).trimmed()
        misses, found = selector.misses, union([])
        search = selector.deselect if pick.subtract else selector.select
        for found in search(pick.mark, selected):
            yield _outline(found)
        if selector.misses > misses:
            pick.note = NO_OBJECT
            return
        if pick.retouch:
            pick.retouch = _removing(pick.retouch, found, union(selector.neighbours(found)))
        pick.found = found

    def _show(self, outline: QPainterPath) -> None:
        self._waiting[0].outline = outline
        self.changed.emit()

    def _conclude(self, error: Exception | None = None) -> None:
        pick, self._request = self._waiting.popleft(), None
        if error:
            self._notices.fail(error)
        elif pick.found and pick.retouch:
            self._healer.add(pick.retouch)
        elif pick.found:
            self._paint(pick.found, **{"remove" if pick.subtract else "add": pick.bit})
        if pick.note and not error:
            self._notices.hint(pick.note)
        self._go_on()

    def _paint(self, found: Stamp, **bits: int) -> None:
        if self._document.is_painting:  # A stroke that the user has begun since must go on.
            self._document.paint([found], **bits)
        else:
            with self._document.editing("select"):
                self._document.paint([found], **bits)


def _load(weights: Path | None) -> tuple[Sam | None, str]:
    """Return the network, or None and a note that says why not."""
    import texstudio.analysis.objects.selection  # noqa: F401  (OpenCV is slow to load too)

    try:
        if weights:
            return load_network(weights), ""
    except InputError as error:
        return None, f"{BY_COLOUR} {error}"
    return None, f"{BY_COLOUR} The Mask menu can get it."


def _outline(stamp: Stamp) -> QPainterPath:
    import cv2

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
