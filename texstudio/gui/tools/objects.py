"""The tools that take a click, a scribble, a loop or a box to mean a whole object."""

import math
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainterPath

from texstudio.errors import InputError
from texstudio.gui.model.selecting import Pick
from texstudio.gui.model.toolbox import Gesture, PenSample, Tool, Toolbox
from texstudio.gui.tools.selections import SUBTRACTING, are_together, dragged_rectangle, traced_path
from texstudio.numerics.stamps import Stamp, union
from texstudio.project import shapes
from texstudio.records.marks import AVOID, MASK, SOURCE
from texstudio.tasks.contract import Takes

_OPEN_LOOP = 0.15
"""A stroke is a loop if its ends are closer than this share of its length."""


class SelectGesture(Gesture):
    def __init__(self, toolbox: Toolbox, start: PenSample, *, erase: bool) -> None:
        super().__init__(toolbox, start, erase=erase)
        self._toolbox, self._erase, self._is_box = toolbox, erase, toolbox.options.box
        toolbox.controller.begin_stroke()

    def outline(self) -> QPainterPath:
        if not are_together(*self.samples):
            return (dragged_rectangle if self._is_box else traced_path)(self.samples)
        path, radius = QPainterPath(), 4 / self.samples[0].scale
        path.addEllipse(QPointF(*self.samples[0].point), radius, radius)
        return path

    def release(self) -> None:
        if (mark := self._mark()).covered.any():
            self._toolbox.controller.selecting.add(self._pick(mark))

    def _pick(self, mark: Stamp) -> Pick:
        return Pick(mark, self.outline(), self._toolbox.target, self._erase)

    def _mark(self) -> Stamp:
        document, points = self._toolbox.view.document, [each.point for each in self.samples]
        shape, size = document.shape, np.array(document.shape[::-1])
        if document.wraps:  # The gesture belongs to the copy of the tile that it began on.
            points = [(x, y) for x, y in points - points[0] // size * size]
        if are_together(*self.samples):
            return union(shapes.stroke(points[0], points[0], (0.5, 0.5), shape))
        if self._is_box:
            return shapes.rectangle(points[0], points[-1], shape)
        if math.dist(points[0], points[-1]) < _OPEN_LOOP * sum(map(math.dist, points, points[1:])):
            lines = [shapes.polygon(points, shape)]
        else:
            lines = []
        for start, end in pairwise(points):
            lines += shapes.stroke(start, end, (1, 1), shape)
        return union(lines)


class RemoveGesture(SelectGesture):
    def __init__(self, toolbox: Toolbox, start: PenSample, *, erase: bool) -> None:
        if erase:
            raise InputError("The Remove tool cannot erase. Ctrl+Z or the eraser takes it back.")
        super().__init__(toolbox, start, erase=erase)
        self._retouch = toolbox.controller.new_retouch("Remove")

    def _pick(self, mark: Stamp) -> Pick:
        return Pick(mark, self.outline(), retouch=self._retouch)


SELECT_OBJECT = Tool(
    name="select_object",
    label="Select Object",
    keys="Q",
    icon="selection-search",
    hint=f"Click an object, scribble on it or loop it. Click again to add a part. {SUBTRACTING}",
    gesture=SelectGesture,
    options=("subtract", "box"),
    paints=MASK | SOURCE | AVOID,
)
REMOVE = Tool(
    name="remove",
    label="Remove",
    keys="Shift+R",
    icon="image-remove-outline",
    hint="Click an object, scribble on it or loop it, and it is removed at once.",
    gesture=RemoveGesture,
    options=("box",),
    paints=MASK,
    targets=(MASK,),
    applies=lambda task, _: Takes.HOLE in task.takes,
    opens=Takes.HOLE,
)
