"""Hands the pointer to the current tool's gesture, and draws the tool's outline."""

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QPainter, QPainterPath, QTransform

from texstudio.errors import InputError
from texstudio.gui.canvas.drawing import add_crosshair, draw_outline
from texstudio.gui.canvas.picture_layers import Layer
from texstudio.gui.canvas.viewport import Viewport
from texstudio.gui.model.notices import Notices
from texstudio.gui.model.toolbox import Gesture, PenSample, Toolbox

_Modifier = Qt.KeyboardModifier


class ToolLayer(Layer):
    moved = Signal(QRectF)
    """Carries the part of the widget to repaint."""

    def __init__(self, toolbox: Toolbox, notices: Notices, viewport: Viewport) -> None:
        super().__init__(toolbox.view, viewport)
        self._toolbox, self._notices = toolbox, notices
        self._gesture: Gesture | None = None
        self._pointer: QPointF | None = None
        self._last_sample: PenSample | None = None
        self._tool = toolbox.tool
        self._view.document.opened.connect(self._reset)
        toolbox.changed.connect(self._follow_tool)
        notices.cleared.connect(self._drop_open_gesture)  # Esc, or a run.
        toolbox.controller.selecting.changed.connect(lambda: self.damaged.emit(None))

    def hover(self, pointer: QPointF | None) -> None:
        with self._repainting_outline():
            self._pointer = pointer

    def press(self, pointer: QPointF, pressure: float, keys: _Modifier, *, reverse: bool) -> None:
        """``reverse`` is set for the right button and a pen's eraser, which always erase."""
        tool, options = self._toolbox.tool, self._toolbox.options
        if not self._view.fits_marks:
            self._notices.hint("To paint on this result, keep it first.")
            return
        if self._gesture and self._gesture.is_open:
            self.drag(pointer, pressure)
            return
        self._view.set(marks=True, comparing=False)
        swaps = bool(keys & _Modifier.AltModifier)
        if swaps and tool.with_alt and self._toolbox.offers(tool.with_alt):
            tool, swaps = tool.with_alt, False
        subtracts = options.subtract if "subtract" in tool.options else tool.erases
        erase = reverse or subtracts != swaps
        start = sample = self._sample(pointer, pressure)
        if "size" in tool.options and keys & _Modifier.ShiftModifier and self._last_sample:
            # A pen's click has almost no pressure, so a straight line uses the full size.
            start, sample = PenSample(self._last_sample.point), PenSample(sample.point)
        try:
            self._gesture = tool.gesture(self._toolbox, start, erase=erase)
        except InputError as refusal:
            self._notices.hint(str(refusal))
        else:
            self._gesture.move(sample)

    def drag(self, pointer: QPointF, pressure: float) -> None:
        with self._repainting_outline():
            self._pointer = pointer
            if self._gesture:
                self._gesture.move(self._sample(pointer, pressure))

    def release(self) -> None:
        with self._repainting_outline(), self._notices.catching():
            gesture, self._gesture = self._gesture, None
            if gesture:
                self._last_sample = gesture.samples[-1]
                gesture.release()
                self._gesture = gesture if gesture.is_open else None

    def draw(self, painter: QPainter) -> None:
        draw_outline(painter, self._outline())
        for outline in self._toolbox.controller.selecting.outlines:
            draw_outline(painter, self._on_screen(outline))

    def _outline(self) -> QPainterPath:
        viewport, toolbox = self._viewport, self._toolbox
        path = QPainterPath()
        if "size" in toolbox.tool.options and self._pointer is not None:
            radius = toolbox.options.size * viewport.scale / 2
            path.addEllipse(self._pointer, radius, radius)
            if "alignment" in toolbox.tool.options and (offset := toolbox.options.alignment):
                add_crosshair(path, self._pointer + QPointF(*offset[::-1]) * viewport.scale)
        elif self._gesture:
            path = self._on_screen(self._gesture.outline())
            if self._gesture.is_open and self._pointer is not None:
                path.lineTo(self._pointer)
        return path

    def _on_screen(self, path: QPainterPath) -> QPainterPath:
        scale, origin = self._viewport.scale, self._viewport.origin
        return QTransform(scale, 0, 0, scale, origin.x(), origin.y()).map(path)

    def _follow_tool(self) -> None:
        if self._tool is not self._toolbox.tool:
            self._tool = self._toolbox.tool
            self._drop_open_gesture()

    def _drop_open_gesture(self) -> None:
        if self._gesture and self._gesture.is_open:
            with self._repainting_outline():
                self._gesture = None

    @contextmanager
    def _repainting_outline(self) -> Iterator[None]:
        before = self._outline().controlPointRect()
        yield
        for rect in (before, self._outline().controlPointRect()):
            if not rect.isNull():
                self.moved.emit(rect)

    def _sample(self, pointer: QPointF, pressure: float) -> PenSample:
        point = self._viewport.to_picture(pointer)
        return PenSample((point.x(), point.y()), pressure, self._viewport.scale)

    def _reset(self) -> None:
        self._gesture = self._last_sample = None
