"""The window's face while a picture is open: tools, canvas, sidebar and results."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QSplitter, QToolBar

from texstudio.gui.canvas.canvas import Canvas
from texstudio.gui.commands.registry import Commands
from texstudio.gui.model.studio import Studio
from texstudio.gui.panels.bottom import BottomPanel
from texstudio.gui.panels.options_bar import OptionsBar
from texstudio.gui.panels.sidebar import Sidebar
from texstudio.gui.panels.widgets import action_tool_button, column, holder, row
from texstudio.gui.worker import Worker

_TOOL_GROUPS = (
    ("brush", "eraser"),
    ("lasso", "rectangle", "wand"),
    ("source", "segment"),
    ("undo", "redo"),
)
_SIDEBAR_WIDTH = 292


class Workbench(QSplitter):
    def __init__(self, studio: Studio, commands: Commands, canvas: Canvas, worker: Worker) -> None:
        super().__init__(childrenCollapsible=False, handleWidth=1)
        self._studio = studio
        self._has_run = False
        self.options = OptionsBar(studio, commands)
        self.bottom = BottomPanel(studio, commands, worker)
        self.sidebar = Sidebar(studio, commands)
        self.addWidget(
            holder(
                row(
                    self._tool_bar(commands),
                    column(self.options, canvas, self.bottom, spacing=0),
                    spacing=0,
                )
            )
        )
        self.addWidget(self.sidebar)
        self.setStretchFactor(0, 1)
        self.setSizes([1, _SIDEBAR_WIDTH])
        self.setFocusProxy(canvas)
        studio.document.opened.connect(self._start_calm)
        studio.changed.connect(self._refresh)

    def _tool_bar(self, commands: Commands) -> QToolBar:
        bar = QToolBar("Tools", orientation=Qt.Orientation.Vertical)
        slots: dict[str, QAction] = {}
        for group in _TOOL_GROUPS:
            if slots:
                bar.addSeparator()
            for name in group:
                tool = action_tool_button(commands[name])
                tool.setIconSize(QSize(22, 22))
                slots[name] = bar.addWidget(tool)
        slots["segment"].setVisible(False)
        commands["segment"].enabledChanged.connect(slots["segment"].setVisible)
        return bar

    def _start_calm(self) -> None:
        self._has_run = False

    def _refresh(self) -> None:
        """The results come into view with the first run, and stay."""
        studio = self._studio
        self._has_run |= studio.runner.is_running or bool(studio.document.results)
        self.bottom.setVisible(self._has_run and studio.viewing.now.results)
