"""Draws curves, for the plot and for a model's figures."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPolygonF

from texstudio.gui import theme
from texstudio.numerics.arrays import Array

LINE_COLOURS = (theme.BRIGHT, theme.AMBER, "#7fd6a8", theme.RED, "#b995ff", theme.TEXT)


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

    @cached_property
    def _y_range(self) -> Array:
        return self._scaled(np.array([self.y.min(), self.y.max()]))

    def _scaled(self, y: Array) -> Array:
        return np.log(y) if self.is_logarithmic else y


def _share(values: Array, low: float, high: float) -> Array:
    """Scale values to the range 0 to 1. If the range is empty, they go in the middle."""
    return (values - low) / (high - low) if high > low else np.full(len(values), 0.5)
