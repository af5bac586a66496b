"""The translucent mask, source and scribbles."""

from collections.abc import Iterable
from functools import cache
from itertools import islice

import numpy as np
from PySide6.QtCore import QRectF, QTimer
from PySide6.QtGui import QColor, QImage, QPainter

from texstudio.gui import theme
from texstudio.gui.canvas.drawing import draw_pyramid
from texstudio.gui.canvas.picture_layers import Layer
from texstudio.gui.canvas.viewport import Viewport
from texstudio.gui.display.pyramid import Pyramid
from texstudio.gui.model.toolbox import Toolbox
from texstudio.numerics.arrays import Box
from texstudio.numerics.regions import bounding_box, grow_box
from texstudio.project.inputs import task_targets
from texstudio.project.marks import differing, tile_of
from texstudio.records.marks import (
    ANY_SCRIBBLE,
    AVOID,
    MASK,
    SOURCE,
    Bits,
    Corner,
    PackedMarks,
    tile_box,
)

_OPACITIES = {MASK: 125, SOURCE: 95, AVOID: 110}
_SCRIBBLE_OPACITY = 200
_TILES_AT_ONCE = 4


class MarksLayer(Layer):
    """The mask is left out where the result on view has filled it, so that the fill can be seen.

    A small level holds a mark if any of its pixels does, so a hairline shows at any zoom.
    """

    def __init__(self, toolbox: Toolbox, viewport: Viewport) -> None:
        super().__init__(view := toolbox.view, viewport)
        self._toolbox = toolbox
        self._timer = QTimer(self, singleShot=True, interval=1)
        self._timer.timeout.connect(self._repaint_some)
        self._rebuild()
        view.document.opened.connect(self._rebuild)
        view.document.marks_changed.connect(self._repaint)
        view.document.tiles_changed.connect(self._queue)
        view.healer.marks_changed.connect(self._repaint)
        view.watch(self._follow_fill)

    def draw(self, painter: QPainter) -> None:
        if self._viewport.shape == self._shape:
            for shift, pyramid in self._pyramids.items():
                self._draw_byte(painter, pyramid, self._bits_on_view() >> shift & 0xFF, shift)

    def _draw_byte(self, painter: QPainter, pyramid: Pyramid, bits: int, shift: int) -> None:
        """Qt's indexed images have 256 colours, so each byte of the marks is drawn by itself."""
        viewport, level = self._viewport, len(pyramid.levels) - 1
        # A blank overlay costs as much to draw as a full one.
        painted = viewport.rect_of(
            _enlarged(bounding_box(pyramid.levels[level] & bits != 0), level)
        )
        if painted.isEmpty():
            return
        kind, whole = QImage.Format.Format_Indexed8, viewport.picture_rect
        for copy in viewport.copies(whole, tiled=self._view.options.tiled):
            clip = painted.translated(copy.topLeft() - whole.topLeft())
            painter.setClipRect(clip.intersected(QRectF(painter.window())))
            draw_pyramid(painter, viewport, pyramid, copy, kind, _colours(bits, shift))

    def _bits_on_view(self) -> int:
        view = self._view
        if not view.options.marks:
            return 0
        bits = sum(task_targets(self._toolbox.task))
        if (result := view.result) and result.has_pixels and not result.is_fill:
            is_being_painted = self._toolbox.target != MASK and (
                view.document.is_painting or result.marks.tiles != view.document.packed_marks.tiles
            )
            return bits & ANY_SCRIBBLE or SOURCE | AVOID if is_being_painted else 0
        # Picking a segment paints the mask or the source.
        return bits | MASK | SOURCE if bits & ANY_SCRIBBLE else bits

    def _rebuild(self) -> None:
        document = self._view.document
        self._shape, self._filled = document.shape, np.zeros(document.shape, bool)
        self._pyramids = {
            shift: Pyramid(np.zeros(document.shape, np.uint8), np.bitwise_or) for shift in (0, 8)
        }
        self._fill_marks = self._nothing = PackedMarks(document.shape, {})
        self._stale: dict[Corner, None] = {}
        self._queue(document.packed_marks.tiles)

    def _repaint(self, box: Box) -> None:
        marks = self._view.document.marks[box] & ~(self._filled[box] * Bits(MASK))
        marks |= self._view.healer.mask_in(box)
        for shift, pyramid in self._pyramids.items():
            byte = (marks >> shift).astype(np.uint8)
            if (pyramid.levels[0][box] != byte).any():
                pyramid.levels[0][box] = byte
                pyramid.refresh(box)
                cell = 2 ** pyramid.level_for(self._viewport.zoom, unsmoothed=True)
                self.damaged.emit([grow_box(box, cell, self._shape)])

    def _follow_fill(self) -> None:
        result, before = self._view.result, self._fill_marks
        is_filled = result and result.is_fill and result.marks.shape == before.shape
        self._fill_marks = result.marks if result and is_filled else self._nothing
        if self._fill_marks is not before:
            self._queue(differing(before, self._fill_marks))

    def _queue(self, corners: Iterable[Corner]) -> None:
        if self._view.document.shape != self._shape:
            self._rebuild()
            return
        self._stale |= dict.fromkeys(corners)
        if len(self._stale) <= _TILES_AT_ONCE:
            self._repaint_some()
        else:
            self._timer.start()

    def _repaint_some(self) -> None:
        """Update a few tiles at a time, so that a mask all over a large photo causes no stall."""
        for corner in list(islice(self._stale, _TILES_AT_ONCE)):
            del self._stale[corner]
            box = tile_box(corner, self._shape)
            self._filled[box] = tile_of(self._fill_marks, corner) & MASK
            self._repaint(box)
        if self._stale:
            self._timer.start()


def _enlarged(box: Box, level: int) -> Box:
    down, across = (slice(side.start << level, side.stop << level) for side in box)
    return down, across


@cache
def _colours(bits: int, shift: int) -> list[int]:
    """For each byte of marks, the colour of its first bit among ``bits``."""
    inks = {}
    for bit, name in theme.MARK_COLOURS.items():
        colour = QColor(name)
        colour.setAlpha(_OPACITIES.get(bit, _SCRIBBLE_OPACITY))
        inks[bit >> shift] = colour.rgba()
    inks[0] = 0
    return [inks[byte & bits & -(byte & bits)] for byte in range(256)]
