"""What is on view, and how it is displayed."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any, Literal

from PySide6.QtCore import QObject, Signal

from texstudio.gui.model.document import Document
from texstudio.gui.model.healer import Healer
from texstudio.gui.model.runs.runner import Runner
from texstudio.project.reframing import names_with
from texstudio.project.results import Result
from texstudio.records.findings import Finding
from texstudio.records.geometry import Geometry, Polyline

EXPOSURES = (-10.0, 10.0)


class Measure(Enum):
    """What a false-colour map over the picture can show."""

    CHANGE = auto()
    UNCERTAINTY = auto()


@dataclass(frozen=True)
class ViewOptions:
    map_index: int = 0
    made_map: int = 0
    """The index of the map on view, if only the result on view has so many maps."""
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
    proposal: Polyline | None = None
    """The plane that the task finds by itself."""


class View(QObject):
    changed = Signal()
    """The document, the state of the run or an option has changed."""

    def __init__(self, document: Document, runner: Runner, healer: Healer) -> None:
        super().__init__(document)
        self.document, self.runner, self.healer = document, runner, healer
        self.options, self._map_count = ViewOptions(), 0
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
        index = changes.get("map_index", self.shown_map)
        if (options := self._showing(replace(self.options, **changes), index)) != self.options:
            self.options = options
            self.document.set_wraps(options.tiled)
            self.changed.emit()

    @property
    def result(self) -> Result | None:
        return self.runner.result

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the maps on view, which a result may have made."""
        return names_with(self.document.names, self.result)

    @property
    def shown_map(self) -> int:
        return self.options.made_map or self.options.map_index

    @property
    def plane(self) -> Polyline | Literal["auto"] | None:
        plane = self.document.geometry.plane
        return self.options.proposal or plane if plane == "auto" else plane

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

    def _showing(self, options: ViewOptions, index: int) -> ViewOptions:
        is_own, exists = index < len(self.document.names), index < len(self.names)
        return replace(options, map_index=index * is_own, made_map=index * (exists and not is_own))

    def _update(self) -> None:
        self.options, count = self._showing(self.options, self.shown_map), len(self.names)
        if count != self._map_count:  # A new material is shown lit.
            self._map_count, is_made = count, count > len(self.document.names)
            self.options = replace(self.options, lit=is_made or (self.options.lit and count > 1))
        if self.options.reference not in (None, *self.document.results):
            self.options = replace(self.options, comparing=False, reference=None)
        self.changed.emit()
