"""Inpainting by conditional sampling. The paper does not inpaint."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from texstudio.methods.contract import FillProblem, Progress, Working
from texstudio.methods.linear.conditioning import Conditioned, conditioned
from texstudio.methods.linear.draws import draw_planes
from texstudio.methods.linear.filtering import PIXELS_PER_YIELD, Response, pause_if
from texstudio.methods.linear.workspace import Workspace, fill_key
from texstudio.methods.reciprocal import waves
from texstudio.methods.reciprocal.settings import ReciprocalSettings
from texstudio.numerics.colour import ColourBasis, some_colours


def inpaint(problem: FillProblem, settings: ReciprocalSettings) -> Iterator[Progress]:
    """Sample the texture, then condition it on the rim by solving on the hole's block of Λ."""
    key = ("reciprocal", settings.direction, settings.span, settings.estimator, fill_key(problem))
    space, responses = yield from problem.learned(key, lambda: _learn(problem, settings))
    yield space.preview()  # A cached model skips the preview that learning shows.
    draws = yield from draw_planes(space, responses, settings.real_grain, problem.rng)
    solvers = [
        conditioned(space, channel, draw.texture, response, settings.iterations)
        for channel, (draw, response) in enumerate(zip(draws, responses, strict=True))
    ]
    states: dict[int, Conditioned] = {}
    rounds_per_picture = 1 + space.contrast.size // PIXELS_PER_YIELD
    for round_ in count():
        finished = True
        for channel, solver in enumerate(solvers):
            if state := next(solver, None):
                states[channel], finished = state, False
                yield from pause_if(space.hole.size // 4)
        if finished or round_ % rounds_per_picture == 0:
            planes, residuals, fractions = zip(*states.values(), strict=True)
            pixels = space.pixels(np.stack([plane[space.hole] for plane in planes]))
            fraction = 1.0 if finished else min(0.99, float(np.mean(fractions)))
            yield Progress(pixels, fraction, {"residual": max(residuals)})
        if finished:
            return


def _learn(
    problem: FillProblem, settings: ReciprocalSettings
) -> Working[tuple[Workspace, list[Response]]]:
    basis = ColourBasis.fit(some_colours(problem.pixels, problem.source))
    space = yield from Workspace.of(problem, basis, even_out=True)
    yield space.preview()
    responses = []
    for plane in space.planes:
        responses.append((yield from waves.fit([plane], space.source, settings)))
    return space, responses
