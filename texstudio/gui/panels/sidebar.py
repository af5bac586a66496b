"""Task, method, parameters and retouches, above the Run button."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QScrollArea, QWidget

from texstudio.gui import theme
from texstudio.gui.model.controller import Controller
from texstudio.gui.model.tuning import Tuning, offered_tasks
from texstudio.gui.model.view import View
from texstudio.gui.panels.findings import FindingsPanel
from texstudio.gui.panels.linked_files import LinkedFiles
from texstudio.gui.panels.method_chooser import MethodChooser
from texstudio.gui.panels.parameter_panel import ParameterPanel
from texstudio.gui.panels.retouches import RetouchPanel
from texstudio.gui.widgets.actions import Commands
from texstudio.gui.widgets.basic import Chooser, action_button, action_link, check_box, label
from texstudio.gui.widgets.layout import Panel, column, panel, row

_RUN_HEIGHT = 38


class Sidebar(QWidget):
    def __init__(
        self,
        tuning: Tuning,
        controller: Controller,
        parameters: ParameterPanel,
        linked: LinkedFiles,
        retouches: RetouchPanel,
        findings: FindingsPanel,
        run_panel: "RunPanel",
    ) -> None:
        super().__init__()
        self._tuning = tuning
        self.tasks, self.methods = Chooser("Task"), MethodChooser()
        for task in offered_tasks():
            self.tasks.addItem(theme.icon(task.icon), f" {task.label}", task.name)
        self.tasks.activated.connect(lambda: controller.set_task(self.tasks.currentData()))
        self.methods.activated.connect(lambda: tuning.set_method(self.methods.currentData()))
        self._hint, self._good_for = label(role="small", wrap=True), label(role="small", wrap=True)
        self.parameters, self.findings, self.run_panel = parameters, findings, run_panel
        self.linked, self.retouches = linked, retouches
        task_part = column(
            label("TASK", "heading"), self.tasks, self._hint, self.parameters.options
        )
        self._method_choice = label("METHOD", "heading"), self.methods, self._good_for
        method_part = column(*self._method_choice, linked, 4, self.parameters)
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        parts = column(
            task_part, method_part, retouches, None, spacing=18, margins=(14, 14, 14, 10)
        )
        parts.setStretchFactor(retouches, 100)
        scroll.setWidget(panel(parts))
        self.messages = column(margins=(14, 0, 14, 6))
        self.setLayout(column(scroll, self.messages, self.findings, self.run_panel, spacing=0))
        self.setMinimumWidth(280)
        self.setMaximumWidth(520)
        tuning.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        tuning = self._tuning
        self.tasks.setCurrentIndex(self.tasks.findData(tuning.task.name))
        self._hint.setText(tuning.task.hint)
        self.methods.offer_methods(tuning.task, tuning.method.name)
        self._good_for.setText(tuning.task.describe(tuning.method))
        for widget in self._method_choice:
            widget.setVisible(bool(tuning.task.needs))


class RunPanel(Panel):
    """The Run, Keep and Export buttons. Pause and Stop replace Run during a run."""

    def __init__(self, view: View, commands: Commands) -> None:
        super().__init__("actions")
        self._view = view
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
        commands["live"].toggled.connect(self.live.setChecked)
        commands["live"].enabledChanged.connect(self.live.setEnabled)
        self.live.clicked.connect(commands["live"].trigger)
        sheet = action_button(commands["contact_sheet"], "Contact sheet…", "link")
        self.whole = action_link(commands["run_whole"])
        self.fill = action_button(commands["fill_mask"], "Fill the mask", "primary")
        self.fill.setFixedHeight(_RUN_HEIGHT)
        for name in ("run_whole", "fill_mask"):
            commands[name].enabledChanged.connect(self._refresh)
        self.setLayout(
            column(
                self.whole,
                row(self.live, None, sheet),
                row(self.run, self.fill, self.pause, self.stop, self._reseed),
                row(self.keep, self.export),
                spacing=8,
                margins=(14, 10, 14, 12),
            )
        )
        view.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        runner = self._view.runner
        title = " Run on the part" if self.whole.isEnabled() else " Run"
        self.run.setText(" Redo the retouch" if self._view.document.being_edited else title)
        self.run.setVisible(not runner.shows_progress and not self.fill.isEnabled())
        self.fill.setVisible(not runner.shows_progress and self.fill.isEnabled())
        self.pause.setVisible(runner.shows_progress)
        self.stop.setVisible(runner.shows_progress)
        self.pause.setText(" Resume" if runner.is_paused else " Pause")
        self.pause.setIcon(theme.icon("play" if runner.is_paused else "pause"))
        noun = self._view.finding.noun if self._view.finding else ""
        self.export.setText(f" Export {noun}…" if noun else " Export…")
