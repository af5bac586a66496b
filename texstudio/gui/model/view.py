"""What is on view, and how it is displayed."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any

from PySide6.QtCore import QObject, Signal

from texstudio.gui.model.document import Document
from texstudio.gui.model.healer import Healer
from texstudio.gui.model.runner import Runner
from texstudio.project.results import Result
from texstudio.records.findings import Finding
from texstudio.records.geometry import Geometry

EXPOSURES = (-10.0, 10.0)


class Measure(Enum):
    """What a false-colour map over the picture can show."""

    CHANGE = auto()
    UNCERTAINTY = auto()


@dataclass(frozen=True)
class ViewOptions:
    map_index: int = 0
    exposure: float = 0.0
    tiled: bool = False
    lit: bool = False
    spots: bool = False
    measure: Measure | None = None
    marks: bool = True
    results: bool = True
    original: bool = False
    comparing: bool = False
    reference: Result | None = None
    """The result on the left of the wipe. None stands for the original."""
    layout: bool = False
    """Whether to draw the planes, contours and copies that a fill found."""
    sketch: Geometry | None = None
    """The geometry while it is being dragged."""


class View(QObject):
    changed = Signal()
    """The document, the state of the run or an option has changed."""

    def __init__(self, document: Document, runner: Runner, healer: Healer) -> None:
        super().__init__(document)
        self.document, self.runner, self.healer = document, runner, healer
        self.options = ViewOptions()
        document.opened.connect(self._reset)
        document.changed.connect(self._update)
        runner.changed.connect(self._update)
        healer.changed.connect(self._update)

    def watch(self, slot: Callable[[], object]) -> None:
        """Call ``slot`` after every change, every step of a run and every trim of a fill."""
        self.changed.connect(slot)
        self.runner.stepped.connect(slot)
        self.document.trimmed.connect(slot)

    def set(self, **changes: Any) -> None:
        if (options := replace(self.options, **changes)) != self.options:
            self.options = options
            self.document.set_wraps(options.tiled)
            self.changed.emit()

    @property
    def result(self) -> Result | None:
        return self.runner.result

    @property
    def reported(self) -> Result | None:
        """The result that the panels describe. A run reports before it has pixels to show."""
        runner = self.runner
        if runner.is_running and not (runner.is_paused and runner.frames):
            return runner.recording.latest if runner.recording else None
        return self.result

    @property
    def finding(self) -> Finding | None:
        return self.result.step.finding if self.result else None

    @property
    def fits_marks(self) -> bool:
        """False while the result on view differs in size from the picture and its marks."""
        maps = self.document.step_of(self.result).base
        return bool(maps) and maps[0].shape[:2] == self.document.shape

    def _reset(self) -> None:
        self.options = ViewOptions(results=self.options.results, tiled=self.document.wraps)

    def _update(self) -> None:
        if self.options.reference not in (None, *self.document.results):
            self.options = replace(self.options, comparing=False, reference=None)
        self.changed.emit()
