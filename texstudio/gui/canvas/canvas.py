"""The widget that draws the layers, and hands the pointer to the view or the tool."""

import math
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QPointF, QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QEnterEvent,
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QPointingDevice,
    QSinglePointEvent,
    QTabletEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

from texstudio.gui import theme
from texstudio.gui.canvas.marks_layer import MarksLayer
from texstudio.gui.canvas.picture_layers import CompareLayer, Layer, PictureLayer, TileBorder
from texstudio.gui.canvas.pin_layer import PinLayer
from texstudio.gui.canvas.tool_layer import ToolLayer
from texstudio.gui.canvas.viewport import Viewport
from texstudio.gui.model.notices import Notices
from texstudio.gui.model.toolbox import Toolbox
from texstudio.gui.worker import Worker
from texstudio.numerics.arrays import Box
from texstudio.records.retouch import Retouch

_Button, _Cursor, _Type = Qt.MouseButton, Qt.CursorShape, QEvent.Type
_PINCH = Qt.NativeGestureType.ZoomNativeGesture
_NOTCHES_TO_DOUBLE = 4
_TILES_ACROSS = 2.2
_MAX_SEPARATE_BOXES = 16
_ARROW_STEP = 60
_CLICK_REACH = 4
_ARROWS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (1, 0),
    Qt.Key.Key_Right: (-1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}


class Canvas(QWidget):
    view_changed = Signal()

    def __init__(self, toolbox: Toolbox, notices: Notices, worker: Worker) -> None:
        super().__init__()
        self.setAccessibleName("Canvas")
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.setMinimumSize(240, 160)
        self.viewport = viewport = Viewport()
        self._toolbox, self._view = toolbox, (view := toolbox.view)
        self.picture = PictureLayer(view, viewport, worker)
        self._compare = CompareLayer(view, viewport, worker)
        self._tool = ToolLayer(toolbox, notices, viewport)
        marks, border = MarksLayer(toolbox, viewport), TileBorder(view, viewport)
        self.pins = PinLayer(view, viewport)
        self._layers = [self.picture, marks, border, self.pins, self._compare, self._tool]
        self._is_hand_held = self._is_tiled = False
        self._pointer = QPointF()
        self._pressed_pin: Retouch | None = None
        self._drag: tuple[Qt.MouseButton, Callable[[QPointF, float], None]] | None = None
        for layer in self._layers:
            layer.damaged.connect(self._update_boxes)
        self._tool.moved.connect(self._update_rect)
        for layer in (self.picture, self._compare):
            layer.renderer.failed.connect(notices.fail)
        toolbox.changed.connect(self._follow)
        view.document.opened.connect(self.fit)

    def add_overlay(self, layer: Layer, *, under_marks: bool = False) -> None:
        """Draw ``layer`` over the picture, and under the wipe and the tool."""
        self._layers.insert(1 if under_marks else -2, layer)
        layer.damaged.connect(self._update_boxes)

    def fit(self, span: float = 1.0) -> None:
        self.viewport.fit(_TILES_ACROSS if self._view.options.tiled else span)
        self._update_boxes(None)

    def zoom_to(self, zoom: float, anchor: QPointF | None = None) -> None:
        """Zoom about ``anchor``, or else about the pointer if it is over the canvas."""
        if anchor is None:
            anchor = self._pointer if self.underMouse() else self.viewport.centre
        self.viewport.zoom_to(zoom, anchor)
        self._update_boxes(None)

    def step_zoom(self, steps: int) -> None:
        """Zoom by half octaves, which land on 50%, 100% and 200%."""
        self.zoom_to(2 ** ((round(2 * math.log2(self.viewport.zoom)) + steps) / 2))

    def reveal(self, box: Box) -> None:
        """Bring the middle of ``box`` to the middle of the view."""
        self._pan(self.viewport.centre - self.viewport.rect_of(box).center())

    def hold_hand(self, held: bool) -> None:
        self._is_hand_held = held
        self._choose_cursor()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if not self.picture.renderer.surface:
                painter.fillRect(event.rect(), QColor(theme.CANVAS))
                return
            for layer in self._layers:
                painter.save()
                layer.draw(painter)
                painter.restore()

    def event(self, event: QEvent) -> bool:
        if event.type() in (_Type.Resize, _Type.DevicePixelRatioChange):
            self.viewport.resize(QSizeF(self.size()), self.devicePixelRatioF())
            self._update_boxes(None)
        elif isinstance(event, QEnterEvent) and not self._drag:
            self._move(event, 1.0)
        elif event.type() == _Type.Leave:
            self._tool.hover(None)
        elif event.type() in (_Type.WindowDeactivate, _Type.WindowBlocked):
            self._end_drag()  # The release will go to another window.
        elif isinstance(event, QNativeGestureEvent) and event.gestureType() == _PINCH:
            self.zoom_to(self.viewport.zoom * (1 + event.value()), event.position())
        return super().event(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        octaves = event.angleDelta().y() / 120 / _NOTCHES_TO_DOUBLE
        self.zoom_to(self.viewport.zoom * 2**octaves, event.position())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _ARROWS:
            self._pan(QPointF(*_ARROWS[event.key()]) * _ARROW_STEP)
        else:
            event.ignore()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._press(event, 1.0)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._move(event, 1.0)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._release(event)

    def tabletEvent(self, event: QTabletEvent) -> None:
        if event.type() == _Type.TabletPress:
            self.setFocus()
            self._press(event, event.pressure())
        elif event.type() == _Type.TabletMove:
            self._move(event, event.pressure())
        elif event.type() == _Type.TabletRelease:
            self._release(event)
        event.accept()

    def _press(self, event: QSinglePointEvent, pressure: float) -> None:
        if self._drag or not self.picture.renderer.surface:
            return
        button, self._pointer = event.button(), self._pointer_of(event)
        pans = button == _Button.MiddleButton or self._is_hand_held
        if (gripped := self._gripped()) and not pans:
            self._drag = button, lambda pointer, _: gripped.drag_to(pointer)
        elif button == _Button.LeftButton and not pans and self.pins.retouch_at(self._pointer):
            self._pressed_pin = self.pins.retouch_at(self._pointer)
            self._drag = button, partial(self._leave_pin, self._pointer, event.modifiers())
        elif pans or not self._toolbox.has_tool:
            self._drag = button, lambda pointer, _: self._pan(pointer - self._pointer)
        elif button in (_Button.LeftButton, _Button.RightButton):
            is_eraser = event.pointerType() == QPointingDevice.PointerType.Eraser
            reverse = is_eraser or button == _Button.RightButton
            self._tool.press(self._pointer, pressure, event.modifiers(), reverse=reverse)
            self._drag = button, self._tool.drag
        self._choose_cursor()

    def _leave_pin(
        self, start: QPointF, keys: Qt.KeyboardModifier, pointer: QPointF, pressure: float
    ) -> None:
        """Only a click selects a pin. A drag that begins on one is a stroke like any other."""
        if (pointer - start).manhattanLength() > _CLICK_REACH and self._toolbox.has_tool:
            self._pressed_pin, self._drag = None, (_Button.LeftButton, self._tool.drag)
            self._tool.press(start, pressure, keys, reverse=False)
            self._tool.drag(pointer, pressure)

    def _move(self, event: QSinglePointEvent, pressure: float) -> None:
        pointer = self._pointer_of(event)
        if self._drag:
            self._drag[1](pointer, pressure)
        self._pointer = pointer
        self._choose_cursor()

    def _release(self, event: QSinglePointEvent) -> None:
        if self._drag and event.button() == self._drag[0]:
            self._end_drag()

    def _end_drag(self) -> None:
        pin, self._pressed_pin, self._drag = self._pressed_pin, None, None
        if pin:
            self._view.document.select(pin)
        self._tool.release()
        self._choose_cursor()

    def _gripped(self) -> Layer | None:
        return next((each for each in reversed(self._layers) if each.grips(self._pointer)), None)

    def _pointer_of(self, event: QSinglePointEvent) -> QPointF:
        """The centre of the screen pixel under the pointer."""
        return event.position() + QPointF(0.5, 0.5) / self.viewport.ratio

    def _pan(self, shift: QPointF) -> None:
        self.viewport.pan(shift)
        self._update_boxes(None)

    def _choose_cursor(self) -> None:
        if self._drag and self._drag[1] == self._tool.drag:
            shape = _Cursor.CrossCursor
        elif (gripped := self._gripped()) and not self._is_hand_held:
            shape = _Cursor.SplitHCursor if gripped is self._compare else _Cursor.SizeAllCursor
        elif not self._is_hand_held and self.pins.retouch_at(self._pointer):
            shape = _Cursor.PointingHandCursor
        elif self._drag:
            shape = _Cursor.ClosedHandCursor
        elif self._is_hand_held or not self._toolbox.has_tool:
            shape = _Cursor.OpenHandCursor
        else:
            shape = _Cursor.CrossCursor if self._view.fits_marks else _Cursor.ArrowCursor
        if shape != self.cursor().shape():
            self.setCursor(shape)
        is_aiming = shape == _Cursor.CrossCursor and self.underMouse()
        self._tool.hover(self._pointer if is_aiming else None)

    def _follow(self) -> None:
        if self._is_tiled != self._view.options.tiled:
            self._is_tiled = not self._is_tiled
            self.fit()
        self._choose_cursor()
        self.update()

    def _update_boxes(self, boxes: list[Box] | None) -> None:
        if boxes is None or len(boxes) > _MAX_SEPARATE_BOXES:
            self.update()
            self.view_changed.emit()
        elif self._is_tiled:
            self.update()
        else:
            for box in boxes:
                self._update_rect(self.viewport.rect_of(box))

    def _update_rect(self, rect: QRectF) -> None:
        """Repaint ``rect``, with a margin for an outline's pen and for smoothing."""
        self.update(rect.adjusted(-3, -3, 3, 3).intersected(QRectF(self.rect())).toAlignedRect())
