"""The status bar: the run's progress or the tool's hint, the picture's format and the zoom."""

from PySide6.QtWidgets import QStatusBar

from texstudio.files import Picture
from texstudio.gui.canvas.canvas import Canvas
from texstudio.gui.model.runs.warm_up import WarmUp
from texstudio.gui.model.toolbox import Toolbox
from texstudio.gui.storage.store import Store
from texstudio.gui.widgets.basic import ElidedLabel, label, progress_bar, sentence_case
from texstudio.gui.widgets.layout import panel, row
from texstudio.project.marks import unfilled
from texstudio.records.picture import channel_count
from texstudio.tasks.contract import Takes

FIRST_RUN = "Compiling this method for your processor. Only its first run has to wait…"
_PANNING = "Drag to pan."
_SOURCE = " To learn from only a part of the picture, paint it with the Source Brush (S)."
_CHANNELS = {1: "grey", 2: "grey and alpha", 3: "RGB", 4: "RGBA"}


def describe_picture(picture: Picture, shape: tuple[int, ...]) -> str:
    pixels = picture.pixels
    depth = f"{8 * pixels.itemsize}-bit{' float' if pixels.dtype.kind == 'f' else ''}"
    channels = _CHANNELS.get(channel_count(pixels), f"{channel_count(pixels)} channels")
    return f"{shape[1]} × {shape[0]}    {depth} {channels}{', ICC' if picture.icc_profile else ''}"


class StatusBar(QStatusBar):
    def __init__(self, toolbox: Toolbox, warm_up: WarmUp, store: Store, canvas: Canvas) -> None:
        super().__init__()
        self.setSizeGripEnabled(False)
        self._toolbox, self._view, self._warm_up = toolbox, toolbox.view, warm_up
        self._store, self._canvas, runner = store, canvas, toolbox.view.runner
        self.message = ElidedLabel("small")
        self.progress = progress_bar()
        self.progress.setFixedWidth(160)
        self.facts, self.zoom = label(role="small"), label(role="small")
        layout = row(
            self.progress, self.message, self.facts, self.zoom, spacing=16, margins=(10, 2, 10, 2)
        )
        layout.setStretch(1, 1)
        self.addPermanentWidget(panel(layout), 1)
        warm_up.changed.connect(self._refresh)
        for signal in (toolbox.changed, runner.stepped, store.changed, canvas.view_changed):
            signal.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        view, viewport = self._view, self._canvas.viewport
        document, result = view.document, view.reported
        self.message.setText(self._store.activity or self._describe())
        self.progress.setVisible(view.runner.shows_progress)
        self.progress.setValue(
            round(result.step.fraction * self.progress.maximum()) if result else 0
        )
        picture = document.pictures[view.options.map_index] if document.is_open else None
        self.facts.setText(describe_picture(picture, viewport.shape) if picture else "")
        self.zoom.setText(f"{viewport.zoom:.0%}" if picture else "")

    def _describe(self) -> str:
        toolbox, runner, result = self._toolbox, self._view.runner, self._view.reported
        status = sentence_case(result.step.status) if result else "Starting…"
        if self._warm_up.is_compiling and (runner.is_running or self._view.healer.is_busy):
            return FIRST_RUN
        if toolbox.controller.selecting.outlines:
            return "Finding the object…"
        if self._view.healer.is_busy:
            return "Healing…"
        if self._view.document.being_edited:
            return "Paint or erase the mask. Enter redoes the retouch, and Esc leaves it as it was."
        if runner.is_paused and not runner.is_advancing:
            return f"{status}. Paused: the full stop key advances one iteration, and K resumes."
        if runner.is_running:
            return status
        if runner.preview:
            return f"{status}. U makes this step a result."
        document = self._view.document
        if result and result.is_fill and unfilled(document.packed_marks, result.marks).tiles:
            return "Enter fills what you have just painted, and leaves the rest of the fill alone."
        if result and result.has_pixels:
            time = f"Done in {result.time_taken}" if result.finished else result.time_taken
            again = "R tries again. " * (Takes.SEED in toolbox.task.takes)
            redo = " Paint over a part to redo it." * result.is_fill
            if toolbox.tool is toolbox.tools[0] or not result.is_fill:
                return f"{time}. Hold \\ to see the original. {again}Ctrl+Enter keeps it.{redo}"
        if not document.is_open:
            return ""
        return toolbox.tool.hint if toolbox.has_tool else _PANNING + _SOURCE * bool(toolbox.targets)
