"""Draws the plane and guides that the user gave, and what a fill found round its holes."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QBrush, QColor, QImage, QPainter, QPainterPath, QPolygonF, QTransform

from texstudio.analysis.planes.proposal import propose_plane
from texstudio.errors import InputError
from texstudio.fill.geometry.square_on import square_view
from texstudio.gui import theme
from texstudio.gui.canvas.drawing import draw_outline
from texstudio.gui.canvas.picture_layers import Layer
from texstudio.gui.canvas.viewport import Viewport
from texstudio.gui.display.scenes import scene_of
from texstudio.gui.display.snapshots import snapshot
from texstudio.gui.model.toolbox import Toolbox
from texstudio.gui.worker import Worker
from texstudio.numerics.arrays import Array, Points
from texstudio.numerics.perspective.homography import (
    UNIT_SQUARE,
    check_corners,
    from_unit_square,
    project,
)
from texstudio.numerics.stamps import whole_box
from texstudio.records.findings import Layout
from texstudio.records.geometry import as_polyline
from texstudio.tasks.contract import Takes

_GRID_CELLS = 6
_HANDLE = 3.5
_INSET, _SMALL_SIDE = 0.3, 1024
_MOST_ARROWS = 24
_PLANE_COLOUR, _EDGE_COLOUR = theme.BRIGHT, theme.AMBER


class GeometryLayer(Layer):
    def __init__(self, toolbox: Toolbox, viewport: Viewport) -> None:
        super().__init__(toolbox.view, viewport)
        self._toolbox, self._worker = toolbox, Worker(toolbox)
        self._small: tuple[Array | None, QImage] = None, QImage()
        self._searched: Array | None = None
        toolbox.changed.connect(self._look_for_plane)

    def _look_for_plane(self) -> None:
        """Show the plane that the task would find, with the tool in hand that can correct it."""
        view, toolbox = self._view, self._toolbox
        is_wanted = toolbox.task.proposes_plane and view.document.is_open
        pixels = view.document.maps[0] if is_wanted else None

        def take(corners: Points | None) -> None:
            if corners is not None and pixels is self._searched:
                view.set(proposal=as_polyline(corners))
                if not toolbox.has_tool:
                    toolbox.choose(next(tool for tool in toolbox.tools if tool.name == "plane"))

        if pixels is not self._searched:
            self._searched = pixels
            view.set(proposal=None)
            if pixels is not None:
                self._worker.call(partial(propose_plane, pixels), take, lambda _: None)

    def draw(self, painter: QPainter) -> None:
        view = self._view
        if view.options.layout and view.result and not view.runner.is_running:
            layouts = view.result.step.layouts
            for layout in layouts:
                self._draw_layout(painter, layout, max(_MOST_ARROWS // len(layouts), 1))
        if not (view.options.marks and view.fits_marks):
            return
        task, sketch = self._toolbox.task, view.options.sketch
        geometry = task.taken_from(sketch or replace(view.document.geometry, plane=view.plane))
        is_editing = not self._toolbox.tool.paints
        if isinstance(geometry.plane, tuple):
            corners = np.array(geometry.plane)
            self._draw_plane(painter, corners, with_grid=is_editing)
            self._draw_handles(painter, corners if is_editing else (), _PLANE_COLOUR)
            if self._toolbox.tool.name == "plane" and (sketch or Takes.HOLE not in task.takes):
                with suppress(InputError):
                    self._draw_straightened(painter, corners)
        for guide in map(np.array, geometry.guides):
            draw_outline(painter, self._path([guide]), _EDGE_COLOUR)
            self._draw_handles(painter, guide if is_editing else (), _EDGE_COLOUR)

    def _draw_straightened(self, painter: QPainter, corners: Points) -> None:
        """Draw the rectangle square-on, in a corner of the view."""
        check_corners(corners)
        document = self._view.document
        if self._small[0] is not document.maps[0]:
            scene = scene_of(self._view, None, 0)
            self._small = document.maps[0], snapshot(scene, whole_box(document.shape), _SMALL_SIDE)
        matrix, (height, width) = square_view(corners, document.shape)
        room, zoom = self._viewport.size * _INSET, self._small[1].width() / document.shape[1]
        size = QSizeF(width, height).scaled(room, Qt.AspectRatioMode.KeepAspectRatio)
        inset, brush = QRectF(QPointF(12, 12), size), QBrush(self._small[1])
        outline = (project(matrix, UNIT_SQUARE * (height, width)) + 0.5) * zoom
        taken = QPolygonF([QPointF(x, y) for y, x in outline])
        QTransform.quadToQuad(taken, QPolygonF(QPolygonF(inset).toList()[:4]), warp := QTransform())
        brush.setTransform(warp)
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.setBrush(brush)
        painter.setPen(QColor(_PLANE_COLOUR))
        painter.drawRect(inset)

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
