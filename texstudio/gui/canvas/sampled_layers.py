"""Layers that are computed for each pixel of the screen, so their cost never follows the photo."""

import numpy as np
from PySide6.QtGui import QColor, QImage, QPainter

from texstudio.gui import theme
from texstudio.gui.canvas.picture_layers import Layer
from texstudio.gui.canvas.viewport import Viewport
from texstudio.gui.display.snapshots import as_image
from texstudio.gui.model.view import View
from texstudio.numerics.arrays import Array, Ints
from texstudio.numerics.regions import dilate
from texstudio.records.marks import MASK, PackedMarks, marked

_SHADOW = QColor(0, 0, 0, 140).rgba()


class SampledLayer(Layer):
    def __init__(self, view: View, viewport: Viewport) -> None:
        super().__init__(view, viewport)
        self._image, self._drawn_for = QImage(), object()

    def _colours(self, rows: Ints, columns: Ints) -> Array:
        """Premultiplied ARGB for these rows and columns of the picture."""
        raise NotImplementedError

    def _invalidate(self) -> None:
        self._drawn_for = None
        self.damaged.emit(None)

    def _draw_samples(self, painter: QPainter) -> None:
        viewport, options = self._viewport, self._view.options
        corner, rows, columns = viewport.samples(tiled=options.tiled)
        if not (rows.size and columns.size):
            return
        state = viewport.picture_rect, viewport.size, viewport.ratio, options
        if state != self._drawn_for:
            self._image, self._drawn_for = as_image(self._colours(rows, columns)), state
            self._image.setDevicePixelRatio(viewport.ratio)
        painter.drawImage(corner, self._image)


class HoleOutline(SampledLayer):
    """Rings the hole from outside while the user goes through a fill's iterations."""

    def __init__(self, view: View, viewport: Viewport) -> None:
        super().__init__(view, viewport)
        self._marks: PackedMarks | None = None
        view.changed.connect(self._follow)

    def draw(self, painter: QPainter) -> None:
        if self._marks and self._view.options.marks and self._marks.shape == self._viewport.shape:
            self._draw_samples(painter)

    def _follow(self) -> None:
        runner, step = self._view.runner, self._view.runner.preview
        is_held = runner.is_paused or not runner.is_running
        marks = step.marks if step and step.is_fill and is_held else None
        if marks is not self._marks:
            self._marks, self._plane = marks, marks.unpack() if marks else np.zeros(0, np.uint8)
            self._invalidate()

    def _colours(self, rows: Ints, columns: Ints) -> Array:
        hole = marked(self._plane[rows][:, columns], MASK)
        colours = dilate(hole, 2) * np.uint32(_SHADOW)
        colours[dilate(hole, 1)] = QColor(theme.MARK_COLOURS[MASK]).rgba()
        colours[hole] = 0
        return colours
