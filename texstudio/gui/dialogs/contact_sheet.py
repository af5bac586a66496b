"""Variations of the present run, side by side. The sheet fills in as they compute."""

import math
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QImage, QResizeEvent
from PySide6.QtWidgets import QDialog, QWidget

from texstudio.gui.display.scenes import scene_of, with_result
from texstudio.gui.display.snapshots import thumbnail
from texstudio.gui.display.surface import Scene
from texstudio.gui.model.notices import explain
from texstudio.gui.model.recording import Recording, record
from texstudio.gui.model.results import Result
from texstudio.gui.model.studio import Studio
from texstudio.gui.model.sweeps import sweeps
from texstudio.gui.panels.cards import CAPTION_HEIGHT, PADDING, Card, CardList
from texstudio.gui.panels.results_strip import time_taken
from texstudio.gui.panels.widgets import Chooser, button, column, label, row
from texstudio.gui.worker import Errand

_CELL_PIXELS = QSize(640, 640)
_WIDEST_CELL = 1.3
_SECONDS_BETWEEN_PREVIEWS = 0.25


class ContactSheet(QDialog):
    def __init__(self, studio: Studio, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Contact Sheet")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._studio = studio
        self._sweeps = sweeps(studio.tuning)
        self._errands: list[Errand] = []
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
        heading = row(
            label("Vary"),
            self.sweep,
            6,
            label("Click a cell to adopt it with its settings.", "quiet"),
            None,
            close,
            spacing=10,
            margins=(PADDING, 0, PADDING, 0),
        )
        self.setLayout(column(heading, self.grid, spacing=10, margins=(14, 14, 14, 8)))
        self.resize(parent.size() * 0.92)
        self.finished.connect(self._cancel)
        self.grid.setFocus()
        self._start()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        """The largest cells that all fit, a little wider than high if that fills the row."""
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
        studio, document = self._studio, self._studio.document
        cells = self._sweeps[self.sweep.currentData()]()
        self.results = {}
        self.grid.show_cards([Card(cell.title, "Waiting") for cell in cells])
        self._arrange()
        for index, cell in enumerate(cells):
            run = partial(
                record, cell.recipe, document.maps, document.packed_marks, studio.runner.models
            )
            start = partial(_previews, run, scene_of(studio, None))
            errand = studio.runner.worker.stream(
                start, partial(self._show, index), partial(self._fail, index)
            )
            self._errands.append(errand)

    def _show(self, index: int, news: tuple[Result, QImage | None]) -> None:
        result, image = news
        if result.finished:
            self.results[index] = result
        detail = time_taken(result) if result.finished else f"{result.step.fraction:.0%}"
        self._update(index, detail=detail, image=image, more=result.step.note)

    def _fail(self, index: int, error: Exception) -> None:
        self._update(index, detail=explain(error))

    def _update(self, index: int, **changes: Any) -> None:
        cards = list(self.grid.cards)
        cards[index] = replace(cards[index], **changes)
        self.grid.show_cards(cards)

    def _adopt(self, index: int) -> None:
        if result := self.results.get(index):
            self.accept()
            self._studio.adopt(result)

    def _cancel(self) -> None:
        while self._errands:
            self._errands.pop().cancel()


def _previews(
    run: Callable[[], Generator[Recording, None, None]], picture: Scene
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
