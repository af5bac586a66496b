"""Synthesis from one picture or several frames."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from texstudio.methods.contract import Progress, SynthesisProblem, Working
from texstudio.methods.linear import synthesis
from texstudio.methods.reciprocal import waves
from texstudio.methods.reciprocal.settings import ReciprocalSettings
from texstudio.methods.reciprocal.subspace import RowModel
from texstudio.numerics.arrays import Box, Mask
from texstudio.numerics.colour import ColourBasis, some_colours
from texstudio.numerics.regions import depth

_LARGEST_SIDE = 512


def synthesize(problem: SynthesisProblem, settings: ReciprocalSettings) -> Iterator[Progress]:
    """Identify (C, M, F) for each colour plane, and draw the process on a circle of any length."""
    basis = ColourBasis.fit(some_colours(problem.pixels, problem.source))
    if problem.frames:  # The cache tells models apart by the first picture alone.
        problem = replace(problem, models=None)
    key = ("reciprocal", settings.basis, settings.direction, settings.estimator)
    if settings.basis == "svd":
        return _by_subspace(problem, settings, basis, (*key, settings.states))
    fit = partial(waves.fit, settings=settings)
    return synthesis.synthesize(problem, settings, basis, (*key, settings.span), fit)


def _by_subspace(
    problem: SynthesisProblem, settings: ReciprocalSettings, basis: ColourBasis, key: Hashable
) -> Iterator[Progress]:
    turn = np.transpose if settings.direction == "columns" else np.asarray

    def learn() -> Working[list[RowModel]]:
        box = _solid_box(problem.source)
        models = []
        for axis in basis.axes.T:
            frames = np.stack(
                [turn(each[box] @ axis) for each in (problem.pixels, *problem.frames)]
            )
            frames -= frames.mean()
            models.append((yield from RowModel.fit(frames, settings.states, settings.estimator)))
        return models

    models = yield from problem.learned(key, learn)
    planes = np.zeros((len(models), *problem.shape), np.float32)
    for done, (model, plane) in enumerate(zip(models, planes, strict=True), start=1):
        yield from model.draw(turn(plane), problem.rng)
        yield synthesis.preview(planes, basis, done)
    yield from synthesis.finish(planes, problem, basis, histogram=settings.histogram)


def _solid_box(source: Mask) -> Box:
    """Choose a box to learn from: the middle of the picture, or the largest square of source."""
    if source.all():
        centre, sides = np.array(source.shape) // 2, np.array(source.shape)
    else:
        inside = depth(np.pad(source, 1))[1:-1, 1:-1]
        centre = np.array(np.unravel_index(inside.argmax(), inside.shape))
        sides = np.full(2, 2 * int(inside.max()) - 1)
    height, width = np.minimum(sides, _LARGEST_SIDE)
    top, left = centre - (height // 2, width // 2)
    return slice(top, top + height), slice(left, left + width)
