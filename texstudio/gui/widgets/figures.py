"""Lays out a dictionary's atoms, and draws a small picture as large as fits."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from texstudio.gui import theme
from texstudio.gui.display.colours import DisplayTransform
from texstudio.gui.display.snapshots import as_image
from texstudio.numerics.arrays import Array
from texstudio.records.picture import Picture

_MAX_ATOMS = 256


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
