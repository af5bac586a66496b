"""The tool in hand: its gesture, and its outline under the pointer."""

from PySide6.QtCore import QObject, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QPainter, QPainterPath, QTransform

from texstudio.gui.canvas.drawing import draw_outline
from texstudio.gui.canvas.gestures import GESTURES, Gesture, Touch
from texstudio.gui.canvas.picture_layers import Layer
from texstudio.gui.canvas.viewport import Viewport
from texstudio.gui.model.options import BRUSHES, Tool
from texstudio.gui.model.studio import Studio

_Modifier = Qt.KeyboardModifier


class ToolLayer(Layer):
    moved = Signal(QRectF)
    """With the part of the widget to draw again."""

    def __init__(self, studio: Studio, viewport: Viewport, parent: QObject) -> None:
        super().__init__(studio, viewport, parent)
        self._gesture: Gesture | None = None
        self._pointer: QPointF | None = None
        self._last_touch: Touch | None = None
        studio.document.opened.connect(self._forget)

    @property
    def can_paint(self) -> bool:
        return bool(self._studio.targets) and self._studio.shows_own_canvas

    def hover(self, pointer: QPointF | None) -> None:
        before = self._outline().controlPointRect()
        self._pointer = pointer
        self._announce(before)

    def press(self, pointer: QPointF, pressure: float, keys: _Modifier, *, reverse: bool) -> None:
        """``reverse`` is for the right button and a pen's eraser, which always take away."""
        studio, options = self._studio, self._studio.painting.now
        if not self.can_paint:
            if studio.targets:
                studio.notices.hint("To paint on this result, keep it first.")
            return
        studio.viewing.set(marks=True)
        is_brush = options.tool in BRUSHES
        subtracts = options.tool is Tool.ERASER if is_brush else options.subtract
        erase = reverse or subtracts != bool(keys & _Modifier.AltModifier)
        start = touch = self._touch(pointer, pressure)
        if is_brush and keys & _Modifier.ShiftModifier and self._last_touch:
            # A pen has barely touched as it clicks, so a straight line takes the full size.
            start, touch = Touch(self._last_touch.point), Touch(touch.point)
        self._gesture = GESTURES[options.tool](studio, start, erase=erase)
        self._gesture.move(touch)

    def drag(self, pointer: QPointF, pressure: float) -> None:
        before = self._outline().controlPointRect()
        self._pointer = pointer
        if self._gesture:
            self._gesture.move(self._touch(pointer, pressure))
        self._announce(before)

    def release(self) -> None:
        before = self._outline().controlPointRect()
        gesture, self._gesture = self._gesture, None
        if gesture and self._studio.document.is_painting:
            self._last_touch = gesture.touches[-1]
            gesture.release()
        self._announce(before)

    def draw(self, painter: QPainter) -> None:
        draw_outline(painter, self._outline())

    def _outline(self) -> QPainterPath:
        viewport, options = self._viewport, self._studio.painting.now
        path = QPainterPath()
        if options.tool in BRUSHES and self._pointer is not None and self.can_paint:
            radius = options.size * viewport.scale / 2
            path.addEllipse(self._pointer, radius, radius)
        elif self._gesture:
            origin = viewport.origin
            transform = QTransform(viewport.scale, 0, 0, viewport.scale, origin.x(), origin.y())
            path = transform.map(self._gesture.outline())
        return path

    def _announce(self, before: QRectF) -> None:
        for rect in (before, self._outline().controlPointRect()):
            if not rect.isNull():
                self.moved.emit(rect)

    def _touch(self, pointer: QPointF, pressure: float) -> Touch:
        point = self._viewport.to_picture(pointer)
        return Touch((point.x(), point.y()), pressure)

    def _forget(self) -> None:
        self._gesture = self._last_touch = None
