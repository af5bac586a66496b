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

_SUBTRACTING = "Alt or the right button subtracts."


def dragged_rectangle(samples: Sequence[PenSample]) -> QPainterPath:
    first, last = (QPointF(*map(round, samples[end].point)) for end in (0, -1))
    path = QPainterPath()
    path.addRect(QRectF(first, last).normalized())
    return path


class LassoGesture(MarkGesture):
    def outline(self) -> QPainterPath:
        path = QPainterPath()
        path.addPolygon([QPointF(*sample.point) for sample in self.samples])
        path.closeSubpath()
        return path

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
        return [shapes.similar(values, row, column, tolerance, contiguous=self._options.contiguous)]

    def _values_and_tolerance(self) -> tuple[Array, float]:
        picture = self._document.pictures[self._view.options.map_index]
        return picture.pixels, shown_white(picture) * self._options.tolerance / 100


class SegmentGesture(WandGesture):
    def _values_and_tolerance(self) -> tuple[Array, float]:
        finding = self._view.finding
        if isinstance(finding, Labels):
            return finding.indices, 0
        return super()._values_and_tolerance()


_HINT = f"Draw around an area. {_SUBTRACTING}"
LASSO = Tool("lasso", "Lasso", "L", "lasso", _HINT, LassoGesture, ("subtract",))
_HINT = f"Drag out a rectangle. {_SUBTRACTING}"
RECTANGLE = Tool("rectangle", "Rectangle", "M", "selection", _HINT, RectangleGesture, ("subtract",))
_HINT = f"Click a colour. {_SUBTRACTING}"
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
