"""Inpainting by conditional sampling. The paper does not inpaint."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import count

import numpy as np

from texstudio.methods.linear.conditioning import Conditioned, conditioned
from texstudio.methods.linear.draws import draw_planes
from texstudio.methods.linear.filtering import PIXELS_PER_YIELD, frequencies, pause_if
from texstudio.methods.linear.parts import KrigingParts
from texstudio.methods.linear.uncertainty import (
    Precision,
    exact_deviation,
    sampled_deviation,
    without_pixels,
)
from texstudio.methods.linear.workspace import Workspace, fill_key
from texstudio.methods.reciprocal import waves
from texstudio.methods.reciprocal.settings import ReciprocalSettings
from texstudio.numerics.arrays import Floats, Ints
from texstudio.numerics.colour import ColourBasis, some_colours
from texstudio.numerics.spectra import fast_shape, restore
from texstudio.records.problems import FillProblem
from texstudio.records.progress import CONJUGATE_GRADIENTS, LEARNING, Progress, Working


def inpaint(problem: FillProblem, settings: ReciprocalSettings) -> Iterator[Progress]:
    """Sample the texture, then condition it on the rim by solving on the hole's block of Λ."""
    space, responses = yield from _learned(problem, settings)
    yield space.preview("sampling")
    draws = yield from draw_planes(space, responses, settings.real_grain, space.noise(problem))
    parts = KrigingParts(problem.hole, partial(_mean_fill, problem, settings))
    textures = [draw.texture for draw in draws]
    yield from map(parts.added_to, _condition(space, responses, textures, settings.iterations))


def _mean_fill(problem: FillProblem, settings: ReciprocalSettings) -> Iterator[Progress]:
    space, responses = yield from _learned(problem, settings)
    blank = np.zeros(space.hole.shape, np.float32)
    yield from _condition(space, responses, [blank] * len(responses), settings.iterations)


def _condition(
    space: Workspace, responses: list[waves.WaveModel], draws: list[Floats], iterations: int
) -> Iterator[Progress]:
    """Run conjugate gradients on all planes in step."""
    solvers = [
        conditioned(space, channel, draw, response, iterations)
        for channel, (draw, response) in enumerate(zip(draws, responses, strict=True))
    ]
    states: dict[int, Conditioned] = {}
    # Rendering a very large hole would take as long as an iteration, so only some are shown.
    interval = 1 + space.contrast.size // PIXELS_PER_YIELD

    def pixels() -> Floats:
        return space.pixels(np.stack([state.plane[space.hole] for state in states.values()]))

    for iteration in count():
        moved = False
        for channel, solver in enumerate(solvers):
            if state := next(solver, None):
                states[channel], moved = state, True
                yield from pause_if(space.hole.size // 4)
        if not moved:
            yield Progress(pixels() if (iteration - 1) % interval else None, 1.0)
            return
        yield Progress(
            None if iteration % interval else pixels(),
            min(0.99, float(np.mean([state.fraction for state in states.values()]))),
            {"residual": max(state.residual for state in states.values())},
            phase=CONJUGATE_GRADIENTS,
            phase_iteration=iteration,
        )


def uncertainty(problem: FillProblem, settings: ReciprocalSettings) -> Iterator[Progress]:
    """Yield the deviation given the known pixels, by inverting the hole's block of Λ."""
    yield Progress(phase=LEARNING)
    space, models = yield from without_pixels(_learned(problem, settings))
    precisions = [(_precision(model, space), 1, model.turned) for model in models]
    if not (yield from exact_deviation(space, precisions)):
        fill = partial(inpaint, settings=replace(settings, real_grain=0.0))
        yield from sampled_deviation(problem, fill)


def _precision(model: waves.WaveModel, space: Workspace) -> Precision:
    grid, width = fast_shape(*space.free.shape), space.free.shape[1]
    kernel = restore(np.abs(model(*frequencies(grid))).astype(float) ** -2, grid)

    def between(first: Ints, second: Ints) -> Floats:
        down, across = (first // width)[:, None] - second // width, (first % width)[:, None]
        return kernel[down, across - second % width]

    return between


def _learned(
    problem: FillProblem, settings: ReciprocalSettings
) -> Working[tuple[Workspace, list[waves.WaveModel]]]:
    def learn() -> Working[tuple[Workspace, list[waves.WaveModel]]]:
        basis = ColourBasis.fit(some_colours(problem.pixels, problem.source))
        space = yield from Workspace.of(problem, basis, even_out=True)
        yield space.preview(LEARNING)
        models = []
        for plane in space.planes:
            models.append((yield from waves.fit([plane], space.source, settings)))
        return space, models

    key = ("reciprocal", settings.direction, settings.span, settings.estimator, fill_key(problem))
    return problem.learned(key, learn)
