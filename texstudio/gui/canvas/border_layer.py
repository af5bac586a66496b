"""The outline that a task such as Extend canvas will fill, with a handle on each side."""

from PySide6.QtCore import QPointF, QRectF, Signal
from PySide6.QtGui import QColor, QPainter, QPainterPath

from texstudio.gui import theme
from texstudio.gui.canvas.drawing import draw_outline, draw_tag
from texstudio.gui.canvas.picture_layers import Layer
from texstudio.gui.canvas.viewport import Viewport
from texstudio.gui.model.tuning import Tuning
from texstudio.gui.model.view import View
from texstudio.numerics.arrays import Box

_SIDES = ("top", "bottom", "left", "right")
_HANDLE = 9


class BorderLayer(Layer):
    needs_room = Signal(float)
    """Carries how many times the picture's size the view must span to show the outline."""

    def __init__(self, view: View, tuning: Tuning, viewport: Viewport) -> None:
        super().__init__(view, viewport)
        self._tuning, self._held, self._span = tuning, "", 1.0
        tuning.changed.connect(self._follow)
        view.changed.connect(self._follow)

    def draw(self, painter: QPainter) -> None:
        if not (box := self._box()):
            return
        outline, inner, (down, across) = QPainterPath(), QPainterPath(), box
        outline.addRect(rect := self._viewport.rect_of(box))
        inner.addRect(self._viewport.picture_rect)
        painter.fillPath(outline - inner, theme.checkerboard())
        draw_outline(painter, outline)
        for place in self._handles().values():
            handle = QRectF(0, 0, _HANDLE, _HANDLE)
            handle.moveCenter(place)
            painter.fillRect(handle, QColor(theme.BRIGHT))
        size = f"{across.stop - across.start} × {down.stop - down.start}"
        draw_tag(painter, size, rect.bottomRight() - QPointF(8, 32), -1)

    def grips(self, point: QPointF) -> bool:
        handles = self._handles().items()
        near = (side for side, at in handles if (at - point).manhattanLength() <= 2 * _HANDLE)
        held = next(near, "")
        self._held = held or self._held
        return bool(held)

    def drag_to(self, point: QPointF) -> None:
        """A drag sets the four sides, in place of any ratio or percentage."""
        if not (self._held and (box := self._box())):
            return
        place, (height, width) = self._viewport.to_picture(point), self._view.document.shape
        edges = dict(
            zip(_SIDES, (box[0].start, box[0].stop, box[1].start, box[1].stop), strict=True)
        )
        edges[self._held] = round(place.y() if self._held in _SIDES[:2] else place.x())
        top, bottom, left, right = edges.values()
        self._viewport.fitted_span = None  # The picture must stay still under the pointer.
        self._tuning.set_options(
            dict(zip(_SIDES, (-top, bottom - height, -left, right - width), strict=True))
        )

    def _box(self) -> Box | None:
        """The larger picture's box, in the present picture's coordinates."""
        view, margins = self._view, self._tuning.task.margins
        if not (margins and view.document.is_open) or view.result:
            return None
        height, width = view.document.shape
        (top, bottom), (left, right) = margins(self._tuning.recipe.parameters, (height, width))
        return slice(-top, height + bottom), slice(-left, width + right)

    def _handles(self) -> dict[str, QPointF]:
        if not (box := self._box()):
            return {}
        rect = self._viewport.rect_of(box)
        x, y = rect.center().x(), rect.center().y()
        places = (x, rect.top()), (x, rect.bottom()), (rect.left(), y), (rect.right(), y)
        return {side: QPointF(*place) for side, place in zip(_SIDES, places, strict=True)}

    def _follow(self) -> None:
        sides = zip(self._box() or (), self._view.document.shape, strict=False)
        span = max((1 + 2 * max(-at.start, at.stop - size) / size for at, size in sides), default=1)
        if span != self._span and self._viewport.fitted_span:
            self.needs_room.emit(span)
        self._span = span
