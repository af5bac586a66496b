"""The editors of whichever task and method are chosen, made from their declarations."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QSizePolicy, QVBoxLayout, QWidget

from texstudio.gui import theme
from texstudio.gui.model.notices import Notices
from texstudio.gui.model.presets import Presets
from texstudio.gui.model.tuning import LARGEST_SEED, Tuning
from texstudio.gui.widgets.actions import Commands
from texstudio.gui.widgets.basic import Chooser, label, tool_button
from texstudio.gui.widgets.editors import Editor, NumberEditor, make_editor, option
from texstudio.gui.widgets.layout import column, panel, row
from texstudio.tasks.contract import Takes

_SEED = option(0, "Seed", "The same seed gives the same result.", (0, LARGEST_SEED))
_SPACING = 9


class ParameterPanel(QWidget):
    def __init__(
        self, tuning: Tuning, presets: Presets, notices: Notices, commands: Commands
    ) -> None:
        super().__init__()
        self._tuning, self._presets, self._notices = tuning, presets, notices
        self.editors: dict[str, Editor] = {}
        self._options = column(spacing=_SPACING, margins=(0, 6, 0, 0))
        self.options = panel(self._options)
        """The task's own parameters, for the sidebar to put under the task."""
        self._basic, self._advanced = column(spacing=_SPACING), column(spacing=_SPACING)
        self.presets = Chooser("Preset")
        self.presets.setPlaceholderText("Custom")
        self.presets.activated.connect(self._apply_preset)
        more = tool_button("Preset commands", "dots-horizontal")
        more.setMenu(QMenu(more))
        more.menu().addActions(
            [commands[name] for name in ("save_preset", "delete_preset", "reset")]
        )
        more.setPopupMode(more.ToolButtonPopupMode.InstantPopup)
        self._preset_row = panel(row(label("Preset"), 10, self.presets, more, spacing=4))
        self.presets.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.seed = NumberEditor(_SEED, slider=False)
        self.seed.field.setFixedWidth(100)
        self.seed.edited.connect(tuning.set_seed)
        self.seed.refused.connect(notices.fail)
        self.fold = tool_button("Advanced", role="fold")
        self.fold.setText("Advanced")
        self.fold.setToolTip("")
        self.fold.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.fold.setCheckable(True)
        self.fold.toggled.connect(self._unfold)
        self._folded = panel(column(self.seed, self._advanced, spacing=_SPACING))
        self.setLayout(
            column(self._preset_row, self._basic, self.fold, self._folded, spacing=_SPACING)
        )
        self._unfold(False)
        self._built_for: object = None
        tuning.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        tuning, presets = self._tuning, self._presets
        if self._built_for != (tuning.task.name, tuning.method.name):
            self._built_for = tuning.task.name, tuning.method.name
            self._build()
        for name, editor in self.editors.items():
            editor.show_value(tuning.value(name))
        self.seed.show_value(min(tuning.seed, LARGEST_SEED))
        self.presets.offer({name: name for name in presets.all()}, presets.current())

    def _build(self) -> None:
        tuning = self._tuning
        for editor in self.editors.values():
            # Otherwise a field that loses the focus would send its value to the new method.
            editor.blockSignals(True)
            editor.hide()
            editor.deleteLater()
        self.editors = {name: make_editor(each) for name, each in tuning.parameters.items()}
        for name, editor in self.editors.items():
            editor.edited.connect(partial(tuning.set_value, name))
            editor.refused.connect(self._notices.fail)
            self._place_for(editor).addWidget(editor)
        self.seed.setVisible(Takes.SEED in tuning.task.takes)
        self.options.setVisible(
            any(not tuning.parameters[name].advanced for name in tuning.options)
        )
        self._preset_row.setVisible(len(self.editors) > len(tuning.options))

    def _place_for(self, editor: Editor) -> QVBoxLayout:
        if editor.parameter.advanced:
            return self._advanced
        return self._options if editor.parameter.name in self._tuning.options else self._basic

    def _apply_preset(self) -> None:
        with self._notices.catching():
            self._presets.apply(self.presets.currentData())
        self._refresh()

    def _unfold(self, is_open: bool) -> None:
        self.fold.setIcon(theme.icon("chevron-down" if is_open else "chevron-right", theme.QUIET))
        self._folded.setVisible(is_open)
