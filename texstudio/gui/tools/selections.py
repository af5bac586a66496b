"""The tools that mark a whole area when the button is released."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainterPath

from texstudio.gui.display.colours import shown_white
from texstudio.gui.model.toolbox import PenSample, Tool
from texstudio.gui.tools.brushes import MarkGesture, places
from texstudio.numerics.arrays import Array
from texstudio.project import shapes
from texstudio.project.shapes import Stamp
from texstudio.records.findings import Labels
from texstudio.records.marks import MASK, SOURCE

SUBTRACTING = "Alt or the right button subtracts."
_CLICK_REACH = 5


def dragged_rectangle(samples: Sequence[PenSample]) -> QPainterPath:
    first, last = (QPointF(*map(round, samples[end].point)) for end in (0, -1))
    path = QPainterPath()
    path.addRect(QRectF(first, last).normalized())
    return path


def traced_path(samples: Sequence[PenSample]) -> QPainterPath:
    path = QPainterPath()
    path.addPolygon([QPointF(*sample.point) for sample in samples])
    return path


def are_together(first: PenSample, *others: PenSample) -> bool:
    """Whether the places are as close on screen as those of a click are."""
    return all(math.dist(first.point, each.point) * each.scale <= _CLICK_REACH for each in others)


class LassoGesture(MarkGesture):
    """A drag closes when it ends. A click begins a polygon, which stays open for more corners."""

    _corner: PenSample | None = None

    def outline(self) -> QPainterPath:
        path = traced_path(self.samples)
        if not self.is_open:
            path.closeSubpath()
        return path

    def release(self) -> None:
        first, last = self.samples[0], self.samples[-1]
        if self._corner:
            self.is_open = not (are_together(first, last) or are_together(self._corner, last))
            self._document.begin(LASSO.name)
        else:
            self.is_open = are_together(*self.samples)
        if self.is_open:
            self._corner = last
            self._document.end()
        else:
            super().release()

    def _final_stamps(self) -> list[Stamp]:
        outlines = places([sample.point for sample in self.samples], self._document)
        return [shapes.polygon(points, self._document.shape) for points in outlines]


class RectangleGesture(MarkGesture):
    def outline(self) -> QPainterPath:
        return dragged_rectangle(self.samples)

    def _final_stamps(self) -> list[Stamp]:
        corners = places([self.samples[0].point, self.samples[-1].point], self._document)
        return [shapes.rectangle(first, last, self._document.shape) for first, last in corners]


class WandGesture(MarkGesture):
    def _final_stamps(self) -> list[Stamp]:
        column, row = map(math.floor, self.samples[0].point)
        height, width = self._document.shape
        if self._document.wraps:
            row, column = row % height, column % width
        if not (0 <= row < height and 0 <= column < width):
            return []
        values, tolerance = self._values_and_tolerance()
        contiguous, wrap = self._options.contiguous, self._document.wraps
        return [shapes.similar(values, row, column, tolerance, contiguous=contiguous, wrap=wrap)]

    def _values_and_tolerance(self) -> tuple[Array, float]:
        picture = self._document.pictures[self._view.options.map_index]
        return picture.pixels, shown_white(picture) * self._options.tolerance / 100


class SegmentGesture(WandGesture):
    def _values_and_tolerance(self) -> tuple[Array, float]:
        finding = self._view.finding
        if isinstance(finding, Labels):
            return finding.indices, 0
        return super()._values_and_tolerance()


_HINT = f"Draw around an area, or click its corners and then the first one again. {SUBTRACTING}"
LASSO = Tool("lasso", "Lasso", "L", "lasso", _HINT, LassoGesture, ("subtract",))
_HINT = f"Drag out a rectangle. {SUBTRACTING}"
RECTANGLE = Tool("rectangle", "Rectangle", "M", "selection", _HINT, RectangleGesture, ("subtract",))
_HINT = f"Click a colour. {SUBTRACTING}"
WAND = Tool(
    "wand", "Wand", "W", "magic-staff", _HINT, WandGesture, ("subtract", "tolerance", "contiguous")
)
PICK_SEGMENT = Tool(
    name="segment",
    label="Pick Segment",
    keys="P",
    icon="cursor-default-click-outline",
    hint="Click a segment, then choose the task that should use it.",
    gesture=SegmentGesture,
    options=("subtract", "contiguous"),
    targets=(MASK, SOURCE),
    applies=lambda _, view: isinstance(view.finding, Labels),
)
