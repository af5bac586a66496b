"""The dock that holds the bench's board. Its contents are built when it first opens."""

import time
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QColor, QIcon, QPixmap
from PySide6.QtWidgets import QDockWidget, QListWidget, QListWidgetItem, QMainWindow, QWidget

from texstudio.gui.bench import contents
from texstudio.gui.bench.comparison import Comparison, Entry, Fixed, Section, apart, describe_result
from texstudio.gui.bench.panels import LINE_COLOURS, Panel, panel_of
from texstudio.gui.model.notices import Notices
from texstudio.gui.widgets.actions import Commands
from texstudio.gui.widgets.basic import (
    Chooser,
    action_button,
    action_tool_button,
    label,
    tool_button,
    tooltip,
)
from texstudio.gui.widgets.layout import column, panel, row
from texstudio.gui.worker import Worker
from texstudio.records.findings import Figure
from texstudio.records.progress import LiveModel

_Area, _Check = Qt.DockWidgetArea, Qt.CheckState
_LIST_WIDTH = 216
_FIRST_HEIGHT = 330
_WAIT_PER_DRAWING = 20
"""Drawing holds the GIL, so during a run the board rests this many times as long as it drew."""
_EMPTY = (
    "Nothing to show yet. Run one of the papers' methods, or open an example from the File menu."
)


class BenchArea(QMainWindow):
    """The canvas, with the dock below it, beside it, or floating."""

    def __init__(
        self, canvas: QWidget, comparison: Comparison, commands: Commands, notices: Notices
    ) -> None:
        super().__init__()
        self.setWindowFlags(Qt.WindowType.Widget)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.setCentralWidget(canvas)
        self._canvas = canvas
        self.bench: Bench | None = None
        self._comparison, self._build = comparison, partial(Bench, comparison, commands, notices)
        comparison.changed.connect(self._follow)

    def _follow(self) -> None:
        comparison = self._comparison
        if comparison.sections and self.bench is None:
            self.bench = self._build()
            self.addDockWidget(_Area.BottomDockWidgetArea, self.bench)
            self.resizeDocks([self.bench], [_FIRST_HEIGHT], Qt.Orientation.Vertical)
        if self.bench:
            self.bench.setVisible(bool(comparison.sections))
            covers = comparison.is_enlarged and comparison.sections and not self.bench.isFloating()
            if self._canvas.isHidden() and not covers:
                self._canvas.show()
                self._canvas.setFocus()
                self.resizeDocks([self.bench], [_FIRST_HEIGHT], Qt.Orientation.Vertical)
            self._canvas.setHidden(bool(covers))
            self.bench.schedule()


class Bench(QDockWidget):
    def __init__(self, comparison: Comparison, commands: Commands, notices: Notices) -> None:
        from texstudio.gui.bench.board import Board

        super().__init__("Plots")
        self._comparison, self._notices = comparison, notices
        self._worker = Worker(self)
        self._live: LiveModel | None = None
        self._figures: tuple[Figure, ...] = ()
        self._listed: list[Entry] = []
        self._rest = 0
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._refresh)
        self.board = Board(comparison.arrangement)
        self.entries = QListWidget()
        self.entries.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.entries.setAccessibleName("Results to compare")
        self.entries.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.entries.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.entries.itemChanged.connect(self._tick)
        self.first, self.second = Chooser("Subtract from"), Chooser("Subtract")
        for chooser in (self.first, self.second):
            chooser.setMinimumContentsLength(3)
            chooser.activated.connect(self._subtract)
        self.note = label(wrap=True)
        self.note.setContentsMargins(10, 0, 10, 6)
        difference = row(self.first, label("−"), self.second, spacing=4)
        side = column(self.entries, label("Difference", "small"), difference, margins=(8, 0, 8, 8))
        (choices := panel(side)).setFixedWidth(_LIST_WIDTH)
        body = column(self.note, row(choices, self.board, spacing=0), spacing=0)
        body.setStretch(1, 1)
        self.setWidget(panel(body))
        self.setTitleBarWidget(self._title_bar(commands))
        self.setFeatures(self.features() & ~QDockWidget.DockWidgetFeature.DockWidgetClosable)
        self.topLevelChanged.connect(lambda _: comparison.enlarge(False))
        comparison.view.watch(self.schedule)

    def schedule(self) -> None:
        runner = self._comparison.view.runner
        is_busy = runner.is_running and not runner.is_paused
        if self.isVisible() and not (is_busy and self._timer.isActive()):
            self._timer.start(self._rest * is_busy)

    def _title_bar(self, commands: Commands) -> QWidget:
        sections = [action_tool_button(commands[each.value]) for each in Section]
        for each in sections:
            each.setProperty("role", "segment")
            each.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        close = tool_button("Close the dock", "close")
        close.clicked.connect(lambda: self._comparison.show(set()))
        figure = action_button(commands["export_figure"], "Export figure…", "link")
        metrics = action_button(commands["export_metrics"], "Export metrics…", "link")
        parts = (
            *sections,
            None,
            figure,
            8,
            metrics,
            8,
            action_tool_button(commands["enlarge_dock"]),
            close,
        )
        return panel(row(*parts, spacing=2, margins=(8, 3, 6, 3)), "bottom")

    def _refresh(self) -> None:
        comparison, started = self._comparison, time.thread_time()
        if not comparison.view.document.is_open:
            return
        runs, sections = comparison.runs(), comparison.sections
        is_on_a_step = comparison.view.runner.preview is not None
        charts = (
            contents.charts(comparison, runs, marks=is_on_a_step)
            if Section.PLOTS in sections
            else []
        )
        # A task that does not iterate has only its model to plot.
        wants_model = Section.MODEL in sections or (Section.PLOTS in sections and not charts)
        shown = comparison.view.result or comparison.view.reported
        self._follow_model(shown.step.live if shown and wants_model else None)
        pictures = contents.pictures(comparison, runs) if Section.PICTURES in sections else []
        model: list[Panel] = [panel_of(each, "live") for each in self._figures]
        panels = [pictures, model, charts]
        comparison.on_view = panels, apart(runs)[0]
        self.board.show_panels(panels, "" if any(panels) else _EMPTY)
        self.note.setText(comparison.note)
        self.note.setVisible(bool(comparison.note))
        self._list_entries()
        if comparison.view.runner.is_running:
            self.board.viewport().repaint()
        self._rest = round(1000 * _WAIT_PER_DRAWING * (time.thread_time() - started))

    def _follow_model(self, live: LiveModel | None) -> None:
        """The worker draws the newest model that was asked for, and skips the rest."""
        if live is None:
            self._live, self._figures = None, ()
        elif live is not self._live and not self._worker.busy:
            self._live = live
            self._worker.stream(
                lambda: (each() for each in [live.figures]),
                self._take_figures,
                self._notices.fail,
                self.schedule,
            )

    def _take_figures(self, figures: tuple[Figure, ...]) -> None:
        self._figures = figures

    def _list_entries(self) -> None:
        comparison, entries = self._comparison, self._comparison.entries
        with QSignalBlocker(self.entries):
            if entries != self._listed:
                self._listed = entries
                self.entries.clear()
                for number, entry in enumerate(entries, start=1 - len(Fixed)):
                    self.entries.addItem(_item(number, entry))
            for index, entry in enumerate(entries):
                state = _Check.Checked if comparison.is_ticked(entry) else _Check.Unchecked
                self.entries.item(index).setCheckState(state)
        names = {str(index): self.entries.item(index).text() for index in range(1, len(entries))}
        for chooser, nothing, chosen in zip(
            (self.first, self.second), ("Shown", "Off"), comparison.difference, strict=True
        ):
            chooser.offer({"": nothing} | names, str(entries.index(chosen)) if chosen else "")
            chooser.view().setMinimumWidth(_LIST_WIDTH + 60)

    def _tick(self, item: QListWidgetItem) -> None:
        entry = self._listed[self.entries.row(item)]
        self._comparison.tick(entry, item.checkState() == _Check.Checked)

    def _subtract(self) -> None:
        keys = self.first.currentData(), self.second.currentData()
        self._comparison.subtract(*(self._listed[int(key)] if key else None for key in keys))


def _item(number: int, entry: Entry) -> QListWidgetItem:
    """A result is listed by what sets it apart, with the colour of its curves."""
    if isinstance(entry, Fixed):
        return QListWidgetItem(entry.value)
    words = describe_result(entry)
    swatch = QPixmap(12, 3)
    swatch.fill(QColor(LINE_COLOURS[(number - 1) % len(LINE_COLOURS)]))
    item = QListWidgetItem(QIcon(swatch), f"{number}. {', '.join([*words[2:], *words[:2]])}")
    item.setToolTip(tooltip(", ".join(words)))
    return item
