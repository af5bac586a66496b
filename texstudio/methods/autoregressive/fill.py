"""Inpainting by the joint Gibbs sampler: section 5 of the paper."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from texstudio.methods.autoregressive.chain import Chain
from texstudio.methods.autoregressive.preparation import Preparation
from texstudio.methods.autoregressive.settings import AutoregressiveSettings
from texstudio.methods.contract import FillProblem, Progress
from texstudio.methods.linear.filtering import pause_if
from texstudio.methods.linear.workspace import Workspace, fill_key
from texstudio.numerics.arrays import Floats

_SWEEPS_PER_POOLED_MODEL = 8
"""A pooled model changes little between sweeps, and costs more to draw than several sweeps."""
_LEAST_SQUARES_ITERATIONS = 600
_LEAST_SQUARES_TOLERANCE = 1e-4


def inpaint(problem: FillProblem, settings: AutoregressiveSettings) -> Iterator[Progress]:
    """Draw each block's σ² and coefficients given the pixels, then each pixel given those."""
    key = ("autoregressive", settings.colour, settings.start, settings.block_size)
    prepared = yield from problem.learned(
        (*key, settings.support_shape, settings.support_size, fill_key(problem)),
        lambda: Preparation.learn(problem, settings),
    )
    space, rng = prepared.space, problem.rng
    yield space.preview()  # A cached model skips the preview that learning shows.
    chains = yield from prepared.start(settings, rng)
    interval = _SWEEPS_PER_POOLED_MODEL if settings.pooling else 1
    burn_in = min(settings.burn_in, settings.sweeps - 1)
    share = 0.5 if settings.output == "map" else 1.0
    measured = np.flatnonzero(space.hole)[space.measured]
    values = shown = _hole_values(space, chains)
    yield Progress(space.pixels(values))
    for sweep in range(settings.sweeps):
        for channel, chain in enumerate(chains):
            if sweep % interval == 0:
                yield from chain.draw_models(prepared.pool, channel, settings.pooling, rng)
            yield from chain.draw_pixels(settings.relaxation, rng)
            yield from pause_if(len(chain.places))
        previous, values = values, _hole_values(space, chains)
        averaged = sweep - burn_in + 1 if settings.output == "mmse" else 0
        shown = shown + (values - shown) / averaged if averaged > 1 else values
        yield from pause_if(values.size // 16)
        errors = np.stack([chain.prediction_errors(measured) for chain in chains])
        metrics = {
            "sigma": space.rms(errors),
            "change": space.rms(values[:, space.measured] - previous[:, space.measured]),
        }
        yield Progress(space.pixels(shown), share * (sweep + 1) / settings.sweeps, metrics)
    if settings.output == "map":
        yield from _least_squares(space, chains)


def _hole_values(space: Workspace, chains: list[Chain]) -> Floats:
    return np.stack([chain.plane[space.hole] for chain in chains])


def _least_squares(space: Workspace, chains: list[Chain]) -> Iterator[Progress]:
    """Solve for the least-squares fill under the last models drawn, one plane at a time."""
    values = _hole_values(space, chains)
    for channel, chain in enumerate(chains):
        first = None
        for iterate in islice(chain.least_squares(), _LEAST_SQUARES_ITERATIONS):
            previous = values[:, space.measured].copy()
            values[channel] = chain.plane[space.hole]
            metrics = {"change": space.rms(values[:, space.measured] - previous)}
            yield Progress(space.pixels(values), 0.5 + 0.5 * channel / len(chains), metrics)
            residual = np.linalg.norm(iterate.residual)
            first = first or residual
            if residual <= _LEAST_SQUARES_TOLERANCE * first:
                break
    yield Progress(fraction=1.0)
