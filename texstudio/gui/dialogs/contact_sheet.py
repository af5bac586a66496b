"""Variations of the present run, side by side. The sheet fills in as they compute."""

import math
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QImage, QResizeEvent
from PySide6.QtWidgets import QDialog, QWidget

from texstudio.gui.display.scenes import scene_of, with_result
from texstudio.gui.display.snapshots import thumbnail
from texstudio.gui.display.surface import Scene
from texstudio.gui.model.notices import explain
from texstudio.gui.model.recording import Recordings
from texstudio.gui.model.sweeps import sweeps
from texstudio.gui.model.tuning import Tuning
from texstudio.gui.model.view import View
from texstudio.gui.widgets.basic import Chooser, button, label
from texstudio.gui.widgets.cards import CAPTION_HEIGHT, PADDING, Card, CardList
from texstudio.gui.widgets.layout import column, row
from texstudio.gui.worker import Request
from texstudio.project.results import Result

_CELL_PIXELS = QSize(640, 640)
_WIDEST_CELL = 1.3
_SECONDS_BETWEEN_PREVIEWS = 0.25


class ContactSheet(QDialog):
    chosen = Signal(object)

    def __init__(self, tuning: Tuning, view: View, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Contact Sheet")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._view = view
        self._sweeps = sweeps(tuning)
        self._requests: list[Request] = []
        self.results: dict[int, Result] = {}
        self.sweep = Chooser("What to vary")
        self.sweep.setMinimumWidth(220)
        self.sweep.offer({title: title for title in self._sweeps}, next(iter(self._sweeps)))
        self.sweep.activated.connect(self._start)
        self.grid = CardList("Variations", QSize(200, 200))
        self.grid.setWrapping(True)
        self.grid.chosen.connect(self._adopt)
        close = button("Close")
        close.clicked.connect(self.reject)
        hint = label("Click a result to use it and its settings.", "quiet")
        heading = row(label("Vary"), self.sweep, 6, hint, None, close, spacing=10)
        heading.setContentsMargins(PADDING, 0, PADDING, 0)
        self.setLayout(column(heading, self.grid, spacing=10, margins=(14, 14, 14, 8)))
        self.resize(parent.size() * 0.92)
        self.finished.connect(self._cancel)
        self.grid.setFocus()
        self._start()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        """Choose the largest cells that all fit, a little wider than high if there is room."""
        # Qt wraps the rows as if the scroll bar were showing.
        spare = QSize(self.grid.verticalScrollBar().sizeHint().width() + 8, 4)
        room, count = self.grid.size() - spare, max(len(self.grid.cards), 1)
        sizes = (
            (room.width() // across, room.height() // math.ceil(count / across) - CAPTION_HEIGHT)
            for across in range(1, count + 1)
        )
        width, height = (max(side - 2 * PADDING, 64) for side in max(sizes, key=min))
        self.grid.picture_size = QSize(min(width, int(height * _WIDEST_CELL)), min(width, height))
        self.grid.doItemsLayout()

    def _start(self) -> None:
        self._cancel()
        runner = self._view.runner
        cells = self._sweeps[self.sweep.currentData()]()
        self.results = {}
        self.grid.show_cards([Card(cell.title, "Waiting") for cell in cells])
        self._arrange()
        for index, cell in enumerate(cells):
            start = partial(_previews, runner.recorder(cell.recipe), scene_of(self._view, None))
            show, fail = partial(self._show, index), partial(self._fail, index)
            self._requests.append(runner.worker.stream(start, show, fail))

    def _show(self, index: int, update: tuple[Result, QImage | None]) -> None:
        result, image = update
        if result.finished:
            self.results[index] = result
        detail = result.time_taken if result.finished else f"{result.step.fraction:.0%}"
        self._update(index, detail=detail, image=image, tip=result.step.note)

    def _fail(self, index: int, error: Exception) -> None:
        self._update(index, detail=explain(error))

    def _update(self, index: int, **changes: Any) -> None:
        cards = list(self.grid.cards)
        cards[index] = replace(cards[index], **changes)
        self.grid.show_cards(cards)

    def _adopt(self, index: int) -> None:
        if result := self.results.get(index):
            self.accept()
            self.chosen.emit(result)

    def _cancel(self) -> None:
        while self._requests:
            self._requests.pop().cancel()


def _previews(
    run: Callable[[], Recordings], picture: Scene
) -> Generator[tuple[Result, QImage | None], None, None]:
    image, drawn_at = None, 0.0
    with closing(run()) as recordings:
        for recording in recordings:
            result = recording.latest
            is_due = result.finished or result.seconds - drawn_at > _SECONDS_BETWEEN_PREVIEWS
            if is_due and result.shows_something:
                image = thumbnail(result, with_result(picture, result), _CELL_PIXELS)
                drawn_at = result.seconds
            yield result, image
