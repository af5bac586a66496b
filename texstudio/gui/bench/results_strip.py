"""The picture and each result as a thumbnail. A click brings one back."""

from functools import partial

from PySide6.QtCore import QPoint, QSize, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QMenu

from texstudio.gui import theme
from texstudio.gui.bench.comparison import describe_result
from texstudio.gui.display.scenes import scene_of
from texstudio.gui.display.snapshots import thumbnail
from texstudio.gui.model.controller import Controller
from texstudio.gui.model.notices import Notices
from texstudio.gui.model.view import View
from texstudio.gui.widgets.cards import PADDING, Card, CardList
from texstudio.gui.worker import Request, Worker
from texstudio.jobs.sweeps import DEFAULT
from texstudio.project.results import Result

_SIZE = QSize(60, 40)
_CAPTION_WIDTH = 184
_SCROLL_BAR = 10


class ResultsStrip(CardList):
    def __init__(
        self, view: View, controller: Controller, notices: Notices, worker: Worker
    ) -> None:
        super().__init__("Results", _SIZE, _CAPTION_WIDTH)
        self.setFixedHeight(_SIZE.height() + 2 * PADDING + _SCROLL_BAR)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self._view, self._notices, self._worker = view, notices, worker
        self._entries: list[Result | None] = []
        self._images: dict[Result | None, QImage] = {}
        self._requests: dict[Result | None, Request] = {}
        self._drawn_as: object = None
        self._shown: Result | None = None
        self.chosen.connect(lambda index: controller.show(self._entries[index]))
        self.customContextMenuRequested.connect(self._offer_menu)
        view.changed.connect(self._refresh)

    def _refresh(self) -> None:
        document, options = self._view.document, self._view.options
        self._entries = [None, *document.results] if document.results else []
        drawn_as = document.pictures, options.map_index, options.exposure
        for entry in list(self._requests):
            if drawn_as != self._drawn_as or entry not in self._entries:
                self._requests.pop(entry).cancel()
                self._images.pop(entry, None)
        self._drawn_as = drawn_as
        for entry in self._entries:
            if entry not in self._requests:
                size = _SIZE * self.devicePixelRatioF()
                draw = partial(thumbnail, entry, scene_of(self._view, entry), size)
                take = partial(self._take, entry)
                self._requests[entry] = self._worker.call(draw, take, self._notices.fail)
        self.show_cards([self._card(number, entry) for number, entry in enumerate(self._entries)])
        if document.shown is not self._shown and self._entries:
            self.setCurrentRow(self._entries.index(document.shown))
        self._shown = document.shown

    def _take(self, entry: Result | None, image: QImage) -> None:
        self._images[entry] = image
        self._refresh()

    def _card(self, number: int, result: Result | None) -> Card:
        options = self._view.options
        is_reference = options.comparing and result is options.reference
        outline = (
            theme.BRIGHT if result is self._view.document.shown else theme.AMBER * is_reference
        )
        if result is None:
            document = self._view.document
            title = "As kept" if document.retouches else "Original"
            return Card(title, "", self._images.get(None), outline)
        title, preset, *differences = describe_result(result)
        edits = ["Retouched"] if result.retouched else ["A part"] if result.part else []
        return Card(
            title=f"{number}. {title}" + (f", {preset}" if preset != DEFAULT else ""),
            detail=" · ".join([*edits, *differences, result.time_taken]),
            image=self._images.get(result),
            outline=outline,
            tip=result.step.note,
        )

    def _offer_menu(self, place: QPoint) -> None:
        if not (index := self.indexAt(place)).isValid():
            return
        result, view = self._entries[index.row()], self._view
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Compare with This", lambda: view.set(comparing=True, reference=result))
        if result:
            menu.addAction("Remove", lambda: view.document.remove(result))
        menu.popup(self.viewport().mapToGlobal(place))
