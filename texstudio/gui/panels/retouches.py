"""The list of retouches, newest first, and the controls of the selected one."""

from itertools import zip_longest

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QSizePolicy, QWidget

from texstudio.gui.model.notices import Notices
from texstudio.gui.model.retouch_edits import RetouchEdits
from texstudio.gui.model.view import View
from texstudio.gui.widgets.actions import Commands
from texstudio.gui.widgets.basic import Chooser, action_tool_button, label
from texstudio.gui.widgets.editors import NumberEditor, option
from texstudio.gui.widgets.layout import column, panel, row
from texstudio.records.retouch import FEATHERS, Retouch
from texstudio.tasks.registry import TASKS

_OPACITY = option(100, "Opacity", "How much of the retouch shows, in percent.", (0, 100))
_FEATHER = option(0, "Feather", "Fades its edge over this many pixels.", FEATHERS, log=True)
_LEAST_HEIGHT = 76
_Check = Qt.CheckState


class RetouchPanel(QWidget):
    revealed = Signal(object)
    """Carries the box of a retouch that the user wants to see."""

    def __init__(
        self, view: View, edits: RetouchEdits, notices: Notices, commands: Commands
    ) -> None:
        super().__init__()
        self._document, self._healer = view.document, view.healer
        self._rows: list[Retouch] = []
        self.list = QListWidget()
        self.list.setObjectName("retouches")
        self.list.setUniformItemSizes(True)
        self.list.setAccessibleName("Retouches")
        self.list.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.list.setMinimumHeight(_LEAST_HEIGHT)
        self.list.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)
        self.list.currentRowChanged.connect(self._select)
        self.list.itemChanged.connect(lambda item: edits.toggle(self._retouch_of(item).key))
        self.list.itemDoubleClicked.connect(
            lambda item: self.revealed.emit(self._retouch_of(item).box)
        )
        self.opacity, self.feather = (
            NumberEditor(each, in_line=True) for each in (_OPACITY, _FEATHER)
        )
        self.opacity.edited.connect(lambda percent: edits.slide("opacity", percent / 100))
        self.feather.edited.connect(lambda pixels: edits.slide("feather", pixels))
        for editor in (self.opacity, self.feather):
            editor.refused.connect(notices.fail)
        self.methods = Chooser("Method of the retouch")
        self.methods.setPlaceholderText("Copied")
        self.methods.setToolTip("Runs this retouch again with another method.")
        self.methods.activated.connect(lambda: edits.run_with_method(self.methods.currentData()))
        buttons = (action_tool_button(commands[name]) for name in ("edit_mask", "delete_retouch"))
        self._controls = panel(column(row(self.methods, *buttons), self.opacity, self.feather))
        self.setLayout(parts := column(label("RETOUCHES", "heading"), self.list, self._controls))
        parts.setStretchFactor(self.list, 1)
        view.changed.connect(self._refresh)
        self.hide()

    def _retouch_of(self, item: QListWidgetItem) -> Retouch:
        return self._rows[self.list.row(item)]

    def _select(self, index: int) -> None:
        self._document.select(self._rows[index] if index >= 0 else None)

    def _refresh(self) -> None:
        rows, selected = list(reversed(self._document.retouches)), self._document.selected
        with QSignalBlocker(self.list):
            self._show_rows(rows)
            self.list.setCurrentRow(rows.index(selected) if selected else -1)
        self.setVisible(bool(rows))
        self._controls.setVisible(selected is not None)
        if selected:
            self.opacity.show_value(round(100 * selected.opacity))
            self.feather.show_value(round(selected.feather))
            selected = self._healer.latest(selected)
            recipe = selected.recipe
            methods = TASKS[recipe.task].methods if recipe and recipe.task in TASKS else {}
            is_run = recipe and not selected.marks.geometry.offset
            titles = {name: method.label for name, method in methods.items()}
            self.methods.offer(titles, recipe.method if recipe and is_run else None)
            self.methods.setEnabled(len(titles) > 1)

    def _show_rows(self, rows: list[Retouch]) -> None:
        before, self._rows = self._rows, rows
        if rows == before:
            return
        while self.list.count() > len(rows):
            self.list.takeItem(0)
        while self.list.count() < len(rows):
            self.list.insertItem(0, "")
        # Counted from the oldest, so that a new retouch leaves the other rows as they are.
        for number, (retouch, old) in enumerate(zip_longest(rows[::-1], before[::-1]), start=1):
            if retouch and retouch is not old:
                item = self.list.item(len(rows) - number)
                item.setText(f"{retouch.name} {number}")
                item.setCheckState(_Check.Checked if retouch.visible else _Check.Unchecked)
