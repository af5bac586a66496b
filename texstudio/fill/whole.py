"""What the tasks that make a whole new picture share."""

from collections.abc import Generator, Iterable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from texstudio.analysis.periods import LARGEST_SEARCH, Period, Periods, find_periods
from texstudio.analysis.validity import valid
from texstudio.fill.channels import Channels
from texstudio.numerics.arrays import Array, Shape
from texstudio.records.inputs import Inputs
from texstudio.records.progress import Progress, Working
from texstudio.records.step import Step, Steps

_Made = TypeVar("_Made")


def stream(
    iterations: Iterable[Progress], channels: Channels, first: tuple[Array, ...], shape: Shape
) -> Steps:
    """Each iteration as a step of ``shape``. Until one has pixels, steps show ``first``."""
    step = Step(first)
    for progress in iterations:
        step = step.after(progress)
        if progress.pixels is not None:
            maps = channels.decode(progress.pixels)
            step = replace(step, base=tuple(nearest_resized(pixels, shape) for pixels in maps))
        yield step


def while_showing(step: Step, work: Working[_Made]) -> Generator[Step, None, _Made]:
    """Do ``work``, and show ``step`` at each of its pauses."""
    while True:
        try:
            next(work)
        except StopIteration as done:
            return done.value
        yield step


def periods_of(inputs: Inputs) -> Generator[Step, None, Periods]:
    part = inputs.maps[0][:LARGEST_SEARCH, :LARGEST_SEARCH]
    source = valid(inputs.pictures([part]))
    if not source.any() or not (pixels := Channels.encode([part], source, source)[1]).size:
        return Period(part.shape[0], repeats=False), Period(part.shape[1], repeats=False)
    return (yield from while_showing(Step(inputs.maps), find_periods(pixels, source)))


def nearest_resized(pixels: Array, shape: Shape) -> Array:
    for axis, size in enumerate(shape):
        if pixels.shape[axis] != size:
            pixels = pixels.take(np.arange(size) * pixels.shape[axis] // size, axis)
    return pixels
