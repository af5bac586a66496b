"""Moves through a run's iterations, and names the one on view. The results lie below."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QWidget

from texstudio.gui.bench.results_strip import ResultsStrip
from texstudio.gui.model.runs.playback import Playback
from texstudio.gui.model.view import View
from texstudio.gui.widgets.actions import Commands
from texstudio.gui.widgets.basic import (
    ElidedLabel,
    Slider,
    action_button,
    action_tool_button,
    sentence_case,
)
from texstudio.gui.widgets.layout import Panel, column, row

_BUTTONS = "replay", "play_slowly", "previous_step", "next_step"
_VIEWS = "change", "animation", "plots"
_LONGEST_COUNT = "Conjugate gradients, iteration 10000"


class Timeline(QWidget):
    def __init__(self, view: View, playback: Playback, commands: Commands) -> None:
        super().__init__()
        self._view = view
        self.slider = Slider("Timeline")
        self.slider.valueChanged.connect(playback.go_to)
        self.counter = ElidedLabel("small")
        self.counter.setMinimumWidth(self.fontMetrics().horizontalAdvance(_LONGEST_COUNT))
        self.use = action_button(commands["use_step"], "Use this step", "link")
        buttons = row(*(action_tool_button(commands[name]) for name in _BUTTONS), spacing=0)
        views = row(*(action_tool_button(commands[name]) for name in _VIEWS), spacing=0)
        layout = row(buttons, self.slider, self.counter, self.use, views, spacing=8)
        # Fixed shares keep the slider still under the pointer while the text changes.
        layout.setStretch(1, 3)
        layout.setStretch(2, 2)
        self.setLayout(layout)
        view.watch(self._refresh)

    def _refresh(self) -> None:
        runner, result = self._view.runner, self._view.reported
        with QSignalBlocker(self.slider):
            self.slider.setMaximum(max(len(runner.frames) - 1, 0))
            self.slider.setValue(runner.position)
        self.slider.setEnabled(len(runner.frames) > 1)
        is_known = runner.frames or runner.is_running
        self.counter.setText(sentence_case(result.step.status) if result and is_known else "")


class BottomPanel(Panel):
    def __init__(self, timeline: Timeline, strip: ResultsStrip) -> None:
        super().__init__("bottom")
        self.timeline, self.strip = timeline, strip
        self.setLayout(column(timeline, strip, spacing=0, margins=(8, 3, 10, 0)))
        self.setFixedHeight(self.sizeHint().height())
