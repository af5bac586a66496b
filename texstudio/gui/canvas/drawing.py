"""Drawing routines that the layers share."""

import math

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath, QPen

from texstudio.gui import theme
from texstudio.gui.canvas.viewport import Viewport
from texstudio.gui.display.pyramid import Pyramid
from texstudio.gui.display.surface import Surface

_SHARP_FROM = 2.0
_CROSSHAIR = 9


def draw_pyramid(
    painter: QPainter,
    viewport: Viewport,
    pyramid: Pyramid,
    rect: QRectF,
    kind: QImage.Format,
    colour_table: list[int] | None = None,
) -> None:
    """Draw the visible part of a pyramid into ``rect``, without copying its pixels."""
    seen = rect.intersected(QRectF(QPointF(), viewport.size))
    if seen.isEmpty():
        return
    level = pyramid.level_for(viewport.zoom, unsmoothed=colour_table is not None)
    plane, scale = pyramid.levels[level], viewport.scale * 2**level
    first, last = (
        (corner - rect.topLeft()) / scale for corner in (seen.topLeft(), seen.bottomRight())
    )
    top, left = max(math.floor(first.y()) - 1, 0), max(math.floor(first.x()) - 1, 0)
    height = min(math.ceil(last.y()) + 1, plane.shape[0]) - top
    width = min(math.ceil(last.x()) + 1, plane.shape[1]) - left
    start = plane.reshape(-1)[top * plane.shape[1] + left :]
    image = QImage(start.data, width, height, plane.strides[0], kind)
    if colour_table:
        image.setColorTable(colour_table)
    painter.save()
    painter.setClipRect(rect, Qt.ClipOperation.IntersectClip)
    is_smooth = not colour_table and viewport.zoom < _SHARP_FROM and viewport.zoom != 1
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, is_smooth)
    corner = rect.topLeft() + QPointF(left, top) * scale
    painter.drawImage(QRectF(corner, QSizeF(width, height) * scale), image)
    painter.restore()


def draw_surface(painter: QPainter, viewport: Viewport, surface: Surface, *, tiled: bool) -> None:
    """Draw a surface, centred if its size differs from that of the viewport's picture."""
    height, width = surface.pyramid.shape
    corner = QPointF((viewport.shape[1] - width) // 2, (viewport.shape[0] - height) // 2)
    rect = QRectF(viewport.to_widget(corner), QSizeF(width, height) * viewport.scale)
    formats = QImage.Format
    kind = formats.Format_RGB32 if surface.is_opaque else formats.Format_ARGB32_Premultiplied
    for place in viewport.copies(rect, tiled=tiled):
        if not surface.is_opaque:
            seen = place.intersected(QRectF(QPointF(), viewport.size))
            painter.fillRect(seen, theme.checkerboard())
        draw_pyramid(painter, viewport, surface.pyramid, place, kind)


def draw_outline(painter: QPainter, path: QPainterPath, colour: str = "white") -> None:
    """Stroke a light line over a dark one, so that it shows on any picture."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.strokePath(path, QPen(QColor(0, 0, 0, 130), 3))
    painter.strokePath(path, QPen(QColor(colour), 1.2))
    painter.restore()


def draw_tag(painter: QPainter, text: str, anchor: QPointF, side: float) -> None:
    """A label that hangs from ``anchor``: to its left if ``side`` is -1, to its right if 1."""
    size = QSizeF(painter.fontMetrics().horizontalAdvance(text) + 20, 24)
    rect = QRectF(anchor + QPointF((side - 1) * size.width() / 2, 0), size)
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(16, 17, 20, 205))
    painter.drawRoundedRect(rect, 12, 12)
    painter.setPen(QColor(theme.TEXT))
    painter.drawText(rect, Qt.AlignmentFlag.AlignCenter, text)
    painter.restore()


def add_crosshair(path: QPainterPath, centre: QPointF) -> None:
    path.addEllipse(centre, _CROSSHAIR / 2, _CROSSHAIR / 2)
    for arm in (QPointF(_CROSSHAIR, 0), QPointF(0, _CROSSHAIR)):
        path.moveTo(centre - arm)
        path.lineTo(centre + arm)
