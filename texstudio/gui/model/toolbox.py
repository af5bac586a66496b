"""How a tool declares itself, and which tool is in hand."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QPainterPath

from texstudio.gui.model.controller import Controller
from texstudio.gui.model.tuning import Tuning
from texstudio.gui.model.view import View
from texstudio.numerics.arrays import Shape
from texstudio.project.inputs import task_targets
from texstudio.project.shapes import Point
from texstudio.records.marks import ANY_SCRIBBLE, AVOID, MASK, SOURCE
from texstudio.records.retouch import FEATHERS
from texstudio.tasks.contract import Takes, Task

BRUSH_SIZES = (1, 2000)
ANY_MARK = MASK | SOURCE | AVOID | ANY_SCRIBBLE
_BRUSHES_ACROSS = 24


@dataclass(frozen=True)
class PenSample:
    point: Point
    """The position, in the picture's coordinates."""
    pressure: float = 1.0
    scale: float = 1.0
    """How many pixels on screen one pixel of the picture covers."""


class Gesture:
    """What a tool does between a press and its release."""

    is_open = False
    """If this is set on release, the next press goes on with the same gesture."""

    def __init__(self, toolbox: "Toolbox", start: PenSample, *, erase: bool) -> None:
        self.samples = [start]

    def move(self, sample: PenSample) -> None:
        self.samples.append(sample)

    def release(self) -> None:
        raise NotImplementedError

    def outline(self) -> QPainterPath:
        """The shape to draw during the drag, in the picture's coordinates."""
        return QPainterPath()


@dataclass(frozen=True)
class Tool:
    """A tool's button, menu entry, key, options and hint all follow from these fields."""

    name: str
    label: str
    keys: str
    icon: str
    hint: str
    gesture: type[Gesture]
    options: tuple[str, ...] = ()
    """The fields of :class:`ToolOptions` that it reads."""
    erases: bool = False
    paints: int = ANY_MARK
    """The bits of the marks that it can paint, or 0 if it edits something else."""
    targets: tuple[int, ...] = ()
    """The marks to choose from, if they are not those of the task."""
    applies: Callable[[Task, View], bool] | None = None
    """If this is given, the tool is hidden while it returns False."""
    opens: Takes | None = None
    """If the task has no use for the tool, choosing it opens the first task that takes this."""
    with_alt: "Tool | None" = None
    """The tool that stands in while Alt is held. Without one, Alt swaps painting and erasing."""


Slot = tuple[Tool, ...]
"""Tools of a kind, which share a button."""


@dataclass(frozen=True)
class ToolOptions:
    subtract: bool = False
    size: int = 32
    tolerance: int = 12
    """Magic wand tolerance, in percent of full scale."""
    contiguous: bool = True
    box: bool = False
    """Whether a drag round an object draws a box, and not a line."""
    anchor: Point | None = None
    """The place that the Heal brush and the clone stamp copy from."""
    alignment: Shape | None = None
    """The offset of the first clone stroke after the anchor was set, which later ones share."""
    hardness: int = 100
    scale: int = 100
    """The size of a moved object, in percent."""
    flip: bool = False

    @property
    def softness(self) -> float:
        """The width in pixels of the brush's soft edge."""
        return min(round(self.size / 2 * (1 - self.hardness / 100)), FEATHERS[1])


class Toolbox(QObject):
    """Keeps the tool and its target, the mark that it paints, valid for the task."""

    changed = Signal()

    def __init__(
        self, groups: Sequence[Sequence[Slot]], tuning: Tuning, view: View, controller: Controller
    ) -> None:
        super().__init__(view)
        self.groups, self.view, self._tuning = groups, view, tuning
        self.controller = controller
        self.tools = [tool for group in groups for slot in group for tool in slot]
        self.tool, self.target, self.options = self.tools[0], MASK, ToolOptions()
        self.task, self._is_size_chosen = tuning.task, False
        self._anchor_tool: Tool | None = None
        view.document.opened.connect(self._reset)
        view.changed.connect(self._update)
        tuning.changed.connect(self._update)
        controller.selecting.changed.connect(self.changed)

    @property
    def targets(self) -> tuple[int, ...]:
        return self.tool.targets or task_targets(self.task)

    @property
    def has_tool(self) -> bool:
        return self.offers(self.tool)

    def offers(self, tool: Tool) -> bool:
        if tool.applies and not tool.applies(self.task, self.view):
            return False
        return not tool.paints or bool(tool.paints & sum(tool.targets or task_targets(self.task)))

    def choose(self, tool: Tool) -> None:
        """A place to copy from was marked for one tool, and must not steer another."""
        if "anchor" in tool.options and tool is not self._anchor_tool:
            self._anchor_tool = tool
            self.options = replace(self.options, anchor=None, alignment=None)
        self.tool = tool
        self._update()

    def set_target(self, bit: int) -> None:
        self.target = bit
        if not (self.has_tool and self.tool.paints & bit):
            self.tool = next(tool for tool in self.tools if tool.paints & bit)
        self._update()

    def set(self, **changes: Any) -> None:
        self.options = replace(self.options, **changes)
        self._is_size_chosen |= "size" in changes
        self.changed.emit()

    def _reset(self) -> None:
        """The brush suits each new picture, until the user has chosen a size."""
        fitting = max(min(self.view.document.shape) // _BRUSHES_ACROSS, BRUSH_SIZES[0])
        size = self.options.size if self._is_size_chosen else fitting
        self.tool, self.target = self.tools[0], MASK
        self.options = replace(self.options, size=size, anchor=None, alignment=None)

    def _update(self) -> None:
        before, self.task = self.task, self._tuning.task
        # The tool in hand must not go on to paint another kind of mark unasked.
        is_other_mark = task_targets(before)[:1] != task_targets(self.task)[:1]
        if is_other_mark or not self.has_tool:
            self.tool = self.tools[0]
        if self.targets and (is_other_mark or self.target not in self.targets):
            self.target = self.targets[0]
        if self.has_tool and self.tool.paints and not self.tool.paints & self.target:
            self.target = next(bit for bit in self.targets if bit & self.tool.paints)
        self.changed.emit()
