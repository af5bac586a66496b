"""Shows what a method learns from the picture, and exports its figures and arrays."""

from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from texstudio.files.arrays import ARRAYS_SUFFIX, save_arrays
from texstudio.gui.bench.exporting import ask_for_path, export_figure
from texstudio.gui.bench.panels import Arrangement, Panel, panel_of
from texstudio.gui.model.inputs import target_name
from texstudio.gui.model.runs.inspection import Inspection
from texstudio.gui.storage.store import Store
from texstudio.gui.widgets.basic import Chooser, ElidedLabel, button, label, sentence_case
from texstudio.gui.widgets.layout import column, row
from texstudio.project.results import Result
from texstudio.records.findings import Figure, Labels, Model

_ERRORS = "Segmentation errors"
_SOURCE = "Learned from the source, or else from all outside the mask."


def error_maps(result: Result | None) -> Model | None:
    if not (result and isinstance(labels := result.step.finding, Labels)) or labels.errors is None:
        return None
    caption = "How badly this texture’s model fits each pixel. Dark pixels look most like it."
    figures = tuple(
        Figure(f"Error of {target_name(bit)}", caption, "picture", errors)
        for bit, errors in zip(result.textures, labels.errors, strict=True)
    )
    projections = result.step.live.figures() if result.step.live else ()
    return Model({"errors": labels.errors, "labels": labels.indices}, projections + figures)


class ModelView(QDialog):
    def __init__(
        self, learning: Inspection, result: Result | None, store: Store, parent: QWidget
    ) -> None:
        from texstudio.gui.bench.board import Board

        super().__init__(parent)
        self.setWindowTitle("Model")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._learning, self._store, self._errors = learning, store, error_maps(result)
        self._model, self._arrangement = Model({}), Arrangement()
        self.panels: list[Panel] = []
        titles = {_ERRORS: _ERRORS} if self._errors else {}
        titles |= {name: method.label for name, method in learning.task.methods.items()}
        is_in_use = learning.in_use.method in titles and not self._errors
        self.methods = Chooser("Model")
        self.methods.setMinimumWidth(220)
        self.methods.offer(titles, learning.in_use.method if is_in_use else next(iter(titles)))
        self.methods.activated.connect(self._start)
        self.board = Board(self._arrangement)
        self.caption, self.arrays = ElidedLabel("quiet"), ElidedLabel("small")
        self.board.pointed_at.connect(self.caption.setText)
        self.save, self.export = button("Export figure…"), button("Export arrays…")
        close = button("Close")
        self.save.clicked.connect(self._export_figure)
        self.export.clicked.connect(self._export_arrays)
        close.clicked.connect(self.reject)
        hint = label("Double-click a figure to enlarge it.", "quiet")
        buttons = self.save, self.export, close
        heading = row(label("Model"), self.methods, 6, hint, None, *buttons, spacing=10)
        layout = column(
            heading, self.board, self.caption, self.arrays, spacing=8, margins=(14,) * 4
        )
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.resize(parent.size() * 0.92)
        learning.changed.connect(self._refresh)
        self.finished.connect(learning.cancel)
        self._start()

    def _start(self) -> None:
        self._learning.cancel()
        self._arrangement.reset()
        is_learned = self.methods.currentData() != _ERRORS
        self.caption.setText(_SOURCE * is_learned)
        if is_learned:
            self._learning.inspect(self.methods.currentData())
        self._refresh()

    def _refresh(self) -> None:
        step, name = self._learning.step, self.methods.currentData()
        found = self._errors if name == _ERRORS else step and step.finding
        if found is self._model:
            return
        self._model = model = found if isinstance(found, Model) else Model({})
        self.panels = [panel_of(figure, name) for figure in model.figures if figure.values.size]
        status = self._learning.error or f"{sentence_case(step.status) if step else 'Starting'}…"
        self.board.show_panels([self.panels], "" if self.panels else status)
        for each in (self.save, self.export):
            each.setEnabled(bool(model.arrays))
        self.arrays.setText(",  ".join(f"{n} {np.shape(each)}" for n, each in model.arrays.items()))

    def _export_figure(self) -> None:
        sections, title = self._arrangement.shown([self.panels]), self.methods.currentText()
        with self._store.notices.catching():
            export_figure(self, self._store, "model", sections, title, self._arrangement)

    def _export_arrays(self) -> None:
        kinds = {"NumPy arrays": (ARRAYS_SUFFIX,)}
        with self._store.notices.catching():
            if not (path := ask_for_path(self, self._store, "Export Arrays", "model", kinds)):
                return
            self._store.write(path, partial(save_arrays, self._model.arrays))
        self.accept()  # The window says whether the file was saved.
