"""The metrics that a run has reported, iteration by iteration."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from texstudio.numerics.arrays import Floats, Ints


class Reading(NamedTuple):
    phase: str
    iteration: int
    metrics: dict[str, float]


class Curve(NamedTuple):
    """One metric over one unbroken count of a phase's iterations."""

    phase: str
    metric: str
    iterations: Ints
    values: Floats


@dataclass(frozen=True, eq=False)
class Trace:
    """The readings of one group of holes, or of a task that has no holes."""

    shared: list[Reading] = field(default_factory=list)
    """The steps of a run share this list, so it also holds the readings of later steps."""
    count: int = 0

    @property
    def readings(self) -> list[Reading]:
        return self.shared[: self.count]

    def extended(self, reading: Reading) -> "Trace":
        shared = self.shared if len(self.shared) == self.count else self.readings
        shared.append(reading)
        return Trace(shared, self.count + 1)

    def curves(self) -> list[Curve]:
        """The whole run's curves. A new one begins with each phase, and when a count restarts."""
        points: dict[tuple[int, str, str], list[tuple[int, float]]] = {}
        passes, last = 0, Reading("", 0, {})
        for reading in self.shared.copy():  # Another thread may be adding to it.
            passes += reading.phase != last.phase or reading.iteration <= last.iteration
            for name, value in reading.metrics.items():
                points.setdefault((passes, reading.phase, name), []).append(
                    (reading.iteration, value)
                )
            last = reading
        return [
            Curve(phase, name, *map(np.array, zip(*pairs, strict=True)))
            for (_, phase, name), pairs in points.items()
        ]
