"""The tool that says where a hole is to be copied from."""

import math
from dataclasses import replace

from texstudio.errors import InputError
from texstudio.gui.model.toolbox import Gesture, PenSample, Tool, Toolbox
from texstudio.numerics.arrays import Shape
from texstudio.project.parts import hole_to_fill
from texstudio.project.shapes import Point
from texstudio.records.marks import MASK
from texstudio.tasks.contract import Takes

_CLICK_REACH = 6
"""A drag shorter than this many pixels on screen is a click."""


def offset_between(start: Point, end: Point) -> Shape | None:
    """The rows and columns from one point to another, or None if they are the same pixel."""
    offset = round(end[1] - start[1]), round(end[0] - start[0])
    return offset if any(offset) else None


class CopyFromGesture(Gesture):
    """A click gives the place for the hole's centre. A drag moves the hole onto its place."""

    def __init__(self, toolbox: Toolbox, start: PenSample, *, erase: bool) -> None:
        super().__init__(toolbox, start, erase=erase)
        self._view, self._controller, self._erase = toolbox.view, toolbox.controller, erase
        down, across = hole_to_fill(
            toolbox.task, self._view.document.shown, self._view.document.packed_marks
        )
        if down.start == down.stop:
            raise InputError("Paint the hole first, then say where to copy it from.")
        self._centre = (across.start + across.stop) / 2, (down.start + down.stop) / 2

    def move(self, sample: PenSample) -> None:
        super().move(sample)
        self._view.set(sketch=replace(self._view.document.geometry, offset=self._offset()))

    def release(self) -> None:
        self._view.set(sketch=None)
        self._controller.copy_from(self._offset())

    def _offset(self) -> Shape | None:
        first, last = self.samples[0], self.samples[-1]
        is_drag = math.dist(first.point, last.point) * first.scale > _CLICK_REACH
        origin = first.point if is_drag else self._centre
        return None if self._erase else offset_between(origin, last.point)


COPY_FROM = Tool(
    name="copy_from",
    label="Copy From",
    keys="Shift+J",
    icon="target",
    hint="Click the place to copy the hole from, or drag the hole there. With a brush, hold Alt.",
    gesture=CopyFromGesture,
    paints=MASK,
    targets=(MASK,),
    applies=lambda task, _: Takes.OFFSET in task.takes,
    opens=Takes.OFFSET,
)
