"""One streamed iteration, in the picture's own dtype."""

from collections.abc import Generator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from texstudio.numerics.arrays import Array, Box, Ints
from texstudio.records.findings import Finding, Layout
from texstudio.records.progress import GIBBS, LiveModel, Progress
from texstudio.records.traces import Reading, Trace


def iteration_word(phase: str) -> str:
    return "sweep" if phase == GIBBS else "iteration"


@dataclass(frozen=True, eq=False)
class Change:
    """New values for some pixels: ``map[rows, columns] = values``, for each map."""

    rows: Ints
    columns: Ints
    values: tuple[Array, ...]

    @cached_property
    def box(self) -> Box:
        return (
            slice(int(self.rows.min()), int(self.rows.max()) + 1),
            slice(int(self.columns.min()), int(self.columns.max()) + 1),
        )


@dataclass(frozen=True, eq=False)
class Step:
    """One iteration of a run. See docs/api.md for the attributes that are promised.

    A step is complete by itself, so a viewer may skip any. Steps share the ``base`` and the
    changes that they have in common: compare by identity to find what to redraw.
    """

    base: tuple[Array, ...]
    """The maps that the changes apply to. For a fill, the very arrays that were passed in."""
    changes: tuple[Change, ...] = ()
    iteration: int = 0
    metrics: Mapping[str, float] = field(default_factory=dict)
    fraction: float = 0.0
    note: str = ""
    finding: Finding | None = None
    layouts: tuple[Layout, ...] = ()
    """What the fill found round each group of holes, in the picture's coordinates."""
    phase: str = "preparing"
    phase_iteration: int = 0
    phase_total: int = 0
    traces: tuple[Trace, ...] = ()
    """The metrics of every iteration so far, kept apart for each group of holes."""
    live: LiveModel | None = None

    @property
    def status(self) -> str:
        """The phase and its count, such as "Gibbs sampling, sweep 7 of 24"."""
        if not self.phase_iteration:
            return self.phase
        count = f"{iteration_word(self.phase)} {self.phase_iteration}"
        return f"{self.phase}, {count}" + (f" of {self.phase_total}" if self.phase_total else "")

    @property
    def image(self) -> Array:
        """The whole picture so far, as a new array."""
        return self.map(0)

    @property
    def maps(self) -> tuple[Array, ...]:
        """Each map of a material so far, as new arrays."""
        return tuple(self.map(index) for index in range(len(self.base)))

    def map(self, index: int) -> Array:
        pixels = self.base[index].copy()
        for change in self.changes:
            pixels[change.rows, change.columns] = change.values[index]
        return pixels

    def after(self, progress: Progress) -> "Step":
        """This step with all that ``progress`` reports, except its pixels."""
        counted = progress if progress.phase else self
        traces = self.traces
        if progress.metrics:
            *others, trace = traces or (Trace(),)
            metrics = {name: float(value) for name, value in progress.metrics.items()}
            reading = Reading(counted.phase, counted.phase_iteration, metrics)
            traces = *others, trace.extended(reading)
        return replace(
            self,
            phase=counted.phase,
            phase_iteration=counted.phase_iteration,
            phase_total=counted.phase_total,
            layouts=(progress.layout,) if progress.layout else self.layouts,
            metrics=progress.metrics,
            fraction=max(self.fraction, min(progress.fraction, 1.0)),
            note=progress.note or self.note,
            finding=progress.finding or self.finding,
            traces=traces,
            live=progress.live or self.live,
        )


Steps = Generator[Step, None, None]
