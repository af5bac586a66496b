"""The timeline, above the results and the plot."""

from texstudio.gui.panels.plot import Plot
from texstudio.gui.panels.results_strip import ResultsStrip
from texstudio.gui.panels.timeline import Timeline
from texstudio.gui.widgets.layout import Panel, column, row


class BottomPanel(Panel):
    def __init__(self, timeline: Timeline, strip: ResultsStrip, plot: Plot) -> None:
        super().__init__("bottom")
        self.timeline, self.strip, self.plot = timeline, strip, plot
        left, right = column(timeline, strip, spacing=0), column(plot, margins=(0, 3, 0, 5))
        layout = row(left, right, spacing=12, margins=(8, 3, 10, 0))
        layout.setStretch(0, 7)
        layout.setStretch(1, 3)
        self.setLayout(layout)
        self.setFixedHeight(self.sizeHint().height())
