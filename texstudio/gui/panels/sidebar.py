"""Task, method and parameters, above the Run button."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QScrollArea, QWidget

from texstudio.gui import theme
from texstudio.gui.commands.registry import Commands
from texstudio.gui.model.studio import Studio
from texstudio.gui.model.task_words import TASK_WORDS
from texstudio.gui.model.tuning import offered_tasks
from texstudio.gui.panels.findings import FindingsPanel
from texstudio.gui.panels.method_chooser import MethodChooser
from texstudio.gui.panels.parameter_panel import ParameterPanel
from texstudio.gui.panels.widgets import (
    Chooser,
    Panel,
    action_button,
    check_box,
    column,
    holder,
    label,
    row,
)
from texstudio.records.findings import Labels, Texton

_RUN_HEIGHT = 38


class Sidebar(QWidget):
    def __init__(self, studio: Studio, commands: Commands) -> None:
        super().__init__()
        self._studio = studio
        self.tasks, self.methods = Chooser("Task"), MethodChooser()
        for task in offered_tasks():
            self.tasks.addItem(theme.icon(TASK_WORDS[task.name].icon), f" {task.label}", task.name)
        self.tasks.activated.connect(lambda: studio.set_task(self.tasks.currentData()))
        self.methods.activated.connect(lambda: studio.tuning.set_method(self.methods.currentData()))
        self._guide, self._good_for = label(role="small", wrap=True), label(role="small", wrap=True)
        self.parameters = ParameterPanel(studio, commands)
        self.findings = FindingsPanel(studio, commands)
        self.run_panel = RunPanel(studio, commands)
        task_part = column(
            label("TASK", "heading"), self.tasks, self._guide, self.parameters.options
        )
        method_part = column(
            label("METHOD", "heading"), self.methods, self._good_for, 4, self.parameters
        )
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroll.setWidget(
            holder(column(task_part, method_part, None, spacing=18, margins=(14, 14, 14, 10)))
        )
        self.setLayout(column(scroll, self.findings, self.run_panel, spacing=0))
        self.setMinimumWidth(280)
        self.setMaximumWidth(520)
        studio.tuning.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        tuning = self._studio.tuning
        self.tasks.setCurrentIndex(self.tasks.findData(tuning.task.name))
        self._guide.setText(TASK_WORDS[tuning.task.name].guide)
        self.methods.offer_methods(tuning.task.methods, tuning.method.name)
        self._good_for.setText(tuning.method.good_for)


class RunPanel(Panel):
    """Run gives its place to Pause and Stop while a run lasts."""

    def __init__(self, studio: Studio, commands: Commands) -> None:
        super().__init__("actions")
        self._studio = studio
        self.run = action_button(commands["run"], "Run", "primary")
        self.pause = action_button(commands["pause"], "Pause")
        self.stop = action_button(commands["stop"], "Stop")
        self.keep = action_button(commands["keep"], "Keep")
        self.export = action_button(commands["export"], "Export…")
        self._reseed = action_button(commands["new_seed"])
        self._reseed.setFixedWidth(_RUN_HEIGHT + 4)
        for each in (self.run, self.pause, self.stop, self._reseed):
            each.setFixedHeight(_RUN_HEIGHT)
        self.live = check_box("Live")
        self.live.setToolTip(commands["live"].toolTip())
        self.live.clicked.connect(commands["live"].trigger)
        sheet = action_button(commands["contact_sheet"], "Try variations…", "link")
        self.setLayout(
            column(
                row(self.live, None, sheet),
                row(self.run, self.pause, self.stop, self._reseed),
                row(self.keep, self.export),
                spacing=8,
                margins=(14, 10, 14, 12),
            )
        )
        studio.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        studio, runner = self._studio, self._studio.runner
        self.live.setChecked(studio.is_live)
        self.run.setVisible(not runner.is_running)
        self.pause.setVisible(runner.is_running)
        self.stop.setVisible(runner.is_running)
        self.pause.setText(" Resume" if runner.is_paused else " Pause")
        self.pause.setIcon(theme.icon("play" if runner.is_paused else "pause"))
        things: dict[type, str] = {Texton: " Export tile…", Labels: " Export labels…"}
        self.export.setText(things.get(type(studio.finding), " Export…"))
