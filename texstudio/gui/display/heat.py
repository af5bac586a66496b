"""False-colour maps of a measure: the change between two steps, or a fill's uncertainty."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from texstudio.gui.display.colours import shown_white
from texstudio.gui.display.pyramid import Pyramid
from texstudio.gui.display.snapshots import as_image, pixels_in
from texstudio.gui.display.surface import Scene
from texstudio.numerics.arrays import Array, Box, Mask
from texstudio.numerics.regions import bounding_box
from texstudio.records.step import Step

_SMALLEST_CHANGE = 1e-3
_CHANGE_TICKS = ("0.1%", "1%", "10%", "100%")


HEAT_COLOURS = ("#05040f", "#4b1177", "#b8365c", "#f8851b", "#fcf6a8")


def colour_ramp(*names: str, levels: int = 255) -> Array:
    """Opaque ARGB colours that pass evenly through the named ones."""
    stops = np.array([QColor(name).getRgb() for name in names])[:, [2, 1, 0, 3]]
    places = np.linspace(0, len(names) - 1, levels)
    bytes_ = np.stack([np.interp(places, range(len(names)), each) for each in stops.T], axis=1)
    return bytes_.round().astype(np.uint8).view("<u4")[:, 0].astype(np.uint32)


HEAT = colour_ramp(*HEAT_COLOURS)


def draw_scale(painter: QPainter, rect: QRectF, names: Sequence[str], ticks: Sequence[str]) -> None:
    """Draw a bar through the named colours, with the ``ticks`` evenly spaced under it."""
    bar = QRectF(rect.left(), rect.top(), rect.width(), 8)
    painter.drawImage(bar, as_image(colour_ramp(*names)[None]))
    for index, text in enumerate(ticks):
        room = rect.width() - painter.fontMetrics().horizontalAdvance(text)
        painter.drawText(rect.topLeft() + QPointF(room * index / (len(ticks) - 1), 24), text)


@dataclass(frozen=True)
class HeatMap:
    levels: Pyramid
    """Level 0 is left clear, and level ``n`` has the colour ``HEAT[n - 1]``."""
    ticks: tuple[str, ...]
    """The values at even spaces along the colours."""
    box: Box
    """The part that has values."""


def change_map(before: Scene, after: Scene) -> HeatMap | None:
    """The scale is fixed and logarithmic, so the map darkens as a run converges."""
    if before.base.shape != after.base.shape:
        return None
    covered = _covered(after.step) | (before.base is not after.base)
    box = bounding_box(covered)
    old, new = (pixels_in(each, *box)[covered[box]] for each in (before, after))
    with np.errstate(all="ignore"):
        change = _magnitude(np.subtract(new, old, dtype=np.float32))
        change /= shown_white(after.transform.picture)
        shares = 1 - np.log(change) / np.log(_SMALLEST_CHANGE)
    return HeatMap(_levels(covered, box, shares), _CHANGE_TICKS, box)


def deviation_map(step: Step) -> HeatMap | None:
    """The scale runs from 0 to the largest deviation."""
    if not step.changes:
        return None
    covered = _covered(step)
    box = bounding_box(covered)
    deviation = _magnitude(step.image[box][covered[box]])
    largest = float(deviation.max()) or 1.0
    ticks = tuple(f"{100 * largest * share:.2g}%" for share in (0, 0.5, 1))
    return HeatMap(_levels(covered, box, deviation / largest), ticks, box)


def _covered(step: Step) -> Mask:
    covered = np.zeros(step.base[0].shape[:2], bool)
    for change in step.changes:
        covered[change.rows, change.columns] = True
    return covered


def _magnitude(values: Array) -> Array:
    """The root mean square over the channels."""
    return np.sqrt(np.square(values).mean(axis=1)) if values.ndim == 2 else np.abs(values)


def _levels(covered: Mask, box: Box, shares: Array) -> Pyramid:
    levels = Pyramid(np.zeros(covered.shape, np.uint8), np.maximum)
    levels.levels[0][box][covered[box]] = 1.5 + (len(HEAT) - 1) * np.fmin(np.fmax(shares, 0), 1)
    levels.refresh(box)
    return levels
