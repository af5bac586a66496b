"""Builds the panels around the canvas, handing each the state that it needs."""

from PySide6.QtWidgets import QSplitter

from texstudio.gui.bench.comparison import Comparison
from texstudio.gui.bench.dock import BenchArea
from texstudio.gui.bench.results_strip import ResultsStrip
from texstudio.gui.bench.timeline import BottomPanel, Timeline
from texstudio.gui.canvas.border_layer import BorderLayer
from texstudio.gui.canvas.canvas import Canvas
from texstudio.gui.canvas.copy_layer import CopyLayer
from texstudio.gui.canvas.geometry_layer import GeometryLayer
from texstudio.gui.canvas.heat_layer import HeatLayer
from texstudio.gui.canvas.light_layer import LightLayer
from texstudio.gui.canvas.picture_layers import LatticeLayer
from texstudio.gui.canvas.sampled_layers import HoleOutline
from texstudio.gui.canvas.spots_layer import SpotsLayer
from texstudio.gui.panels.findings import FindingsPanel
from texstudio.gui.panels.linked_files import LinkedFiles
from texstudio.gui.panels.options_bar import OptionsBar
from texstudio.gui.panels.parameter_panel import ParameterPanel
from texstudio.gui.panels.retouches import RetouchPanel
from texstudio.gui.panels.sequence_bar import SequenceBar
from texstudio.gui.panels.sidebar import RunPanel, Sidebar
from texstudio.gui.panels.tool_bar import ToolBar
from texstudio.gui.storage.reel import Reel
from texstudio.gui.studio import Studio
from texstudio.gui.widgets.actions import Commands
from texstudio.gui.widgets.layout import column, panel, row
from texstudio.gui.worker import Worker

_SIDEBAR_WIDTH = 292


class Workbench(QSplitter):
    def __init__(
        self,
        studio: Studio,
        reel: Reel,
        commands: Commands,
        comparison: Comparison,
        canvas: Canvas,
        worker: Worker,
    ) -> None:
        super().__init__(childrenCollapsible=False, handleWidth=1)
        view, tuning, toolbox = studio.view, studio.tuning, studio.toolbox
        controller, notices = studio.controller, studio.notices
        self._view, self._viewport = view, canvas.viewport
        canvas.add_overlay(CopyLayer(toolbox, canvas.viewport))
        self.light = LightLayer(view, canvas.viewport, worker)
        self.heat = HeatLayer(view, tuning, canvas.viewport, worker)
        spots = SpotsLayer(view, canvas.viewport, canvas.picture.renderer)
        canvas.add_overlay(spots, under_marks=True)
        canvas.add_overlay(self.light, under_marks=True)
        canvas.add_overlay(self.heat)
        canvas.add_overlay(HoleOutline(view, canvas.viewport))
        canvas.add_overlay(LatticeLayer(view, canvas.viewport))
        canvas.add_overlay(GeometryLayer(toolbox, canvas.viewport))
        canvas.add_overlay(border := BorderLayer(view, tuning, canvas.viewport))
        border.needs_room.connect(canvas.fit)
        self.options = OptionsBar(toolbox, notices, commands)
        self.bottom = BottomPanel(
            Timeline(view, studio.playback, commands),
            ResultsStrip(view, controller, notices, worker),
        )
        self.sidebar = Sidebar(
            tuning,
            controller,
            ParameterPanel(tuning, studio.presets, notices, commands),
            LinkedFiles(view, tuning, commands),
            RetouchPanel(view, studio.retouch_edits, notices, commands),
            FindingsPanel(toolbox, commands),
            RunPanel(view, commands),
        )
        self.sidebar.retouches.revealed.connect(canvas.reveal)
        self.sequence = SequenceBar(reel, commands)
        self.area = BenchArea(canvas, comparison, commands, notices)
        middle = column(self.options, self.area, self.bottom, self.sequence, spacing=0)
        self.addWidget(panel(row(ToolBar(toolbox, commands), middle, spacing=0)))
        self.addWidget(self.sidebar)
        self.setStretchFactor(0, 1)
        self.setSizes([1, _SIDEBAR_WIDTH])
        self.setFocusProxy(canvas)
        view.changed.connect(self._refresh)

    def _refresh(self) -> None:
        """The bottom panel opens in room that is kept for it, so the picture never moves."""
        view, is_wanted = self._view, self._view.options.results
        is_needed = view.runner.is_running or bool(view.document.results)
        self._viewport.reserved = self.bottom.height() if is_wanted and not is_needed else 0
        self.bottom.setVisible(is_wanted and is_needed)
