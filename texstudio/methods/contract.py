"""What a method is given, what it yields, and how it declares itself.

A method sees float32 ``(height, width, channels)`` pixels that run from about 0 to about 1. Of the
channels that it is given, none is constant and no two are equal. It yields about every 100 ms,
while learning too, and never changes an array that it was given or has yielded.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from texstudio.methods.parameters import Settings
from texstudio.records.problems import (
    DenoiseProblem,
    FillProblem,
    LearnProblem,
    Problem,
    SegmentProblem,
    SynthesisProblem,
)
from texstudio.records.progress import Progress
from texstudio.records.recipe import Value

AS_PUBLISHED = "As published"

_Settings = TypeVar("_Settings", bound=Settings)


@dataclass(frozen=True, kw_only=True)
class Method(Generic[_Settings]):
    """One texture model, with a generator for each thing that it can do.

    A task finds its generator by name, so a subclass may add one for a new task.
    """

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
    learn: Callable[[LearnProblem, _Settings], Iterator[Progress]] | None = None
    """Ends with a ``Model`` as its finding."""
    uncertainty: Callable[[FillProblem, _Settings], Iterator[Progress]] | None = None
    """Yields the standard deviation of the fill at each pixel of the hole."""
