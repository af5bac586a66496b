"""The timeline, above the results and the plot."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QWidget

from texstudio.gui.commands.registry import Commands
from texstudio.gui.model.studio import Studio
from texstudio.gui.panels.plot import Plot
from texstudio.gui.panels.results_strip import ResultsStrip
from texstudio.gui.panels.widgets import (
    Panel,
    Slider,
    action_button,
    action_tool_button,
    column,
    label,
    row,
)
from texstudio.gui.worker import Worker


class Timeline(QWidget):
    def __init__(self, studio: Studio, commands: Commands) -> None:
        super().__init__()
        self._studio = studio
        self.slider = Slider("Timeline")
        self.slider.valueChanged.connect(studio.playback.go_to)
        self.counter = label(role="small")
        self.counter.setMinimumWidth(104)
        self.counter.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.use = action_button(commands["use_step"], "Use this step", "link")
        animate = action_tool_button(commands["animation"])
        parts = (
            action_tool_button(commands["replay"]),
            self.slider,
            self.counter,
            2,
            self.use,
            animate,
        )
        self.setLayout(row(*parts, spacing=8))
        studio.changed.connect(self._refresh)
        studio.runner.stepped.connect(self._refresh)

    def _refresh(self) -> None:
        runner = self._studio.runner
        frames, position = runner.frames, runner.position
        with QSignalBlocker(self.slider):
            self.slider.setMaximum(max(len(frames) - 1, 0))
            self.slider.setValue(position)
        self.slider.setEnabled(len(frames) > 1)
        steps = [frames[index].step.iteration for index in (position, -1) if frames]
        self.counter.setText("Step {} of {}".format(*steps) if steps else "")


class BottomPanel(Panel):
    def __init__(self, studio: Studio, commands: Commands, worker: Worker) -> None:
        super().__init__("bottom")
        self.timeline = Timeline(studio, commands)
        self.strip = ResultsStrip(studio, worker)
        self.plot = Plot(studio)
        layout = row(
            column(self.timeline, self.strip, spacing=2),
            column(self.plot, margins=(0, 6, 0, 10)),
            spacing=12,
            margins=(8, 5, 10, 0),
        )
        layout.setStretch(0, 7)
        layout.setStretch(1, 3)
        self.setLayout(layout)
        self.setFixedHeight(self.sizeHint().height())
