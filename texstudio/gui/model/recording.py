"""Runs a recipe on the worker's thread, keeping its iterations within a memory budget."""

import math
import time
from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass, replace

from texstudio.files.project_marks import PackedMarks
from texstudio.gui.model.inputs import inputs_for
from texstudio.gui.model.results import Result, bytes_in, detached
from texstudio.methods.model_cache import ModelCache
from texstudio.numerics.arrays import Array
from texstudio.records.recipe import Recipe
from texstudio.tasks.run import run

TIMELINE_BYTES = 2**28
MAX_FRAMES = 240


@dataclass(frozen=True)
class Recording:
    """A run so far."""

    latest: Result
    frames: tuple[Result, ...]
    """Evenly spaced steps that have something to show, ending with the newest."""


def record(
    recipe: Recipe, maps: tuple[Array, ...], marks: PackedMarks, models: ModelCache | None
) -> Generator[Recording, None, None]:
    """Yield the run so far after each step. Timings exclude pauses."""
    seconds, resumed = 0.0, time.perf_counter()
    curves: dict[str, list[tuple[int, float]]] = {}
    timeline = _Timeline()
    with closing(run(recipe, inputs_for(recipe.task, maps, marks), models=models)) as steps:
        for step in steps:
            for name, value in step.metrics.items():
                if math.isfinite(value):
                    if name not in curves:  # Copied, as the UI thread may be iterating over it.
                        curves = curves | {name: []}
                    curves[name].append((step.iteration, float(value)))
            seconds += time.perf_counter() - resumed
            latest = Result(recipe, marks, detached(step, maps), seconds, False, curves)
            frames = timeline.add(latest)
            yield Recording(latest, frames)
            resumed = time.perf_counter()
    latest = replace(latest, finished=True)
    yield Recording(latest, frames and (*frames[:-1], latest))


class _Timeline:
    """Keeps every frame until they are too many or too large, then every second, and so on."""

    def __init__(self) -> None:
        self._kept: list[Result] = []
        self._seen = 0
        self._stride = 1
        self._nbytes = 0

    def add(self, result: Result) -> tuple[Result, ...]:
        if not result.shows_something:
            return ()
        earlier = tuple(self._kept)
        if self._seen % self._stride == 0:
            previous = [each.step for each in earlier[-1:]]
            self._nbytes += bytes_in(result.step, *previous) - bytes_in(*previous)
            self._kept.append(result)
            self._thin()
        self._seen += 1
        return *(each for each in self._kept if each is not result), result

    def _thin(self) -> None:
        while len(self._kept) > 1 and (
            len(self._kept) >= MAX_FRAMES or self._nbytes > TIMELINE_BYTES
        ):
            self._kept = self._kept[::2]
            self._stride *= 2
            self._nbytes = bytes_in(*(each.step for each in self._kept))
