"""The one mapping between the widget and the picture."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF

from texstudio.numerics.arrays import Box, Ints, Shape

ZOOMS = (1 / 256, 64.0)
_MARGIN = 12
_LARGEST_FIT = 16.0
_MIN_IN_VIEW = 48
_MOST_COPIES = 48
"""Along each axis. Each copy is drawn by itself, and by then they are specks."""


class Viewport:
    def __init__(self) -> None:
        self.shape: Shape = (1, 1)
        self.size = QSizeF(1, 1)
        self.ratio = 1.0
        """Screen pixels per widget pixel."""
        self.zoom = 1.0
        """Screen pixels per picture pixel, so that 100% is sharp on any display."""
        self.fitted_span: float | None = 1.0
        """How many copies of the picture span the view, or None once the user zooms or pans."""
        self.reserved = 0
        """The height at the bottom that a fitted picture leaves free, for a panel to open in."""
        self._origin = QPointF()

    @property
    def scale(self) -> float:
        return self.zoom / self.ratio

    @property
    def origin(self) -> QPointF:
        """The picture's top left corner in the widget, snapped to a screen pixel."""
        return QPointF((self._origin * self.ratio).toPoint()) / self.ratio

    def to_picture(self, point: QPointF) -> QPointF:
        return (point - self.origin) / self.scale

    def to_widget(self, point: QPointF) -> QPointF:
        return self.origin + point * self.scale

    def rect_of(self, box: Box) -> QRectF:
        down, across = box
        return QRectF(
            self.to_widget(QPointF(across.start, down.start)),
            self.to_widget(QPointF(across.stop, down.stop)),
        )

    @property
    def picture_rect(self) -> QRectF:
        return self.rect_of((slice(0, self.shape[0]), slice(0, self.shape[1])))

    def copies(self, rect: QRectF, *, tiled: bool) -> list[QRectF]:
        """``rect``, or in the tiled view those of its repeats that are in sight."""

        def repeats(start: float, extent: float, room: float) -> range:
            first, last = math.floor(-start / extent), math.ceil((room - start) / extent)
            spare = max(last - first - _MOST_COPIES, 0) // 2
            return range(first + spare, last - spare) if tiled else range(1)

        rows = repeats(rect.top(), rect.height(), self.size.height())
        columns = repeats(rect.left(), rect.width(), self.size.width())
        return [rect.translated(x * rect.width(), y * rect.height()) for y in rows for x in columns]

    def samples(self, *, tiled: bool) -> tuple[QPointF, Ints, Ints]:
        """Where the picture begins in the widget, and its row and column at each screen pixel."""
        copies = self.copies(self.picture_rect, tiled=tiled)
        seen = copies[0].united(copies[-1]).intersected(QRectF(QPointF(), self.size))
        first = self.to_picture(seen.topLeft())

        def lines(start: float, extent: float, size: int) -> Ints:
            places = start + (np.arange(round(extent * self.ratio)) + 0.5) / self.zoom
            return np.floor(places).astype(np.int32) % size

        rows = lines(first.y(), seen.height(), self.shape[0])
        return seen.topLeft(), rows, lines(first.x(), seen.width(), self.shape[1])

    def set_shape(self, shape: Shape) -> None:
        if shape != self.shape:
            self.shape = shape
            self.fit(self.fitted_span or 1.0)

    def resize(self, size: QSizeF, ratio: float) -> None:
        self.size, self.ratio = size, ratio
        if self.fitted_span:
            self.fit(self.fitted_span)

    def fit(self, span: float) -> None:
        height, width = self.shape
        room = self.size - QSizeF(2 * _MARGIN, 2 * _MARGIN + self.reserved)
        zoom = min(room.width() / width, room.height() / height) * self.ratio / span
        self.zoom = min(max(zoom, ZOOMS[0]), _LARGEST_FIT)
        self._origin = (
            self.centre - (QPointF(width, height) * self.scale + QPointF(0, self.reserved)) / 2
        )
        self.fitted_span = span

    @property
    def centre(self) -> QPointF:
        return QPointF(self.size.width(), self.size.height()) / 2

    def zoom_to(self, zoom: float, anchor: QPointF) -> None:
        """Zoom, keeping the point under ``anchor`` in place."""
        zoom = min(max(zoom, ZOOMS[0]), ZOOMS[1])
        self._origin = anchor - (anchor - self._origin) * (zoom / self.zoom)
        self.zoom = zoom
        self.pan(QPointF())

    def pan(self, shift: QPointF) -> None:
        """Move the picture, keeping part of it in view."""

        def clamped(start: float, extent: float, room: float) -> float:
            least = min(_MIN_IN_VIEW, extent)
            return min(max(start, least - extent), room - least)

        origin = self._origin + shift
        self._origin = QPointF(
            clamped(origin.x(), self.shape[1] * self.scale, self.size.width()),
            clamped(origin.y(), self.shape[0] * self.scale, self.size.height()),
        )
        self.fitted_span = None
