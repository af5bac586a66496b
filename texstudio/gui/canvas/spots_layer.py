"""A view of the picture in which sensor dust and other faint spots stand out."""

import numpy as np
from PySide6.QtGui import QPainter

from texstudio.analysis.dust.sensor import reveal_spots
from texstudio.gui.canvas.sampled_layers import SampledLayer
from texstudio.gui.canvas.viewport import Viewport
from texstudio.gui.display.renderer import Renderer
from texstudio.gui.model.view import View
from texstudio.numerics.arrays import Array, Ints

_SIDE_AT_UNIT_SCALE = 1200
"""Spots are as large on the sensor however many pixels it has, so the filter grows with it."""


class SpotsLayer(SampledLayer):
    def __init__(self, view: View, viewport: Viewport, picture: Renderer) -> None:
        super().__init__(view, viewport)
        self._picture = picture
        picture.redrawn.connect(self._follow)

    def draw(self, painter: QPainter) -> None:
        if self._view.options.spots:
            self._draw_samples(painter)

    def _follow(self) -> None:
        self._drawn_for = None
        if self._view.options.spots:
            self._invalidate()

    def _colours(self, rows: Ints, columns: Ints) -> Array:
        """Filter each row and column on view once, at the pyramid's level for this zoom."""
        assert self._picture.surface
        pyramid = self._picture.surface.pyramid
        level = pyramid.level_for(self._viewport.zoom, unsmoothed=False)
        (rows, down), (columns, across) = (
            np.unique(each >> level, return_inverse=True) for each in (rows, columns)
        )
        green = (pyramid.levels[level].take(rows, 0).take(columns, 1) >> 8).astype(np.uint8)
        scale = max(min(pyramid.shape) / _SIDE_AT_UNIT_SCALE, 1) / 2**level
        grey = reveal_spots(green, max(scale, 0.6)).take(down, 0).take(across, 1)
        return grey * np.uint32(0x010101) | np.uint32(0xFF000000)
