"""What a method is given, what it yields, and how it declares itself.

A method sees float32 ``(height, width, channels)`` pixels that run from about 0 to about 1. Of the
channels that it is given, none is constant and no two are equal. It yields about every 100 ms,
while learning too, and never changes an array that it was given or has yielded.
"""

from collections.abc import Callable, Generator, Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

import numpy as np

from texstudio.methods.model_cache import ModelCache
from texstudio.methods.parameters import Settings
from texstudio.numerics.arrays import Floats, Mask, Shape
from texstudio.records.findings import Finding, Layout
from texstudio.records.recipe import Value

AS_PUBLISHED = "As published"
GIBBS, CONJUGATE_GRADIENTS, LEARNING = "Gibbs sampling", "conjugate gradients", "learning"

_Settings = TypeVar("_Settings", bound=Settings)
_Model = TypeVar("_Model")


@dataclass(frozen=True)
class Progress:
    """One iteration. Pixels, note, finding, layout and phase stay as they were if left out."""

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


Working = Generator[Progress, None, _Model]
"""Long work that yields so that it can be stopped. ``yield from`` gives its result."""


@dataclass(frozen=True, kw_only=True)
class Problem:
    """A texture to learn from."""

    pixels: Floats
    source: Mask
    """The only pixels to learn or copy from. Never empty, but may be of any shape."""
    rng: np.random.Generator
    models: ModelCache | None = None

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


@dataclass(frozen=True, kw_only=True)
class SegmentProblem(Problem):
    """A picture to label with the texture that each pixel belongs to."""

    exemplars: tuple[Problem, ...]


@dataclass(frozen=True, kw_only=True)
class DenoiseProblem(LearnProblem):
    """A picture with white noise added. Its frames have noise of the same strength."""

    sigma: float | None
    """The noise's standard deviation in the units of ``pixels``, if the user knows it."""


@dataclass(frozen=True, kw_only=True)
class DustProblem(Problem):
    """A scan to find dust on. Scans are large, so its pixels keep their own dtype and channels."""

    has_infrared: bool
    """Whether the last channel is a scan in infrared light."""


@dataclass(frozen=True, kw_only=True)
class Method(Generic[_Settings]):
    """One texture model, with a generator for each thing that it can do."""

    name: str
    label: str
    good_for: str
    settings: type[_Settings]
    presets: Mapping[str, Mapping[str, Value]] = field(default_factory=dict)
    context: int = 96
    """The smallest margin round a hole that the method sees, in pixels. Thick holes get more."""
    follows_periods: bool = False
    """Whether the margin grows to a whole period where the picture repeats exactly."""
    learns_from_frames: bool = False
    needs_whole_picture: Callable[[_Settings], bool] = lambda _: False
    """Whether a fill with these settings sees the whole picture, and all its holes at once."""

    inpaint: Callable[[FillProblem, _Settings], Iterator[Progress]] | None = None
    synthesize: Callable[[SynthesisProblem, _Settings], Iterator[Progress]] | None = None
    texton: Callable[[Problem, _Settings], Iterator[Progress]] | None = None
    segment: Callable[[SegmentProblem, _Settings], Iterator[Progress]] | None = None
    denoise: Callable[[DenoiseProblem, _Settings], Iterator[Progress]] | None = None
    dust: Callable[[DustProblem, _Settings], Iterator[Progress]] | None = None
    learn: Callable[[LearnProblem, _Settings], Iterator[Progress]] | None = None
    """Ends with a ``Model`` as its finding."""
    uncertainty: Callable[[FillProblem, _Settings], Iterator[Progress]] | None = None
    """Yields the standard deviation of the fill at each pixel of the hole."""
