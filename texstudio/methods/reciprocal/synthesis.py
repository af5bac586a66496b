"""Synthesis from one picture or several frames."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from texstudio.methods.linear import synthesis
from texstudio.methods.linear.noise import Noise
from texstudio.methods.reciprocal import waves
from texstudio.methods.reciprocal.learning import row_models
from texstudio.methods.reciprocal.settings import ReciprocalSettings
from texstudio.numerics.colour import ColourBasis, some_colours
from texstudio.records.problems import SynthesisProblem
from texstudio.records.progress import LEARNING, Progress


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
    yield Progress(phase=LEARNING)
    models = yield from problem.learned(key, lambda: row_models(problem, settings, basis))
    yield Progress(phase="sampling")
    planes = np.zeros((len(models), *problem.shape), np.float32)
    noise = Noise.of(problem)
    for done, (model, plane) in enumerate(zip(models, planes, strict=True), start=1):
        yield from model.draw(turn(plane), noise.stream("grain", done - 1))
        yield synthesis.preview(planes, basis, done)
    yield from synthesis.finish(planes, problem, basis, histogram=settings.histogram)
