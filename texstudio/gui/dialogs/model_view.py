"""Shows what a method learns from the picture, one figure at a time, and exports its arrays."""

from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QDialog, QWidget

from texstudio.files.arrays import ARRAYS_SUFFIX, save_arrays
from texstudio.gui import theme
from texstudio.gui.dialogs import prompts
from texstudio.gui.model.inputs import target_name
from texstudio.gui.model.inspection import Inspection
from texstudio.gui.storage.store import Store
from texstudio.gui.widgets.basic import Chooser, ElidedLabel, button, label, sentence_case
from texstudio.gui.widgets.cards import Card, CardList
from texstudio.gui.widgets.figures import draw_figure
from texstudio.gui.widgets.layout import column, row
from texstudio.project.results import Result
from texstudio.records.findings import Figure, Labels, Model

_THUMBNAIL = QSize(150, 84)
_ERRORS = "Segmentation errors"


def error_maps(result: Result | None) -> Model | None:
    if not (result and isinstance(labels := result.step.finding, Labels)) or labels.errors is None:
        return None
    caption = "How badly this texture’s model fits each pixel. Dark pixels look most like it."
    figures = tuple(
        Figure(f"Error of {target_name(bit)}", caption, "picture", errors)
        for bit, errors in zip(result.textures, labels.errors, strict=True)
    )
    return Model({"errors": labels.errors, "labels": labels.indices}, figures)


class FigurePane(QWidget):
    """A figure, or a message in its place."""

    def __init__(self) -> None:
        super().__init__()
        self.content: Figure | str = ""
        self.setMinimumSize(400, 200)

    def paintEvent(self, event: QPaintEvent) -> None:
        room = QRectF(self.rect()).adjusted(14, 14, -14, -10)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.CANVAS))
            if isinstance(self.content, Figure):
                draw_figure(painter, self.content, room, labelled=True)
            else:
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(room, flags, self.content)


class ModelView(QDialog):
    def __init__(
        self, learning: Inspection, result: Result | None, store: Store, parent: QWidget
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Model")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._learning, self._store, self._errors = learning, store, error_maps(result)
        self._model = Model({})
        titles = {_ERRORS: _ERRORS} if self._errors else {}
        titles |= {name: method.label for name, method in learning.task.methods.items()}
        is_in_use = learning.in_use.method in titles and not self._errors
        self.methods = Chooser("Model")
        self.methods.setMinimumWidth(220)
        self.methods.offer(titles, learning.in_use.method if is_in_use else next(iter(titles)))
        self.methods.activated.connect(self._start)
        self.figures = CardList("Figures", _THUMBNAIL)
        self.figures.setFlow(CardList.Flow.TopToBottom)
        self.figures.setFixedWidth(_THUMBNAIL.width() + 24)
        self.figures.currentRowChanged.connect(self._show_figure)
        self.pane, self.caption = FigurePane(), label(wrap=True)
        self.arrays = ElidedLabel("small")
        self.export, close = button("Export arrays…"), button("Close")
        self.export.clicked.connect(self._export)
        close.clicked.connect(self.reject)
        self._hint = hint = label(role="quiet")
        right = column(self.caption, self.pane, self.arrays, spacing=8)
        right.setStretch(1, 1)
        heading = row(label("Model"), self.methods, 6, hint, None, self.export, close, spacing=10)
        self.setLayout(column(heading, row(self.figures, right), spacing=12, margins=(14,) * 4))
        self.resize(parent.size() * 0.92)
        learning.changed.connect(self._refresh)
        self.finished.connect(learning.cancel)
        self.figures.setFocus()
        self._start()

    def _start(self) -> None:
        self._learning.cancel()
        self._hint.clear()
        if self.methods.currentData() != _ERRORS:
            self._hint.setText("Learned from the source, or else from all outside the mask.")
            self._learning.inspect(self.methods.currentData())
        self._refresh()

    def _refresh(self) -> None:
        step = self._learning.step
        found = self._errors if self.methods.currentData() == _ERRORS else step and step.finding
        if found is not self._model:
            self._model = model = found if isinstance(found, Model) else Model({})
            self.figures.show_cards([_card(figure) for figure in model.figures])
            self.figures.setCurrentRow(0)
            self.export.setEnabled(bool(model.arrays))
            shapes = (f"{name} {np.shape(array)}" for name, array in model.arrays.items())
            self.arrays.setText(",  ".join(shapes))
            self._show_figure(0)

    def _show_figure(self, index: int) -> None:
        step, cards = self._learning.step, self.figures.cards
        for number, card in enumerate(cards):
            card.outline = theme.BRIGHT if number == index else ""
        if 0 <= index < len(self._model.figures):
            self.pane.content = figure = self._model.figures[index]
            self.caption.setText(f"{figure.title}. {figure.caption}")
        else:
            status = sentence_case(step.status) if step else "Starting"
            self.pane.content = self._learning.error or f"{status}…"
            self.caption.clear()
        self.pane.update()

    def _export(self) -> None:
        name = f"{Path(self._store.title).stem}_{self._learning.task.ending}{ARRAYS_SUFFIX}"
        kinds = {"NumPy arrays": (ARRAYS_SUFFIX,)}
        if path := prompts.file_to_write(self, "Export Arrays", self._store.folder / name, kinds):
            self._store.write(path, partial(save_arrays, self._model.arrays))
            self.accept()  # The window says whether the file was saved.


def _card(figure: Figure) -> Card:
    image = QImage(_THUMBNAIL * 2, QImage.Format.Format_RGB32)
    image.fill(QColor(theme.CANVAS))
    with QPainter(image) as painter:
        draw_figure(painter, figure, QRectF(image.rect()), labelled=False)
    return Card(figure.title, " × ".join(map(str, figure.values.shape)), image)
