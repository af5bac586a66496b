"""A pin for each retouch, which selects it when it is clicked."""

from functools import cache

import numpy as np
from PySide6.QtCore import QPoint, QPointF, QSize
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from texstudio.gui import theme
from texstudio.gui.canvas.picture_layers import Layer
from texstudio.gui.canvas.viewport import Viewport
from texstudio.gui.model.view import View
from texstudio.numerics.arrays import Floats
from texstudio.records.retouch import Retouch

_DIAMETER = 7
_SIDE = 12
_REACH = 6


class PinLayer(Layer):
    """Each pin stands just above its retouch, so that it hides none of it."""

    def __init__(self, view: View, viewport: Viewport) -> None:
        super().__init__(view, viewport)
        self._tops: dict[Retouch, tuple[float, float]] = {}
        self._places = np.zeros((0, 2))
        view.changed.connect(self._follow)

    def draw(self, painter: QPainter) -> None:
        selected, ratio = self._view.document.selected, self._viewport.ratio
        shown, hidden = _pin(theme.TEXT, ratio), _pin(theme.FAINT, ratio)
        corners = np.rint(self._pins() - _SIDE / 2).astype(int).tolist()
        for retouch, corner in zip(self._tops, corners, strict=False):
            pin = shown if retouch.visible else hidden
            painter.drawImage(
                QPoint(*corner), _pin(theme.ACCENT, ratio) if retouch is selected else pin
            )

    def retouch_at(self, point: QPointF) -> Retouch | None:
        distances = np.abs(self._pins() - (point.x(), point.y())).sum(axis=1)
        near = np.flatnonzero(distances <= _REACH)
        return list(self._tops)[near[-1]] if near.size else None

    def _pins(self) -> Floats:
        """The x and y in the widget of each retouch's pin, or none while they are hidden."""
        view, origin = self._view, self._viewport.origin
        if not (view.options.marks and view.fits_marks) or (view.result and view.result.step.base):
            return self._places[:0]
        return self._places * self._viewport.scale + (origin.x(), origin.y() - _DIAMETER)

    def _follow(self) -> None:
        known = self._tops
        self._tops = {each: known.get(each) or _top(each) for each in self._view.document.retouches}
        self._places = np.reshape(list(self._tops.values()), (-1, 2))


@cache
def _pin(colour: str, ratio: float) -> QImage:
    image = QImage(QSize(_SIDE, _SIDE) * ratio, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(0)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor("white" if colour == theme.ACCENT else theme.CANVAS), 1.5))
        painter.setBrush(QColor(colour))
        painter.drawEllipse(QPointF(_SIDE, _SIDE) / 2, _DIAMETER / 2 + 1, _DIAMETER / 2 + 1)
    return image


def _top(retouch: Retouch) -> tuple[float, float]:
    """The middle pixel of the top row. The middle of the box may be far from a curved stroke."""
    change = min(retouch.changes, key=lambda each: each.box[0].start)
    row = change.box[0].start
    columns = change.columns[change.rows == row]
    return int(columns[len(columns) // 2]) + 0.5, row
