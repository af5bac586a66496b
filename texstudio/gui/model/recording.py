"""Runs a recipe on the worker's thread, keeping its iterations within a memory budget."""

import math
import time
from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass, replace

from texstudio.project.detection import with_found_mask
from texstudio.project.inputs import inputs_for
from texstudio.project.parts import inputs_of_part
from texstudio.project.results import Curves, Part, Result, bytes_in, detached, same_maps
from texstudio.records.findings import Dust
from texstudio.records.marks import PackedMarks
from texstudio.records.model_cache import ModelCache
from texstudio.records.picture import Picture
from texstudio.records.recipe import Recipe
from texstudio.records.step import Step
from texstudio.tasks.run import run

TIMELINE_BYTES = 2**28
MAX_FRAMES = 240


@dataclass(frozen=True)
class Recording:
    """A run so far."""

    latest: Result
    frames: tuple[Result, ...]
    """Evenly spaced iterations that have something to show, ending with the newest."""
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
) -> Recordings:
    """Yield the run so far after each step. Timings exclude pauses."""
    seconds, resumed = 0.0, time.perf_counter()
    metrics, timeline = _Metrics(), _Timeline()
    inputs = inputs_for(recipe.task, *inputs_of_part(pictures, marks, part))
    with closing(run(recipe, inputs, models=models)) as steps:
        for step in steps:
            metrics.add(step)
            seconds += time.perf_counter() - resumed
            latest = Result(
                recipe, marks, detached(step, inputs.maps), seconds, False, metrics.curves
            )
            if part and step.changes:
                changes, layouts = part.earlier.changes, part.earlier.layouts
                whole = replace(
                    latest.step, changes=changes + step.changes, layouts=layouts + step.layouts
                )
                latest = replace(latest, step=whole, part=part)
            if isinstance(step.finding, Dust):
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


class _Metrics:
    """Begins new curves with each phase, and when the count starts again for another hole."""

    def __init__(self) -> None:
        self.curves: list[Curves] = []
        self._current, self._count = Curves("", 0), 0

    def add(self, step: Step) -> None:
        if step.phase != self._current.phase or step.phase_iteration < self._count:
            self._current = Curves(step.phase, step.iteration)
        self._count, metrics = step.phase_iteration, self._current.metrics
        for name, value in step.metrics.items():
            if math.isfinite(value):
                if not metrics:
                    self.curves.append(self._current)
                metrics.setdefault(name, {})[self._count] = float(value)


class _Timeline:
    """Keeps every frame until they are too many or too large, then every second, and so on."""

    def __init__(self) -> None:
        self.frames: tuple[Result, ...] = ()
        self.seen = 0
        self._kept: list[Result] = []
        self._stride = 1
        self._nbytes = 0

    def add(self, result: Result) -> None:
        if not result.shows_something or (
            self.frames and not _is_new_iteration(result.step, self.frames[-1].step)
        ):
            return
        if self.seen % self._stride == 0:
            previous = [each.step for each in self._kept[-1:]]
            self._nbytes += bytes_in(result.step, *previous) - bytes_in(*previous)
            self._kept.append(result)
            self._thin()
        self.seen += 1
        self.frames = *(each for each in self._kept if each is not result), result

    def _thin(self) -> None:
        while len(self._kept) > 1 and (
            len(self._kept) >= MAX_FRAMES or self._nbytes > TIMELINE_BYTES
        ):
            self._kept = self._kept[::2]
            self._stride *= 2
            self._nbytes = bytes_in(*(each.step for each in self._kept))
