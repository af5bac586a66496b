"""What each tool does between a press and its release."""

import math
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainterPath

from texstudio.files.project_marks import ANY_SCRIBBLE
from texstudio.gui.display.colours import shown_white
from texstudio.gui.model import shapes
from texstudio.gui.model.options import Tool
from texstudio.gui.model.shapes import Point, Stamp
from texstudio.gui.model.studio import Studio
from texstudio.records.findings import Labels

_LIGHTEST_TOUCH = 0.1


@dataclass(frozen=True)
class Touch:
    point: Point
    """On the picture."""
    pressure: float = 1.0


class Gesture:
    def __init__(self, studio: Studio, start: Touch, *, erase: bool) -> None:
        self._studio, self._document = studio, studio.document
        self._options = studio.painting.now
        self.touches = [start]
        target = self._options.target
        # A pixel belongs to one texture, and the eraser takes whichever it meets.
        rivals = ANY_SCRIBBLE if target & ANY_SCRIBBLE else 0
        self._bits = {"remove": rivals | target} if erase else {"add": target, "remove": rivals}
        self._document.begin(self._options.tool.value.lower())

    def move(self, touch: Touch) -> None:
        self.touches.append(touch)

    def release(self) -> None:
        self._document.paint(self._stamps(), **self._bits)
        self._document.end()

    def outline(self) -> QPainterPath:
        """What to show while it lasts, in the picture's coordinates."""
        return QPainterPath()

    def _stamps(self) -> list[Stamp]:
        """What it covers once it ends."""
        return []


class BrushGesture(Gesture):
    def move(self, touch: Touch) -> None:
        ends = self.touches[-1], touch
        first, last = (self._options.size / 2 * max(end.pressure, _LIGHTEST_TOUCH) for end in ends)
        stamps = shapes.stroke(ends[0].point, touch.point, (first, last), self._document.shape)
        self._document.paint(stamps, **self._bits)
        super().move(touch)


class LassoGesture(Gesture):
    def outline(self) -> QPainterPath:
        path = QPainterPath()
        path.addPolygon([QPointF(*touch.point) for touch in self.touches])
        path.closeSubpath()
        return path

    def _stamps(self) -> list[Stamp]:
        return [shapes.polygon([touch.point for touch in self.touches], self._document.shape)]


class RectangleGesture(Gesture):
    def outline(self) -> QPainterPath:
        first, last = (QPointF(*map(round, self.touches[end].point)) for end in (0, -1))
        path = QPainterPath()
        path.addRect(QRectF(first, last).normalized())
        return path

    def _stamps(self) -> list[Stamp]:
        first, last = self.touches[0].point, self.touches[-1].point
        return [shapes.rectangle(first, last, self._document.shape)]


class WandGesture(Gesture):
    """Takes what is like the pixel clicked: in colour, or in its segment."""

    def _stamps(self) -> list[Stamp]:
        column, row = map(math.floor, self.touches[0].point)
        height, width = self._document.shape
        if not (0 <= row < height and 0 <= column < width):
            return []
        finding = self._studio.finding
        if self._options.tool is Tool.SEGMENT and isinstance(finding, Labels):
            values, tolerance = finding.indices, 0.0
        else:
            picture = self._document.pictures[self._studio.viewing.now.map_index]
            values, tolerance = picture.pixels, shown_white(picture) * self._options.tolerance / 100
        return [shapes.similar(values, row, column, tolerance, joined=self._options.joined)]


GESTURES: dict[Tool, type[Gesture]] = {
    Tool.BRUSH: BrushGesture,
    Tool.ERASER: BrushGesture,
    Tool.LASSO: LassoGesture,
    Tool.RECTANGLE: RectangleGesture,
    Tool.WAND: WandGesture,
    Tool.SEGMENT: WandGesture,
}
