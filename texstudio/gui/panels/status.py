"""The status bar: what is going on or how the tool works, then the picture and the zoom."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QStatusBar

from texstudio.files import Picture
from texstudio.gui.canvas.canvas import Canvas
from texstudio.gui.model.options import Tool
from texstudio.gui.model.studio import Studio
from texstudio.gui.panels.results_strip import time_taken
from texstudio.gui.panels.widgets import ElidedLabel, holder, label, progress_bar, row
from texstudio.gui.storage.store import Store
from texstudio.records.picture import channel_count

FIRST_RUN = "Compiling this method for your processor. Only its first run has to wait…"
_PATIENCE_MILLISECONDS = 500
_CHANNELS = {1: "grey", 2: "grey and alpha", 3: "RGB", 4: "RGBA"}
_TOOL_GUIDES = {
    Tool.BRUSH: "Drag to paint, with the right button to erase. Shift-click draws a straight line.",
    Tool.ERASER: "Drag to erase. Shift-click erases along a straight line.",
    Tool.LASSO: "Draw round an area. Alt or the right button subtracts.",
    Tool.RECTANGLE: "Drag out a rectangle. Alt or the right button subtracts.",
    Tool.WAND: "Click a colour. Alt or the right button subtracts.",
    Tool.SEGMENT: "Click a segment, then choose the task that should use it.",
}


def describe_picture(picture: Picture, shape: tuple[int, ...]) -> str:
    pixels = picture.pixels
    depth = f"{8 * pixels.itemsize}-bit{' float' if pixels.dtype.kind == 'f' else ''}"
    channels = _CHANNELS.get(channel_count(pixels), f"{channel_count(pixels)} channels")
    return f"{shape[1]} × {shape[0]}    {depth} {channels}{', ICC' if picture.icc_profile else ''}"


class StatusBar(QStatusBar):
    def __init__(self, studio: Studio, store: Store, canvas: Canvas) -> None:
        super().__init__()
        self.setSizeGripEnabled(False)
        self._studio, self._store, self._canvas = studio, store, canvas
        self.message = ElidedLabel("small")
        self.progress = progress_bar()
        self.progress.setFixedWidth(160)
        self.facts, self.zoom = label(role="small"), label(role="small")
        layout = row(
            self.progress, self.message, self.facts, self.zoom, spacing=16, margins=(10, 2, 10, 2)
        )
        layout.setStretch(1, 1)
        self.addPermanentWidget(holder(layout), 1)
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MILLISECONDS)
        self._patience.timeout.connect(self._refresh)
        for news in (studio.runner.changed, studio.runner.stepped):
            news.connect(self._patience.start)
        for news in (studio.changed, studio.runner.stepped, store.changed, canvas.view_changed):
            news.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        studio, viewport = self._studio, self._canvas.viewport
        document, result = studio.document, studio.in_focus
        self.message.setText(self._store.activity or self._describe())
        self.progress.setVisible(studio.runner.is_running)
        self.progress.setValue(
            round(result.step.fraction * self.progress.maximum()) if result else 0
        )
        picture = document.pictures[studio.viewing.now.map_index] if document.is_open else None
        self.facts.setText(describe_picture(picture, viewport.shape) if picture else "")
        self.zoom.setText(f"{viewport.zoom:.0%}" if picture else "")

    def _describe(self) -> str:
        studio, runner = self._studio, self._studio.runner
        result = studio.in_focus
        if runner.is_paused:
            return "Paused."
        if runner.is_running:
            if not self._patience.isActive() and studio.may_be_compiling:
                return FIRST_RUN
            return (
                f"{studio.tuning.task.label}: step {result.step.iteration}"
                if result
                else "Starting…"
            )
        if result and result.has_pixels:
            time = f"Done in {time_taken(result)}" if result.finished else time_taken(result)
            return f"{time}. Hold \\ to see the original. R tries again. Ctrl+Enter keeps it."
        is_painting = studio.document.is_open and studio.targets
        return _TOOL_GUIDES[studio.painting.now.tool] if is_painting else ""
