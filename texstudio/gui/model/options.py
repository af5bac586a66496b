"""How the user is painting and looking. None of it is saved with the work."""

from dataclasses import dataclass, replace
from enum import Enum
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QObject, Signal

from texstudio.files.project_marks import MASK, SCRIBBLES, SOURCE
from texstudio.gui.model.results import Result

BRUSH_SIZES = (1, 2000)
EXPOSURES = (-10.0, 10.0)


class Tool(Enum):
    BRUSH = "Brush"
    ERASER = "Eraser"
    LASSO = "Lasso"
    RECTANGLE = "Rectangle"
    WAND = "Wand"
    SEGMENT = "Pick segment"


BRUSHES = (Tool.BRUSH, Tool.ERASER)


@dataclass(frozen=True)
class Painting:
    tool: Tool = Tool.BRUSH
    target: int = MASK
    """The bit of the marks that tools paint."""
    subtract: bool = False
    size: int = 32
    tolerance: int = 12
    """The wand's, as a percentage of white."""
    joined: bool = True


@dataclass(frozen=True)
class Viewing:
    map_index: int = 0
    exposure: float = 0.0
    tiled: bool = False
    marks: bool = True
    results: bool = True
    original: bool = False
    comparing: bool = False
    rival: Result | None = None
    """What lies under the wipe, if not the original."""


_TARGETS = {"inpaint": (MASK, SOURCE), "segment": SCRIBBLES, "texton": (), "denoise": ()}


def task_targets(task: str) -> tuple[int, ...]:
    """The marks that a task reads, the usual one first."""
    return _TARGETS.get(task, (SOURCE,))


def tool_targets(task: str, tool: Tool) -> tuple[int, ...]:
    return (MASK, SOURCE) if tool is Tool.SEGMENT else task_targets(task)


def target_name(bit: int) -> str:
    if bit in SCRIBBLES:
        return f"Texture {SCRIBBLES.index(bit) + 1}"
    return "Mask" if bit == MASK else "Source"


_Options = TypeVar("_Options", Painting, Viewing)


class Observed(QObject, Generic[_Options]):
    """Frozen options that signal when they are replaced."""

    changed = Signal()

    def __init__(self, options: _Options, parent: QObject) -> None:
        super().__init__(parent)
        self.now: _Options = options

    def set(self, **changes: Any) -> None:
        if (options := replace(self.now, **changes)) != self.now:
            self.now = options
            self.changed.emit()
