"""Inpainting by the joint Gibbs sampler, which is section 5 of the paper, and its uncertainty."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from texstudio.methods.autoregressive.chain import Chain
from texstudio.methods.autoregressive.colour import names_in
from texstudio.methods.autoregressive.learning import drawn_models
from texstudio.methods.autoregressive.preparation import Preparation
from texstudio.methods.autoregressive.settings import AutoregressiveSettings
from texstudio.methods.linear.filtering import pause_if
from texstudio.methods.linear.uncertainty import exact_deviation, sampled_deviation, without_pixels
from texstudio.methods.linear.workspace import Workspace, fill_key
from texstudio.numerics.arrays import Floats
from texstudio.records.problems import FillProblem
from texstudio.records.progress import CONJUGATE_GRADIENTS, GIBBS, LiveModel, Progress, Working

_SWEEPS_PER_POOLED_MODEL = 8
"""A pooled model changes little between sweeps, and costs more to draw than several sweeps."""
_LEAST_SQUARES_ITERATIONS = 600
_LEAST_SQUARES_TOLERANCE = 1e-4


def inpaint(problem: FillProblem, settings: AutoregressiveSettings) -> Iterator[Progress]:
    """Run the Gibbs sampler. For the MAP output, then solve under the last models drawn."""
    space, chains = yield from _sample(problem, settings)
    if settings.output == "map":
        yield from _least_squares(space, chains)


def uncertainty(problem: FillProblem, settings: AutoregressiveSettings) -> Iterator[Progress]:
    """Yield the deviation of equation (7), under the models of the sampler's last sweep."""
    settings = replace(settings, output="sample", real_grain=0.0)
    space, chains = yield from without_pixels(_sample(problem, settings))
    rows = max(chains[0].blocks.support.reach, 1)
    precisions = [(chain.precision, rows, False) for chain in chains]
    if not (yield from exact_deviation(space, precisions)):
        yield from sampled_deviation(problem, partial(inpaint, settings=settings))


def _sample(
    problem: FillProblem, settings: AutoregressiveSettings
) -> Working[tuple[Workspace, list[Chain]]]:
    """Draw each block's σ² and coefficients given the pixels, then each pixel given those."""
    key = ("autoregressive", settings.colour, settings.start, settings.block_size, settings.sampler)
    prepared = yield from problem.learned(
        (*key, settings.support_shape, settings.support_size, problem.origin, fill_key(problem)),
        lambda: Preparation.learn(problem, settings),
    )
    space, noise = prepared.space, prepared.space.noise(problem)
    yield space.preview("initializing", prepared.levels)
    chains = yield from prepared.start(settings, noise)
    interval = _SWEEPS_PER_POOLED_MODEL if settings.pooling else 1
    burn_in = min(settings.burn_in, settings.sweeps - 1)
    share = 0.5 if settings.output == "map" else 1.0
    measured = np.flatnonzero(space.hole)[space.measured]
    after_sweep = partial(Progress, phase=GIBBS, phase_total=settings.sweeps)
    figures = partial(drawn_models, prepared.blocks, names_in(settings.colour, len(chains))[0])
    first = values = shown = _hole_values(space, chains)
    yield after_sweep(space.pixels(values))
    for sweep in range(1, settings.sweeps + 1):
        for channel, chain in enumerate(chains):
            if (sweep - 1) % interval == 0:
                rng = noise.stream("models", sweep, channel).generator()
                yield from chain.draw_models(prepared.pool, channel, settings.pooling, rng)
            yield from chain.draw_pixels(settings.relaxation, noise.stream("sweep", sweep, channel))
            yield from pause_if(len(chain.places))
        previous, values = values, _hole_values(space, chains)
        averaged = sweep - burn_in if settings.output == "mmse" else 0
        shown = shown + (values - shown) / averaged if averaged > 1 else values
        yield from pause_if(values.size // 16)
        metrics = {
            "sigma": space.rms(np.stack([chain.prediction_errors(measured) for chain in chains])),
            "change": space.rms(values[:, space.measured] - previous[:, space.measured]),
            "mse": space.rms(values[:, space.measured] - first[:, space.measured]) ** 2,
        }
        fraction = share * sweep / settings.sweeps
        live = LiveModel(figures, chains[0].filters.copy())
        yield after_sweep(space.pixels(shown), fraction, metrics, phase_iteration=sweep, live=live)
    return space, chains


def _hole_values(space: Workspace, chains: list[Chain]) -> Floats:
    return np.stack([chain.plane[space.hole] for chain in chains])


def _least_squares(space: Workspace, chains: list[Chain]) -> Iterator[Progress]:
    """Solve for the least-squares fill under the last models drawn, on all planes in step."""
    solvers = [chain.least_squares(_LEAST_SQUARES_TOLERANCE) for chain in chains]
    values = _hole_values(space, chains)
    for count in range(1, _LEAST_SQUARES_ITERATIONS + 1):
        residuals = [residual for each in solvers if (residual := next(each, None)) is not None]
        if not residuals:
            break
        previous, values = values, _hole_values(space, chains)
        metrics = {"change": space.rms((values - previous)[:, space.measured])}
        fraction = 0.5 + 0.5 * count / _LEAST_SQUARES_ITERATIONS
        pixels = space.pixels(values)
        yield Progress(pixels, fraction, metrics, phase=CONJUGATE_GRADIENTS, phase_iteration=count)
    yield Progress(fraction=1.0)
