"""What a method is given: float pixels, and the part of them to learn from or to fill."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from texstudio.numerics.arrays import Floats, Mask, Shape
from texstudio.records.model_cache import ModelCache
from texstudio.records.progress import Progress, Working

_Model = TypeVar("_Model")


class SourceTooSmallError(Exception):
    """A method cannot copy from so small a source, and names the one to use ``instead``."""

    def __init__(self, note: str, *, instead: str) -> None:
        super().__init__(note)
        self.instead = instead


@dataclass(frozen=True, kw_only=True)
class Problem:
    """A texture to learn from."""

    pixels: Floats
    source: Mask
    """The only pixels to learn or copy from. Never empty, but may be of any shape."""
    rng: np.random.Generator
    models: ModelCache | None = None
    threads: int = 1
    """How many threads the method may use. Their number must change no pixel."""
    seed: int | None = None
    """The run's seed, from which noise that is tied to the picture is drawn. Unlike ``rng``, it is
    the same for every hole. Without it, that noise is drawn from ``rng``."""

    def learned(self, key: Hashable, learn: Callable[[], Working[_Model]]) -> Working[_Model]:
        """Run ``learn``, or reuse the model that it made from the same pixels and ``key``.

        ``key`` holds all else that the model depends on. ``learn`` must not draw from
        ``self.rng``, or a run that reuses a model would differ from one that does not.
        """
        if self.models is None:
            return (yield from learn())
        return (yield from self.models.fetch(key, (self.pixels, self.source), learn))


@dataclass(frozen=True, kw_only=True)
class FillProblem(Problem):
    """A hole with its context."""

    hole: Mask
    known: Mask
    """Pixels that hold real values, for the fill to join. All others are zero: every hole,
    and transparent or excluded pixels. It includes the source. It need not touch the hole."""
    periods: tuple[float, float] = (0, 0)
    """The pattern's periods down and across, if the task knows that they hold through the hole."""
    origin: Shape = (0, 0)
    """The row and column in the picture of this crop's top left pixel."""
    previews: bool = True
    """If False, nobody looks at the pixels before the last iteration, so they may be left out."""


Fill = Callable[[FillProblem], Iterator[Progress]]
"""A method with its settings bound. Planes and guides wrap one, and know nothing of its model."""


@dataclass(frozen=True, kw_only=True)
class LearnProblem(Problem):
    """A texture whose model the user wants to see."""

    frames: tuple[Floats, ...] = ()
    """More pictures of the same texture and size, for a method that ``learns_from_frames``."""


@dataclass(frozen=True, kw_only=True)
class SynthesisProblem(LearnProblem):
    """A new picture of ``shape`` that wraps seamlessly. Outside the source, pixels are zero."""

    shape: Shape
    rare: float = 1.0
    """How often a feature that stands out may be copied, as a part of its share of the source."""


@dataclass(frozen=True, kw_only=True)
class SegmentProblem(Problem):
    """A picture to label with the texture that each pixel belongs to."""

    exemplars: tuple[Problem, ...]


@dataclass(frozen=True, kw_only=True)
class DenoiseProblem(LearnProblem):
    """A picture with white noise added. Its frames have noise of the same strength."""

    sigma: float | None
    """The noise's standard deviation in the units of ``pixels``, if the user knows it."""
