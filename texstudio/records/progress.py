"""What long work reports as it goes."""

from collections.abc import Callable, Generator, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from texstudio.numerics.arrays import Array, Floats
from texstudio.records.findings import Figure, Finding, Layout

GIBBS, CONJUGATE_GRADIENTS, LEARNING = "Gibbs sampling", "conjugate gradients", "learning"

_Model = TypeVar("_Model")


@dataclass(frozen=True, eq=False)
class LiveModel:
    """The model as it stands at one iteration. Its figures cost nothing until they are drawn."""

    draw: Callable[[Array], tuple[Figure, ...]]
    state: Array

    def figures(self) -> tuple[Figure, ...]:
        return self.draw(self.state)

    def __reduce__(self) -> tuple[type[None], tuple[()]]:
        """A pickled step leaves its live model out, since that may hold a running solver."""
        return type(None), ()


@dataclass(frozen=True)
class Progress:
    """One iteration. All but the fraction and the metrics stay as they were if left out."""

    pixels: Floats | None = None
    """For a fill, ``(n, channels)`` values in the order of ``pixels[hole]``. For other tasks, a
    whole picture, which may be a small preview until the last iteration."""
    fraction: float = 0.0
    """How much of the work is done, from 0 to 1."""
    metrics: Mapping[str, float] = field(default_factory=dict)
    """Named numbers to plot, such as a residual."""
    note: str = ""
    """One line for the user on what was found or chosen."""
    finding: Finding | None = None
    layout: Layout | None = None
    phase: str = ""
    """The algorithm at work, such as ``GIBBS``."""
    phase_iteration: int = 0
    """The algorithm's own count in that phase: 1 after one iteration, and 0 before it."""
    phase_total: int = 0
    """How many iterations the phase will take, or 0 if that is not known."""
    live: LiveModel | None = None


Working = Generator[Progress, None, _Model]
"""Long work that yields so that it can be stopped. ``yield from`` gives its result."""
