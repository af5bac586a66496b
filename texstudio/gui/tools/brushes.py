"""The brushes and the eraser."""

from texstudio.files.project_marks import ANY_SCRIBBLE, MASK, SOURCE
from texstudio.gui.model import shapes
from texstudio.gui.model.shapes import Stamp
from texstudio.gui.model.toolbox import Gesture, PenSample, Tool, Toolbox

_MIN_PRESSURE = 0.1


class MarkGesture(Gesture):
    """Paints or erases the target, as one step of undo."""

    def __init__(self, toolbox: Toolbox, start: PenSample, *, erase: bool) -> None:
        super().__init__(toolbox, start, erase=erase)
        self._view, self._document = toolbox.view, toolbox.view.document
        self._options, target = toolbox.options, toolbox.target
        # A pixel belongs to one texture only, so a scribble replaces any other.
        others = ANY_SCRIBBLE if target & ANY_SCRIBBLE else 0
        self._bits = {"remove": others | target} if erase else {"add": target, "remove": others}
        self._document.begin(toolbox.tool.name)

    def release(self) -> None:
        if self._document.is_painting:
            self._document.paint(self._final_stamps(), **self._bits)
            self._document.end()

    def _final_stamps(self) -> list[Stamp]:
        return []


class BrushGesture(MarkGesture):
    def move(self, sample: PenSample) -> None:
        ends = self.samples[-1], sample
        first, last = (self._options.size / 2 * max(end.pressure, _MIN_PRESSURE) for end in ends)
        stamps = shapes.stroke(ends[0].point, sample.point, (first, last), self._document.shape)
        self._document.paint(stamps, **self._bits)
        super().move(sample)


_HINT = "Drag to paint. The right button erases. Shift+click draws a straight line."
BRUSH = Tool(
    "brush", "Brush", "B", "brush", _HINT, BrushGesture, ("size",), paints=MASK | ANY_SCRIBBLE
)
_HINT = "Paint the source: the only part of the picture to learn and copy from."
SOURCE_BRUSH = Tool(
    "source", "Source Brush", "S", "stamper", _HINT, BrushGesture, ("size",), paints=SOURCE
)
_HINT = "Drag to erase. Shift+click erases along a straight line."
ERASER = Tool("eraser", "Eraser", "E", "eraser", _HINT, BrushGesture, ("size",), erases=True)
