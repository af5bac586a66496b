"""The Move tool, which drags the masked object elsewhere and fills its old place."""

from dataclasses import replace

from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainterPath, QTransform

from texstudio.errors import InputError
from texstudio.gui.model.toolbox import Gesture, PenSample, Tool, Toolbox, ToolOptions
from texstudio.gui.tools.copy_from import offset_between
from texstudio.numerics.arrays import Mask, Shape
from texstudio.project.retouching import mask_stamp
from texstudio.records.marks import MASK
from texstudio.records.retouch import Move
from texstudio.tasks.contract import Takes


def _move(offset: Shape, options: ToolOptions) -> Move:
    return Move(offset, options.scale / 100, (False, options.flip))


def follow_options(toolbox: Toolbox) -> None:
    """Give the object that was just moved the scale and flip that are now set."""
    document = toolbox.view.document
    retouch = document.selected and toolbox.view.healer.latest(document.selected)
    if retouch and retouch.move and not document.has(MASK):
        toolbox.view.healer.add(replace(retouch, move=_move(retouch.move.offset, toolbox.options)))


class MoveGesture(Gesture):
    """Moves what is masked. With no mask, it moves the selected move's object on."""

    def __init__(self, toolbox: Toolbox, start: PenSample, *, erase: bool) -> None:
        super().__init__(toolbox, start, erase=erase)
        toolbox.controller.finish_healing()
        self._view, document = toolbox.view, toolbox.view.document
        if document.has(MASK):
            toolbox.controller.show(None)
            self._retouch, self._start = toolbox.controller.new_retouch("Move"), (0, 0)
        elif document.selected and document.selected.move:
            self._retouch, self._start = document.selected, document.selected.move.offset
            move = document.selected.move
            toolbox.set(scale=round(100 * move.scale), flip=move.flips[1])
        else:
            raise InputError("Mask the object first, with any brush or selection. Then drag it.")
        self._options, self._stack = toolbox.options, document.stack
        self._box, covered = mask_stamp(self._retouch.marks)
        self._outline = _outline_about_centre(covered)

    def outline(self) -> QPainterPath:
        move, (down, across) = self._dragged(), self._box
        centre = QPointF(across.start + across.stop, down.start + down.stop) / 2
        centre += QPointF(*move.offset[::-1])
        width = -move.scale if move.flips[1] else move.scale
        return QTransform(width, 0, 0, move.scale, centre.x(), centre.y()).map(self._outline)

    def release(self) -> None:
        move, document = self._dragged(), self._view.document
        # Undo may have replaced the picture during the drag.
        if document.stack is self._stack and move != (self._retouch.move or Move((0, 0))):
            self._view.healer.add(replace(self._retouch, move=move))

    def _dragged(self) -> Move:
        down, across = offset_between(self.samples[0].point, self.samples[-1].point) or (0, 0)
        return _move((self._start[0] + down, self._start[1] + across), self._options)


def _outline_about_centre(mask: Mask) -> QPainterPath:
    import cv2

    path = QPainterPath()
    contours, _ = cv2.findContours(mask.view("u1"), cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)
    for contour in contours:
        path.addPolygon([QPointF(*point) for point in contour.reshape(-1, 2).tolist()])
        path.closeSubpath()
    return path.translated((1 - mask.shape[1]) / 2, (1 - mask.shape[0]) / 2)


MOVE = Tool(
    name="move",
    label="Move",
    keys="A",
    icon="cursor-move",
    hint="Mask an object, then drag it. Its old place is filled.",
    gesture=MoveGesture,
    options=("scale", "flip"),
    paints=MASK,
    targets=(MASK,),
    applies=lambda task, _: Takes.HOLE in task.takes,
    opens=Takes.HOLE,
)
