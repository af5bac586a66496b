"""Draws the plane and guides that the user gave, and what a fill found round its holes."""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter, QPainterPath, QPolygonF

from texstudio.errors import InputError
from texstudio.gui import theme
from texstudio.gui.canvas.drawing import draw_outline
from texstudio.gui.canvas.picture_layers import Layer
from texstudio.gui.canvas.viewport import Viewport
from texstudio.gui.model.toolbox import Toolbox
from texstudio.numerics.arrays import Points
from texstudio.numerics.perspective.homography import check_corners, from_unit_square, project
from texstudio.records.findings import Layout

_GRID_CELLS = 6
_HANDLE = 3.5
_MOST_ARROWS = 24
_PLANE_COLOUR, _EDGE_COLOUR = theme.BRIGHT, theme.AMBER


class GeometryLayer(Layer):
    def __init__(self, toolbox: Toolbox, viewport: Viewport) -> None:
        super().__init__(toolbox.view, viewport)
        self._toolbox = toolbox

    def draw(self, painter: QPainter) -> None:
        view = self._view
        if view.options.layout and view.result and not view.runner.is_running:
            layouts = view.result.step.layouts
            for layout in layouts:
                self._draw_layout(painter, layout, max(_MOST_ARROWS // len(layouts), 1))
        if not (view.options.marks and view.fits_marks):
            return
        geometry = self._toolbox.task.taken_from(view.options.sketch or view.document.geometry)
        is_editing = not self._toolbox.tool.paints
        if isinstance(geometry.plane, tuple):
            corners = np.array(geometry.plane)
            self._draw_plane(painter, corners, with_grid=is_editing)
            self._draw_handles(painter, corners if is_editing else (), _PLANE_COLOUR)
        for guide in map(np.array, geometry.guides):
            draw_outline(painter, self._path([guide]), _EDGE_COLOUR)
            self._draw_handles(painter, guide if is_editing else (), _EDGE_COLOUR)

    def _draw_layout(self, painter: QPainter, layout: Layout, arrows: int) -> None:
        """Each copy is a line from a ring, where a pixel came from, to its place in the hole."""
        for corners in layout.planes:
            self._draw_plane(painter, corners, with_grid=True)
        draw_outline(painter, self._path(layout.contours), _EDGE_COLOUR)
        if layout.copies is not None:
            copies = layout.copies[:: len(layout.copies) // arrows + 1]
            path = self._path(copies)
            for _, origin in copies:
                path.addEllipse(self._to_widget(origin), _HANDLE, _HANDLE)
            draw_outline(painter, path)

    def _draw_plane(self, painter: QPainter, corners: Points, *, with_grid: bool) -> None:
        lines, colour = [corners[[0, 1, 2, 3, 0]]], theme.RED
        with suppress(InputError):  # Corners that no rectangle could have stay red.
            check_corners(corners)
            colour, onto_plane = _PLANE_COLOUR, from_unit_square(corners)
            for share in np.arange(1, _GRID_CELLS) / _GRID_CELLS if with_grid else ():
                ends = np.array([(share, 0), (share, 1)])
                lines += [project(onto_plane, ends), project(onto_plane, ends[:, ::-1])]
        draw_outline(painter, self._path(lines), colour)

    def _draw_handles(self, painter: QPainter, points: Iterable[Points], colour: str) -> None:
        for point in points:
            corner = QPointF(_HANDLE, _HANDLE)
            rect = QRectF(self._to_widget(point) - corner, self._to_widget(point) + corner)
            painter.fillRect(rect.adjusted(-1, -1, 1, 1), theme.CANVAS)
            painter.fillRect(rect, colour)

    def _path(self, lines: Iterable[Points]) -> QPainterPath:
        path = QPainterPath()
        for line in lines:
            path.addPolygon(QPolygonF([self._to_widget(point) for point in line]))
        return path

    def _to_widget(self, point: Points) -> QPointF:
        return self._viewport.to_widget(QPointF(point[1] + 0.5, point[0] + 0.5))
