"""Inpainting, which the paper does not do: a draw given the pixels round the hole."""

from collections.abc import Iterator

import numpy as np

from texstudio.methods.contract import FillProblem, Progress, Working
from texstudio.methods.linear.conditioning import TOLERANCE, conditioned
from texstudio.methods.linear.filtering import Response, pause_if
from texstudio.methods.linear.workspace import Workspace, fill_key
from texstudio.methods.reciprocal import waves
from texstudio.methods.reciprocal.settings import ReciprocalSettings
from texstudio.numerics.colour import ColourBasis, some_colours


def inpaint(problem: FillProblem, settings: ReciprocalSettings) -> Iterator[Progress]:
    """Draw the texture, then correct it to meet the rim, solving on the hole's block of Λ."""
    key = ("reciprocal", settings.direction, settings.span, settings.estimator, fill_key(problem))
    space, responses = yield from problem.learned(key, lambda: _learn(problem, settings))
    draws = yield from space.draw(responses, settings.real_grain, problem.rng)
    values = np.zeros_like(space.lighting)
    solvers = {
        channel: conditioned(space, channel, draw.texture, response)
        for channel, (draw, response) in enumerate(zip(draws, responses, strict=True))
    }
    residuals = np.zeros(len(solvers))
    for iteration in range(settings.iterations + 1):
        for channel, solver in list(solvers.items()):
            if (state := next(solver, None)) is None:
                del solvers[channel]
            else:
                values[channel], residuals[channel] = state.plane[space.hole], state.residual
                yield from pause_if(space.hole.size // 4)
        if not solvers:
            break
        residual = float(residuals.max())
        # The residual falls about geometrically.
        fallen = np.log(max(residual, TOLERANCE)) / np.log(TOLERANCE)
        fraction = max(float(fallen), iteration / settings.iterations)
        yield Progress(space.pixels(values), fraction, {"residual": residual})
    if fraction < 1:
        yield Progress(fraction=1.0)


def _learn(
    problem: FillProblem, settings: ReciprocalSettings
) -> Working[tuple[Workspace, list[Response]]]:
    basis = ColourBasis.fit(some_colours(problem.pixels, problem.source))
    space = yield from Workspace.of(problem, basis, even_out=True)
    yield Progress(space.pixels(np.zeros_like(space.lighting)))
    responses = []
    for plane in space.planes:
        responses.append((yield from waves.fit([plane], space.source, settings)))
    return space, responses
