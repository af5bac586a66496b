"""The Heal brush and the clone stamp. Each of their strokes becomes a retouch."""

from dataclasses import replace

from texstudio.errors import InputError
from texstudio.gui.model.toolbox import Gesture, PenSample, Tool, Toolbox
from texstudio.gui.tools.brushes import brush_stamps, loop_stamps
from texstudio.gui.tools.copy_from import COPY_FROM, offset_between
from texstudio.project.retouching import CloneStroke
from texstudio.project.stack import with_retouch
from texstudio.records.marks import MASK
from texstudio.tasks.contract import Takes


class HealGesture(Gesture):
    def __init__(self, toolbox: Toolbox, start: PenSample, *, erase: bool) -> None:
        super().__init__(toolbox, start, erase=erase)
        if erase:
            raise InputError("The Heal brush cannot erase. Press E for the eraser.")
        self._size, self._document = toolbox.options.size, toolbox.view.document
        anchor = toolbox.options.anchor
        offset = offset_between(start.point, anchor) if anchor else None
        self._healer = toolbox.controller.begin_healing("Heal", offset, toolbox.options.softness)

    def move(self, sample: PenSample) -> None:
        self._healer.paint(brush_stamps(self.samples[-1], sample, self._size, self._document))
        super().move(sample)

    def release(self) -> None:
        self._healer.paint(loop_stamps(self.samples, self._size, self._document))
        self._healer.end()


class CloneGesture(Gesture):
    """Copies as the pen moves, from the picture as it was before the stroke."""

    def __init__(self, toolbox: Toolbox, start: PenSample, *, erase: bool) -> None:
        super().__init__(toolbox, start, erase=erase)
        options, self._document = toolbox.options, toolbox.view.document
        if erase:
            raise InputError("The clone stamp cannot erase. Press E for the eraser.")
        offset = options.anchor and (
            options.alignment or offset_between(start.point, options.anchor)
        )
        if not offset:
            raise InputError("Alt+click the place to copy from, then paint somewhere else.")
        toolbox.controller.finish_healing()
        retouch = toolbox.controller.new_retouch("Clone", offset, options.softness)
        toolbox.set(alignment=offset)
        self._size, self._clone = options.size, CloneStroke(retouch, self._document.maps)
        self._document.begin("clone")

    def move(self, sample: PenSample) -> None:
        document = self._document
        for stamp in brush_stamps(self.samples[-1], sample, self._size, document):
            if document.is_painting and (box := self._clone.paint(stamp)):
                document.paint_retouches(with_retouch(document.retouches, self._clone.draft), [box])
        super().move(sample)

    def release(self) -> None:
        document = self._document
        if document.is_painting and document.find(self._clone.draft.key):
            retouch = self._clone.finished()
            document.paint_retouches(with_retouch(document.retouches, retouch), ())
            document.select(retouch)
        document.end()


class AnchorGesture(Gesture):
    """Sets the place that each later stroke is copied from."""

    def __init__(self, toolbox: Toolbox, start: PenSample, *, erase: bool) -> None:
        super().__init__(toolbox, start, erase=erase)
        self._toolbox, self._erase = toolbox, erase

    def release(self) -> None:
        self._toolbox.set(anchor=None if self._erase else self.samples[-1].point, alignment=None)


HEAL = Tool(
    name="heal",
    label="Heal Brush",
    keys="J",
    icon="bandage",
    hint="Paint over a blemish, and it is filled at once. Alt+click sets where to copy from.",
    gesture=HealGesture,
    options=("size", "hardness", "anchor"),
    paints=MASK,
    targets=(MASK,),
    applies=lambda task, _: Takes.HOLE in task.takes,
    opens=Takes.HOLE,
    with_alt=replace(COPY_FROM, gesture=AnchorGesture),
)
CLONE = replace(
    HEAL,
    name="clone",
    label="Clone Stamp",
    keys="Shift+S",
    icon="stamper",
    hint="Alt+click the place to copy from, then paint. The pixels are copied as they are.",
    gesture=CloneGesture,
    options=(*HEAL.options, "alignment"),
)
