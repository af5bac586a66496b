"""Runs a recipe on the worker's thread, keeping its iterations within a memory budget."""

import time
from collections.abc import Collection, Generator
from contextlib import closing
from dataclasses import dataclass, replace

from texstudio.project.detection import with_found_mask
from texstudio.project.inputs import inputs_for
from texstudio.project.parts import inputs_of_part
from texstudio.project.results import Part, Result, bytes_in, detached, same_maps
from texstudio.records.findings import FoundMask
from texstudio.records.marks import PackedMarks
from texstudio.records.model_cache import ModelCache
from texstudio.records.picture import Picture
from texstudio.records.recipe import Recipe
from texstudio.records.step import Step
from texstudio.tasks.run import run

TIMELINE_BYTES = 2**28
MAX_FRAMES = 320
_MOST_TIMELINES = 12
_SPACINGS = (1, 2, 10, 20, 100)
"""How far apart the frames from 100 to 999 are kept. Each further decade has ten times that."""


@dataclass(frozen=True)
class Recording:
    """A run so far."""

    latest: Result
    frames: tuple[Result, ...]
    """Iterations that have something to show, ending with the newest. Late ones are thinned out."""
    iterations: int
    """How many frames there have been, counting those that were thinned out."""


Recordings = Generator[Recording, None, None]


def record(
    recipe: Recipe,
    pictures: tuple[Picture, ...],
    marks: PackedMarks,
    models: ModelCache | None,
    part: Part | None = None,
    detection: PackedMarks | None = None,
    names: tuple[str, ...] = (),
) -> Recordings:
    """Yield the run so far after each step. Timings exclude pauses."""
    seconds, resumed = 0.0, time.perf_counter()
    timeline = _Timeline()
    inputs = inputs_for(recipe.task, *inputs_of_part(pictures, marks, part), names)
    with closing(run(recipe, inputs, models=models)) as steps:
        for step in steps:
            seconds += time.perf_counter() - resumed
            latest = Result(recipe, marks, detached(step, inputs.maps), seconds, False)
            if part and step.changes:
                changes, layouts = part.earlier.changes, part.earlier.layouts
                whole = replace(
                    latest.step, changes=changes + step.changes, layouts=layouts + step.layouts
                )
                latest = replace(latest, step=whole, part=part)
            if isinstance(step.finding, FoundMask):
                latest = with_found_mask(latest, step.finding.mask, detection)
            timeline.add(latest)
            yield Recording(latest, timeline.frames, timeline.seen)
            resumed = time.perf_counter()
    latest, frames = replace(latest, finished=True), timeline.frames
    if frames:
        is_repeat = _count(frames[-1].step) == _count(latest.step)
        frames = *(frames[:-1] if is_repeat else frames), latest
    yield Recording(latest, frames, timeline.seen)


def _count(step: Step) -> tuple[str, int]:
    return step.phase, step.phase_iteration


def _is_new_iteration(step: Step, last: Step) -> bool:
    """A method also yields just so that it can be stopped. Such a step repeats the last count."""
    looks_the_same = (
        same_maps(step.base, last.base)
        and step.changes == last.changes
        and step.finding is last.finding
    )
    begins_a_hole = len(step.changes) > len(last.changes)
    is_repeat = step.phase_iteration and _count(step) == _count(last) and not begins_a_hole
    return not (looks_the_same or is_repeat)


class _Timeline:
    """Keeps every frame until they are too many or too large, and then those of round numbers."""

    def __init__(self) -> None:
        self.frames: tuple[Result, ...] = ()
        self.seen = 0
        self._kept: dict[Result, int] = {}
        self._number, self._is_counting = 0, False
        self._spacings = list(_SPACINGS)
        self._nbytes = 0

    def add(self, result: Result) -> None:
        if not result.shows_something or (
            self.frames and not _is_new_iteration(result.step, self.frames[-1].step)
        ):
            return
        self.seen, self._number = self.seen + 1, self._number + 1
        if result.step.phase_iteration and not self._is_counting:
            self._number, self._is_counting = result.step.phase_iteration, True
        if self._is_round(self._number):
            previous = [each.step for each in list(self._kept)[-1:]]
            self._nbytes += bytes_in(result.step, *previous) - bytes_in(*previous)
            self._kept[result] = self._number
            self._thin()
        self.frames = *(each for each in self._kept if each is not result), result

    def _is_round(self, number: int) -> bool:
        return number % max(self._spacings[0] * 10 ** len(str(number)) // 1000, 1) == 0

    def _thin(self) -> None:
        while len(self._kept) > 1 and (
            len(self._kept) >= MAX_FRAMES or self._nbytes > TIMELINE_BYTES
        ):
            if len(self._spacings) > 1:
                del self._spacings[0]
                self._kept = {each: n for each, n in self._kept.items() if self._is_round(n)}
            else:
                self._kept.popitem()
            self._nbytes = bytes_in(*(each.step for each in self._kept))


Frames = tuple[Result, ...]


def worth_keeping(timelines: list[Frames], results: Collection[Result]) -> list[Frames]:
    """The newest timelines that still have a frame among ``results``, within the budget."""
    kept = [each for each in timelines if not set(each).isdisjoint(results)][-_MOST_TIMELINES:]
    while bytes_in(*(frame.step for frames in kept for frame in frames)) > TIMELINE_BYTES:
        del kept[0]
    return kept
