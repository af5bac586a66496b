"""The Heal brush, whose strokes are filled and kept as the pen lifts."""

from dataclasses import replace

from texstudio.errors import InputError
from texstudio.gui.model.toolbox import Gesture, PenSample, Tool, Toolbox
from texstudio.gui.tools.brushes import brush_stamps
from texstudio.gui.tools.copy_from import COPY_FROM, offset_between
from texstudio.records.marks import MASK
from texstudio.tasks.contract import Takes


class HealGesture(Gesture):
    def __init__(self, toolbox: Toolbox, start: PenSample, *, erase: bool) -> None:
        super().__init__(toolbox, start, erase=erase)
        if erase:
            raise InputError("The Heal brush cannot erase. Ctrl+Z takes back its last stroke.")
        self._size, self._document = toolbox.options.size, toolbox.view.document
        anchor = toolbox.options.anchor
        self._healer = toolbox.controller.begin_healing(
            offset_between(start.point, anchor) if anchor else None
        )

    def move(self, sample: PenSample) -> None:
        self._healer.paint(brush_stamps(self.samples[-1], sample, self._size, self._document))
        super().move(sample)

    def release(self) -> None:
        self._healer.end()


class AnchorGesture(Gesture):
    """Sets the place that each later stroke is copied from."""

    def __init__(self, toolbox: Toolbox, start: PenSample, *, erase: bool) -> None:
        super().__init__(toolbox, start, erase=erase)
        self._toolbox, self._erase = toolbox, erase

    def release(self) -> None:
        self._toolbox.set(anchor=None if self._erase else self.samples[-1].point)


HEAL = Tool(
    name="heal",
    label="Heal Brush",
    keys="J",
    icon="bandage",
    hint="Paint over a blemish, and it is filled at once. Alt+click sets where to copy from.",
    gesture=HealGesture,
    options=("size", "anchor"),
    paints=MASK,
    targets=(MASK,),
    applies=lambda task, _: Takes.HOLE in task.takes,
    opens=Takes.HOLE,
    with_alt=replace(COPY_FROM, gesture=AnchorGesture),
)
