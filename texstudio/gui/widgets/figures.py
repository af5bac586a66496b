"""Draws one figure of a model, by its kind, without knowing the method."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from texstudio.gui import theme
from texstudio.gui.display.charts import LINE_COLOURS, Axes, draw_scale
from texstudio.gui.display.colours import DisplayTransform
from texstudio.gui.display.heat import HEAT, colour_ramp
from texstudio.gui.display.snapshots import as_image
from texstudio.numerics.arrays import Array
from texstudio.records.findings import Figure
from texstudio.records.picture import Picture

_Align = Qt.AlignmentFlag
_SIGNED = colour_ramp("#b8dcff", "#2b72dd", theme.FIELD, "#d9642a", "#ffe2a8")
_MAX_ATOMS = 256
_LONGEST_SIDE = 1024
_CELL_FOR_A_NUMBER = 44
_MAX_DOTS = 64
_SCALE = QSizeF(320, 28)


def atom_grid(atoms: Array, aspect: float, gap: float) -> Array:
    """Lay ``(count, side, side, channels)`` atoms out in rows, a pixel of ``gap`` apart."""
    atoms = atoms[:_MAX_ATOMS]
    across = math.ceil(math.sqrt(len(atoms) * aspect))
    padded = np.pad(atoms, [(0, -len(atoms) % across), (0, 1), (0, 1), (0, 0)], constant_values=gap)
    grid = padded.reshape(-1, across, *padded.shape[1:]).swapaxes(1, 2)
    return grid.reshape(-1, across * padded.shape[2], atoms.shape[3])[:-1, :-1]


def mosaic(atoms: Array, aspect: float) -> QImage:
    """Unless the atoms are RGB, show their first channel."""
    grid = atom_grid(atoms, aspect, QColor(theme.EDGE).valueF())
    grid = grid[..., :3] if grid.shape[2] >= 3 else grid[..., 0]
    return as_image(DisplayTransform(Picture(grid)).colours(grid))


def draw_fitted(painter: QPainter, image: QImage, room: QRectF) -> QRectF:
    """Draw as large as fits, with sharp pixels if they are enlarged, and return the place."""
    rect = QRectF(
        QPointF(), QSizeF(image.size()).scaled(room.size(), Qt.AspectRatioMode.KeepAspectRatio)
    )
    rect.moveCenter(room.center())
    is_small = rect.width() * painter.device().devicePixelRatioF() < 2 * image.width()
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, is_small)
    painter.drawImage(rect, image)
    return rect


def draw_figure(painter: QPainter, figure: Figure, room: QRectF, *, labelled: bool) -> None:
    """If ``labelled``, it has its axes or its colour scale."""
    if not figure.values.size:
        return
    if figure.kind == "atoms":
        draw_fitted(painter, mosaic(figure.values, room.width() / room.height()), room)
    elif figure.kind in ("picture", "signed"):
        _draw_plane(painter, figure, room, labelled)
    else:
        _draw_curves(painter, figure, room, labelled)


def _draw_plane(painter: QPainter, figure: Figure, room: QRectF, labelled: bool) -> None:
    stride = -(-max(figure.values.shape[:2]) // _LONGEST_SIDE)
    values = np.nan_to_num(np.atleast_3d(figure.values[::stride, ::stride]), posinf=0, neginf=0)
    values = values[..., :3] if values.shape[2] >= 3 else values[..., 0]
    if figure.kind == "signed":
        ramp, high = _SIGNED, float(np.abs(values).max()) or 1.0
        low = -high
    else:
        ramp, (low, high) = HEAT, np.percentile(values, [0.1, 99.9], method="nearest")
    shares = ((values - low) / (high - low or 1)).clip(0, 1).astype(np.float32)
    if shares.ndim == 3:
        ramp = colour_ramp("black", "white")
        colours = DisplayTransform(Picture(shares)).colours(shares)
    else:
        colours = ramp[np.rint(shares * (len(ramp) - 1)).astype(int)]
    place = room.adjusted(0, 0, 0, -_SCALE.height() - 12) if labelled else room
    place = draw_fitted(painter, as_image(colours), place)
    if labelled:
        scale = QRectF(
            QPointF(place.center().x() - _SCALE.width() / 2, place.bottom() + 12), _SCALE
        )
        draw_scale(painter, scale, ramp, [f"{each:.3g}" for each in (low, (low + high) / 2, high)])
    if figure.kind == "signed" and (cell := place.height() / len(values)) >= _CELL_FOR_A_NUMBER:
        for (row, column), value in np.ndenumerate(values):
            painter.setPen(QColor(theme.LINE if abs(value) > 0.55 * high else theme.TEXT))
            rect = QRectF(place.topLeft() + QPointF(column, row) * cell, QSizeF(cell, cell))
            painter.drawText(rect, _Align.AlignCenter, f"{value:.2g}" if value else "")


def _draw_curves(painter: QPainter, figure: Figure, room: QRectF, labelled: bool) -> None:
    lines = np.atleast_2d(np.nan_to_num(figure.values.astype(float), posinf=0, neginf=0))
    if is_logarithmic := figure.kind == "log curves" and bool((lines > 0).any()):
        lines = np.maximum(lines, lines[lines > 0].min())
    area = room.adjusted(64, 28, -24, -28) if labelled else room.adjusted(6, 6, -6, -6)
    x = np.arange(lines.shape[1]) if figure.x is None else figure.x
    axes, key = Axes(area, x, lines, is_logarithmic), area.topLeft() - QPointF(0, 12)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    if labelled:
        axes.draw_grid(painter)
    for index, values in enumerate(lines):
        colour, line = QColor(LINE_COLOURS[index % len(LINE_COLOURS)]), axes.line(values)
        painter.setPen(QPen(colour, 1.5))
        painter.drawPolyline(line)
        if labelled and index < len(figure.names):
            painter.drawText(key, figure.names[index])
            key += QPointF(painter.fontMetrics().horizontalAdvance(figure.names[index]) + 20, 0)
        if labelled and len(values) <= _MAX_DOTS:
            painter.setPen(QPen(colour, 5, c=Qt.PenCapStyle.RoundCap))
            painter.drawPoints(line)
