"""The outcome of a run, stored without the picture that it was made on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from texstudio.methods.registry import METHODS
from texstudio.numerics.arrays import Array, Box
from texstudio.project.inputs import texture_bits
from texstudio.project.marks import mask_box
from texstudio.records.geometry import Polyline
from texstudio.records.marks import SCRIBBLES, PackedMarks
from texstudio.records.saved_result import SavedResult
from texstudio.records.step import Step
from texstudio.tasks.contract import Gives, Task
from texstudio.tasks.registry import TASKS


def method_label(name: str) -> str:
    """Falls back on the name, since a project may use a method that this version lacks."""
    return METHODS[name].label if name in METHODS else name


def same_maps(first: Sequence[Array], second: Sequence[Array]) -> bool:
    return list(map(id, first)) == list(map(id, second))


def detached(step: Step, maps: Sequence[Array]) -> Step:
    """Drop the step's base if it is ``maps``, so that undo holds only what changed."""
    return replace(step, base=()) if same_maps(step.base, maps) else step


def attached(step: Step, maps: tuple[Array, ...]) -> Step:
    return step if step.base else replace(step, base=maps)


def arrays_of(step: Step) -> list[Array]:
    arrays = list(step.base)
    for change in step.changes:
        arrays += [change.rows, change.columns, *change.values]
    if step.finding:
        arrays += [each for each in vars(step.finding).values() if isinstance(each, np.ndarray)]
    return [*arrays, step.live.state] if step.live else arrays


def bytes_in(*steps: Step) -> int:
    """Bytes held, counting a shared array once."""
    return sum({id(each): each.nbytes for step in steps for each in arrays_of(step)}.values())


@dataclass(frozen=True, eq=False)
class Part:
    """A part of the mask that is filled on top of an earlier fill, which stays as it is."""

    earlier: Step
    hole: PackedMarks
    followed: tuple[Polyline, ...]
    """The guides that the earlier fill has followed."""


class Detection(NamedTuple):
    """How a task that finds a mask has changed the marks."""

    marks_before: PackedMarks
    state: PackedMarks
    """Which pixels were found, and which the user had added or erased."""


@dataclass(frozen=True, eq=False)
class Result(SavedResult):
    """A finished or stopped run that is on trial."""

    part: Part | None = None
    detection: Detection | None = None

    @property
    def has_pixels(self) -> bool:
        return bool(self.step.base or self.step.changes)

    @property
    def shows_something(self) -> bool:
        return self.has_pixels or bool(self.step.finding and self.step.finding.noun)

    @property
    def task(self) -> Task | None:
        """None if the result comes from a project whose task this version lacks."""
        return TASKS.get(self.recipe.task)

    @property
    def is_fill(self) -> bool:
        return self.task is not None and self.task.gives is Gives.PATCHES

    @property
    def title(self) -> str:
        """A fill goes by its method's name, and any other result by its task's."""
        if self.task and not self.is_fill:
            return self.task.label
        return "Copied" if self.marks.geometry.offset else method_label(self.recipe.method)

    @property
    def time_taken(self) -> str:
        time = f"{self.seconds:.2f} s" if self.seconds < 10 else f"{self.seconds:.0f} s"
        return time if self.finished else f"Stopped at {time}"

    @cached_property
    def hole_box(self) -> Box:
        return mask_box(self.part.hole if self.part else self.marks)

    @cached_property
    def textures(self) -> tuple[int, ...]:
        """The bit whose colour stands for each of a segmentation's labels."""
        bits = np.bitwise_or.reduce(self.marks.unpack(), axis=None)
        scribbled = (bit for bit in SCRIBBLES if bits & bit)
        return texture_bits(len(self.marks.linked.exemplars), scribbled)

    @cached_property
    def nbytes(self) -> int:
        return bytes_in(self.step) + self.marks.nbytes

    @cached_property
    def saved(self) -> SavedResult:
        """A part's recipe does not reproduce the fill that it lies on."""
        return replace(self, retouched=True) if self.part else self
