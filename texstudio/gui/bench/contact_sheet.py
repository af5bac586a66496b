"""Sweeps one setting or two from the present run. The sheet fills in as the results come."""

import math
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any

from PIL import Image
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QImage, QResizeEvent
from PySide6.QtWidgets import QDialog, QLineEdit, QWidget

from texstudio.errors import InputError
from texstudio.files import save
from texstudio.gui.bench.comparison import Comparison
from texstudio.gui.bench.contents import as_rgba, hole_of
from texstudio.gui.bench.exporting import ask_for_path
from texstudio.gui.display.scenes import scene_of, with_result
from texstudio.gui.display.snapshots import focus_box, thumbnail
from texstudio.gui.display.surface import Scene
from texstudio.gui.model.notices import explain
from texstudio.gui.model.runs.recording import Recording, Recordings
from texstudio.gui.model.tuning import Tuning
from texstudio.gui.storage.store import Store
from texstudio.gui.widgets.basic import Chooser, ElidedLabel, button, label
from texstudio.gui.widgets.cards import CAPTION_HEIGHT, PADDING, Card, CardList
from texstudio.gui.widgets.layout import column, row
from texstudio.gui.worker import Request
from texstudio.jobs.sheets import Tile, draw_sheet, heading, hole_error, outlined
from texstudio.jobs.sweeps import METHOD, PRESET, SEED, Axis, Cell, suggest, sweep
from texstudio.methods.contract import AS_PUBLISHED
from texstudio.project.results import bytes_in
from texstudio.tasks.contract import Takes

_PAPERS = "papers"
_CELL_PIXELS = QSize(640, 640)
_WIDEST_CELL = 1.3
_SECONDS_BETWEEN_PREVIEWS = 0.25
_TIMELINE_BYTES = 2**28
_SHEETS = {"PNG": (".png",), "JPEG": (".jpg", ".jpeg")}


def sweepable(tuning: Tuning) -> dict[str, str]:
    """The label of each setting that can be swept, by its name."""
    task, methods = tuning.task, tuning.task.methods.values()
    papers = sum(AS_PUBLISHED in each.presets for each in methods)
    offered = {
        SEED: "Seed" * (Takes.SEED in task.takes),
        METHOD: "Method, with its defaults" * (len(methods) > 1),
        _PAPERS: "The papers, as published" * (papers > 1),
        PRESET: "Preset" * bool(tuning.method.presets),
    } | {
        name: each.label * (name not in tuning.options or name in task.sweepable)
        for name, each in tuning.parameters.items()
    }
    return {name: text for name, text in offered.items() if text}


class ContactSheet(QDialog):
    def __init__(
        self, tuning: Tuning, comparison: Comparison, store: Store, parent: QWidget
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Contact Sheet")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._recipe, self._comparison, self._store = tuning.recipe, comparison, store
        self._picture = scene_of(comparison.view, None)
        self._requests: list[Request] = []
        self._axes: list[Axis] = []
        self._rows: list[list[Cell]] = []
        self.recordings: dict[int, Recording] = {}
        self.settings = Chooser("What to vary across"), Chooser("What to vary down")
        self.values = QLineEdit(), QLineEdit()
        offered = sweepable(tuning)
        for index, names in enumerate((offered, {"": "Nothing else"} | offered)):
            self.settings[index].setMinimumWidth(200)
            self.settings[index].offer(names, next(iter(names)))
            self.settings[index].activated.connect(partial(self._choose, index))
            self.values[index].setAccessibleName(f"{self.settings[index].accessibleName()}: values")
            self.values[index].editingFinished.connect(self._start)
        self.grid = CardList("Variations", QSize(200, 200))
        self.grid.setWrapping(True)
        self.grid.chosen.connect(self._adopt)
        self.message = ElidedLabel("quiet")
        self.compare, self.export, close = map(button, ("Compare all", "Export sheet…", "Close"))
        self.compare.setToolTip("Adds every result, and shows them side by side with their curves.")
        self.compare.clicked.connect(self._compare)
        self.export.clicked.connect(self._export)
        close.clicked.connect(self.reject)
        (across, down), margins = (
            zip(self.settings, self.values, strict=True),
            (PADDING, 0, PADDING, 0),
        )
        top = row(label("Vary"), *across, 6, label("and"), *down, margins=margins)
        bottom = row(self.message, self.compare, self.export, close, margins=margins)
        bottom.setStretch(0, 1)
        self.setLayout(column(top, self.grid, bottom, spacing=10, margins=(14,) * 4))
        self.resize(parent.size() * 0.92)
        self.finished.connect(self._cancel)
        self.grid.setFocus()
        last = comparison.sweep
        self._choose(0, remembered=last if last and last.name in offered else None)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        """Choose the largest cells that all fit. Two settings make a table, with fixed columns."""
        # Qt wraps the rows as if the scroll bar were showing.
        spare = QSize(self.grid.verticalScrollBar().sizeHint().width() + 8, 4)
        room, count = self.grid.size() - spare, max(len(self.grid.cards), 1)
        sizes = (
            (room.width() // across, room.height() // math.ceil(count / across))
            for across in ([len(self._rows[0])] if len(self._axes) > 1 else range(1, count + 1))
        )
        cell = max(sizes, key=lambda size: min(size[0], size[1] - CAPTION_HEIGHT))
        width, height = (
            max(side - 2 * PADDING, 32) for side in (cell[0], cell[1] - CAPTION_HEIGHT)
        )
        picture = QSize(min(width, int(height * _WIDEST_CELL)), min(width, height))
        self.grid.picture_size = picture
        pitch = cell[0] if len(self._axes) > 1 else picture.width() + 2 * PADDING
        self.grid.setGridSize(QSize(pitch, picture.height() + CAPTION_HEIGHT + 2 * PADDING))

    def _choose(self, index: int, _: int = 0, remembered: Axis | None = None) -> None:
        if remembered:
            self.settings[index].setCurrentIndex(self.settings[index].findData(remembered.name))
        name = self.settings[index].currentData()
        setting = (METHOD, AS_PUBLISHED) if name == _PAPERS else (name, "")
        axis = remembered or (suggest(self._recipe, *setting) if name else Axis("", ()))
        self.values[index].setText(", ".join(axis.values))
        self.values[1].setEnabled(bool(self.settings[1].currentData()))
        self._start()

    def _start(self) -> None:
        typed = zip(self.settings, self.values, strict=True)
        chosen = [Axis.parse(a.currentData(), b.text()) for a, b in typed if a.currentData()]
        axes = [each._replace(name=METHOD) if each.name == _PAPERS else each for each in chosen]
        try:
            rows = sweep(self._recipe, axes, {PRESET: AS_PUBLISHED} if axes != chosen else {})
        except InputError as error:
            self.message.setText(str(error))
            return
        self.message.setText(f"{heading(rows[0][0].recipe, axes)}. Click a result to use it.")
        if rows == self._rows:
            return
        self._cancel()
        self._comparison.sweep, self._axes, self._rows, self.recordings = chosen[0], axes, rows, {}
        cells, runner = [cell for each in rows for cell in each], self._comparison.view.runner
        self._show_cards([Card(cell.title, "Waiting") for cell in cells])
        self._arrange()
        for index, cell in enumerate(cells):
            start = partial(_previews, runner.recorder(cell.recipe), self._picture)
            show, fail = partial(self._show, index), partial(self._fail, index)
            self._requests.append(runner.worker.stream(start, show, fail))

    def _show(self, index: int, update: tuple[Recording, QImage | None]) -> None:
        recording, image = update
        result = recording.latest
        detail = f"{result.step.fraction:.0%}"
        if result.finished:
            share = _TIMELINE_BYTES // len(self.grid.cards)
            fits = bytes_in(*(each.step for each in recording.frames)) <= share
            self.recordings[index] = recording if fits else replace(recording, frames=())
            error = hole_error(with_result(self._picture, result).step, self._picture.map_index)
            detail = " · ".join(filter(None, [error, result.time_taken]))
        self._update(index, detail=detail, image=image, tip=result.step.note)

    def _fail(self, index: int, error: Exception) -> None:
        self._update(index, detail=explain(error))

    def _update(self, index: int, **changes: Any) -> None:
        cards = list(self.grid.cards)
        cards[index] = replace(cards[index], **changes)
        self._show_cards(cards)

    def _show_cards(self, cards: list[Card]) -> None:
        self.grid.show_cards(cards)
        for each in (self.compare, self.export):
            each.setEnabled(bool(self.recordings))

    def _adopt(self, index: int) -> None:
        if recording := self.recordings.get(index):
            self.accept()
            self._comparison.adopt(recording)

    def _compare(self) -> None:
        self.accept()
        self._comparison.compare([each for _, each in sorted(self.recordings.items())])

    def _export(self) -> None:
        tiles = iter(
            Tile(card.title, card.detail.rpartition(" · ")[0], _pillow(card.image))
            if card.image and index in self.recordings
            else Tile(card.title, "not finished", None)
            for index, card in enumerate(self.grid.cards)
        )
        rows = [[next(tiles) for _ in cells] for cells in self._rows]
        result, original = next(iter(self.recordings.values())).latest, None
        if result.is_fill:
            hole = hole_of(result.marks)[focus_box(result, self._picture, 1)]
            image = outlined(_pillow(thumbnail(result, self._picture, _CELL_PIXELS)), hole)
            original = Tile("Original", "", image)
        sheet = draw_sheet(heading(result.recipe, self._axes), rows, original)
        try:
            if path := ask_for_path(self, self._store, "Export Sheet", "sheet", _SHEETS):
                self._store.write(path, partial(save, sheet))
        except InputError as error:
            self.message.setText(str(error))

    def _cancel(self) -> None:
        while self._requests:
            self._requests.pop().cancel()


def _pillow(image: QImage) -> Image.Image:
    return Image.fromarray(as_rgba(image)[..., :3])


def _previews(
    run: Callable[[], Recordings], picture: Scene
) -> Generator[tuple[Recording, QImage | None], None, None]:
    image, drawn_at = None, 0.0
    with closing(run()) as recordings:
        for recording in recordings:
            result = recording.latest
            is_due = result.finished or result.seconds - drawn_at > _SECONDS_BETWEEN_PREVIEWS
            if is_due and result.shows_something:
                image = thumbnail(result, with_result(picture, result), _CELL_PIXELS)
                drawn_at = result.seconds
            yield recording, image
