"""The brushes and the eraser."""

from collections.abc import Iterable, Iterator, Sequence

from texstudio.gui.model.document import Document
from texstudio.gui.model.toolbox import Gesture, PenSample, Tool, Toolbox
from texstudio.gui.tools.copy_from import COPY_FROM
from texstudio.project import shapes
from texstudio.project.retouching import erased, is_wholly_erased
from texstudio.project.shapes import Point, Stamp
from texstudio.records.marks import ANY_SCRIBBLE, AVOID, MASK, PLACED, SOURCE
from texstudio.tasks.contract import Takes

_MIN_PRESSURE = 0.1


def places(
    points: Sequence[Point], document: Document, reach: float = 0
) -> Iterable[Sequence[Point]]:
    """Where a shape lands on the picture. On a tile, it lands once for each copy that it meets."""
    return shapes.on_each_copy(points, reach, document.shape) if document.wraps else [points]


def brush_stamps(
    start: PenSample, end: PenSample, size: int, document: Document
) -> Iterator[Stamp]:
    first, last = (size / 2 * max(each.pressure, _MIN_PRESSURE) for each in (start, end))
    for head, tail in places([start.point, end.point], document, size / 2):
        yield from shapes.stroke(head, tail, (first, last), document.shape)


def loop_stamps(samples: Sequence[PenSample], size: int, document: Document) -> list[Stamp]:
    """The inside of each loop that a stroke has closed."""
    loops = shapes.loops([each.point for each in samples], size)
    return [
        shapes.polygon(each, document.shape) for loop in loops for each in places(loop, document)
    ]


class MarkGesture(Gesture):
    """Paints or erases the target, as one step of undo."""

    def __init__(self, toolbox: Toolbox, start: PenSample, *, erase: bool) -> None:
        super().__init__(toolbox, start, erase=erase)
        self._view, self._document = toolbox.view, toolbox.view.document
        self._options, target = toolbox.options, toolbox.target
        # A pixel belongs to one texture only, so a scribble replaces any other.
        others = ANY_SCRIBBLE | PLACED if target & ANY_SCRIBBLE else 0
        if others and Takes.LAYOUT in toolbox.task.takes and toolbox.tool is not SAMPLE_BRUSH:
            target |= PLACED
        self._bits = {"remove": others | target} if erase else {"add": target, "remove": others}
        toolbox.controller.begin_stroke()
        self._document.begin(toolbox.tool.name)

    def release(self) -> None:
        if self._document.is_painting:
            self._document.paint(self._final_stamps(), **self._bits)
            self._document.end()

    def _final_stamps(self) -> list[Stamp]:
        return []


class BrushGesture(MarkGesture):
    def move(self, sample: PenSample) -> None:
        stamps = brush_stamps(self.samples[-1], sample, self._options.size, self._document)
        self._document.paint(stamps, **self._bits)
        super().move(sample)

    def _final_stamps(self) -> list[Stamp]:
        is_masking = self._bits.get("add") == MASK
        return loop_stamps(self.samples, self._options.size, self._document) if is_masking else []


class EraserGesture(MarkGesture):
    """Over a hole's mask it erases retouches too, so that the original comes back anywhere."""

    def __init__(self, toolbox: Toolbox, start: PenSample, *, erase: bool) -> None:
        is_on_hole = toolbox.target == MASK and Takes.HOLE in toolbox.task.takes
        self._restores = erase and is_on_hole and not toolbox.view.document.being_edited
        if self._restores:
            toolbox.controller.finish_healing()
        super().__init__(toolbox, start, erase=erase)

    def move(self, sample: PenSample) -> None:
        document = self._document
        for stamp in brush_stamps(self.samples[-1], sample, self._options.size, document):
            document.paint([stamp], **self._bits)
            if self._restores:
                left = erased(document.retouches, stamp, self._options.softness)
                document.paint_retouches(left, [stamp.box])
        super().move(sample)

    def release(self) -> None:
        left = [each for each in self._document.retouches if not is_wholly_erased(each)]
        self._document.paint_retouches(left, ())
        super().release()


BRUSH = Tool(
    name="brush",
    label="Brush",
    keys="B",
    icon="brush",
    hint="Drag to paint. The right button erases. Shift+click draws a straight line.",
    gesture=BrushGesture,
    options=("size",),
    paints=MASK | ANY_SCRIBBLE,
    opens=Takes.HOLE,
    with_alt=COPY_FROM,
)
_HINT = "Paint the source: the only part of the picture to learn and copy from."
SOURCE_BRUSH = Tool(
    "source", "Source Brush", "S", "select-marker", _HINT, BrushGesture, ("size",), paints=SOURCE
)
SAMPLE_BRUSH = Tool(
    name="sample",
    label="Sample Brush",
    keys="I",
    icon="eyedropper-variant",
    hint="Scribble on a texture of the picture, so that the brush can paint it in this colour.",
    gesture=BrushGesture,
    options=("size",),
    paints=ANY_SCRIBBLE,
    applies=lambda task, _: Takes.LAYOUT in task.takes,
)
_HINT = "Paint over what a fill must not copy, such as a neighbouring object."
AVOID_BRUSH = Tool(
    "avoid", "Don’t Copy Brush", "D", "cancel", _HINT, BrushGesture, ("size",), paints=AVOID
)
_HINT = "Drag to erase. On a fill or a retouch, this brings back the original."
ERASER = Tool(
    "eraser", "Eraser", "E", "eraser", _HINT, EraserGesture, ("size", "hardness"), erases=True
)
