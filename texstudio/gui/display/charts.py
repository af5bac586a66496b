"""Axes and colour scales, for the plot, a model's figures and a legend."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPolygonF

from texstudio.gui import theme
from texstudio.gui.display.snapshots import as_image
from texstudio.numerics.arrays import Array

LINE_COLOURS = (theme.BRIGHT, theme.AMBER, "#7fd6a8", theme.RED, "#b995ff", theme.TEXT)
_Align = Qt.AlignmentFlag
_MAX_TICKS = 8


@dataclass(frozen=True)
class Axes:
    """Maps values into ``area``, which just holds all of ``x`` and ``y``."""

    area: QRectF
    x: Array
    y: Array
    is_logarithmic: bool

    def across(self, x: Array) -> Array:
        return self.area.left() + self.area.width() * _share(x, self.x.min(), self.x.max())

    def down(self, y: Array) -> Array:
        share = _share(self._scaled(y), *self._y_range)
        return self.area.bottom() - self.area.height() * share

    def line(self, y: Array) -> QPolygonF:
        return QPolygonF(list(map(QPointF, self.across(self.x).tolist(), self.down(y).tolist())))

    def draw_grid(self, painter: QPainter) -> None:
        area, xs, ys = self.area, _round_numbers(self.x.min(), self.x.max()), self._y_ticks()
        xs = xs[xs % 1 == 0]
        across, down = self.across(xs).tolist(), self.down(ys).tolist()
        painter.setPen(QColor(theme.FIELD))
        painter.drawLines([QLineF(x, area.top(), x, area.bottom()) for x in across])
        painter.drawLines([QLineF(area.left(), y, area.right(), y) for y in down])
        painter.setPen(QColor(theme.QUIET))
        for x, value in zip(across, xs, strict=True):
            painter.drawText(
                QRectF(x - 40, area.bottom(), 80, 28), _Align.AlignCenter, f"{value:g}"
            )
        for y, value in zip(down, ys, strict=True):
            rect = QRectF(area.left() - 88, y - 10, 80, 20)
            painter.drawText(rect, _Align.AlignRight | _Align.AlignVCenter, f"{value:.4g}")

    def _y_ticks(self) -> Array:
        low, high = self.y.min(), self.y.max()
        if self.is_logarithmic and high > 100 * low:
            powers = _round_numbers(np.log10(low), np.log10(high))
            return 10 ** powers[powers % 1 == 0]
        return _round_numbers(low, high)

    @cached_property
    def _y_range(self) -> Array:
        return self._scaled(np.array([self.y.min(), self.y.max()]))

    def _scaled(self, y: Array) -> Array:
        return np.log(y) if self.is_logarithmic else y


def draw_scale(painter: QPainter, rect: QRectF, colours: Array, ticks: Sequence[str]) -> None:
    """Draw a bar of colours, with the ``ticks`` evenly spaced under it."""
    painter.drawImage(QRectF(rect.left(), rect.top(), rect.width(), 8), as_image(colours[None]))
    painter.setPen(QColor(theme.QUIET))
    for share, text in zip(np.linspace(0, 1, len(ticks)).tolist(), ticks, strict=True):
        room = rect.width() - painter.fontMetrics().horizontalAdvance(text)
        painter.drawText(rect.topLeft() + QPointF(share * room, 24), text)


def _round_numbers(low: float, high: float) -> Array:
    """A few evenly spaced numbers in the range: multiples of 1, 2 or 5 times a power of ten."""
    if high <= low:
        return np.array([low], float)
    least = (high - low) / _MAX_TICKS
    spacings = 10 ** np.floor(np.log10(least)) * np.array([1, 2, 5, 10])
    spacing = spacings[spacings >= least][0]
    return spacing * np.arange(np.ceil(low / spacing), np.floor(high / spacing) + 1) + 0.0


def _share(values: Array, low: float, high: float) -> Array:
    """Scale values to the range 0 to 1. If the range is empty, they go in the middle."""
    return (values - low) / (high - low) if high > low else np.full(len(values), 0.5)
