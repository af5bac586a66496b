"""The timeline, above the results and the plot."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QWidget

from texstudio.gui.model.playback import Playback
from texstudio.gui.model.view import View
from texstudio.gui.panels.plot import Plot
from texstudio.gui.panels.results_strip import ResultsStrip
from texstudio.gui.widgets.actions import Commands
from texstudio.gui.widgets.basic import Slider, action_button, action_tool_button, label
from texstudio.gui.widgets.layout import Panel, column, row


class Timeline(QWidget):
    def __init__(self, view: View, playback: Playback, commands: Commands) -> None:
        super().__init__()
        self._runner = view.runner
        self.slider = Slider("Timeline")
        self.slider.valueChanged.connect(playback.go_to)
        self.counter = label(role="small")
        self.counter.setMinimumWidth(104)
        self.counter.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.use = action_button(commands["use_step"], "Use this step", "link")
        replay, animate = (action_tool_button(commands[name]) for name in ("replay", "animation"))
        self.setLayout(row(replay, self.slider, self.counter, 2, self.use, animate, spacing=8))
        view.watch(self._refresh)

    def _refresh(self) -> None:
        frames, position = self._runner.frames, self._runner.position
        with QSignalBlocker(self.slider):
            self.slider.setMaximum(max(len(frames) - 1, 0))
            self.slider.setValue(position)
        self.slider.setEnabled(len(frames) > 1)
        steps = [frames[index].step.iteration for index in (position, -1) if frames]
        self.counter.setText("Step {} of {}".format(*steps) if steps else "")


class BottomPanel(Panel):
    def __init__(self, timeline: Timeline, strip: ResultsStrip, plot: Plot) -> None:
        super().__init__("bottom")
        self.timeline, self.strip, self.plot = timeline, strip, plot
        left, right = column(timeline, strip, spacing=2), column(plot, margins=(0, 6, 0, 10))
        layout = row(left, right, spacing=12, margins=(8, 5, 10, 0))
        layout.setStretch(0, 7)
        layout.setStretch(1, 3)
        self.setLayout(layout)
        self.setFixedHeight(self.sizeHint().height())
