"""Lays out an experiment's pictures and plots as one figure."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import cycle

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image, ImageDraw, ImageFont

import texstudio
from texstudio.numerics.arrays import Array, Mask
from texstudio.resources import SAMPLES

_HEIGHT, _CAPTION, _GAP = 192, 22, 6
_PLOT_WIDTH, _AXIS = 300, 58
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#000000")
_FONT = ImageFont.load_default(12)
"""Pillow's own font, which has Latin letters only."""


@dataclass(frozen=True)
class Plot:
    """Named curves, each drawn against 1, 2, 3 and so on."""

    curves: Mapping[str, ArrayLike]
    log: bool = False


Rows = list[list[tuple[str, Array | Plot]]]
"""Rows of captioned panels. A picture is uint8, or floats from 0 to 1."""


def sample(name: str) -> Array:
    """Load one of the bundled samples. Its blemish is near the middle."""
    return texstudio.load(next(each for each in SAMPLES if each.name == name).picture).pixels


def marked(picture: Array, hole: Mask) -> Array:
    """Paint ``hole`` blue."""
    return np.where(hole[..., None], np.uint8([30, 60, 255]), _as_rgb(picture))


def sheet(rows: Rows) -> Image.Image:
    panels = [[(caption, _panel(content)) for caption, content in row] for row in rows]
    width = max(sum(panel.width + _GAP for _, panel in row) for row in panels) - _GAP
    page = Image.new("RGB", (width, len(rows) * (_CAPTION + _HEIGHT)), "white")
    pen = ImageDraw.Draw(page)
    for number, row in enumerate(panels):
        left, top = 0, number * (_CAPTION + _HEIGHT)
        for caption, panel in row:
            pen.text((left + panel.width / 2, top + _CAPTION - 5), caption, "black", _FONT, "ms")
            page.paste(panel, (left, top + _CAPTION))
            left += panel.width + _GAP
    return page


def _as_rgb(picture: Array) -> Array:
    if picture.dtype != np.uint8:
        picture = np.rint(255 * picture.clip(0, 1)).astype(np.uint8)
    return np.broadcast_to(np.atleast_3d(picture), (*picture.shape[:2], 3))


def _panel(content: Array | Plot) -> Image.Image:
    if isinstance(content, Plot):
        return _plot(content)
    height, width = content.shape[:2]
    kernel = Image.Resampling.NEAREST if 2 * height <= _HEIGHT else Image.Resampling.LANCZOS
    return Image.fromarray(_as_rgb(content)).resize((width * _HEIGHT // height, _HEIGHT), kernel)


def _plot(plot: Plot) -> Image.Image:
    curves = [np.asarray(values, float) for values in plot.curves.values()]
    if plot.log:
        curves = [np.log10(curve.clip(min=curve[curve > 0].min())) for curve in curves]
    low, high = min(map(min, curves)), max(map(max, curves))
    count, right, top, bottom = max(map(len, curves)), _PLOT_WIDTH - 4, 8, _HEIGHT - 18
    panel = Image.new("RGB", (_PLOT_WIDTH, _HEIGHT), "white")
    pen = ImageDraw.Draw(panel)
    for value, y in zip(np.linspace(low, high, 4), np.linspace(bottom, top, 4), strict=True):
        pen.line([(_AXIS, y), (right, y)], "lightgrey")
        label = f"{10**value:.0e}" if plot.log else f"{value:.3g}"
        pen.text((_AXIS - 4, y), label, "black", _FONT, "rm")
    pen.text((_AXIS, bottom + 3), "1", "black", _FONT, "la")
    pen.text((right, bottom + 3), str(count), "black", _FONT, "ra")
    for number, (name, curve, colour) in enumerate(zip(plot.curves, curves, cycle(_COLOURS))):
        xs = np.linspace(_AXIS, right, count)[: len(curve)]
        ys = np.interp(curve, (low, high), (bottom, top))
        pen.line(np.column_stack([xs, ys]).ravel().tolist(), colour, 1 if count > 300 else 2)
        place = (right, top + 4 + 14 * number)
        pen.text(place, name, colour, _FONT, "ra", stroke_width=2, stroke_fill="white")
    return panel
