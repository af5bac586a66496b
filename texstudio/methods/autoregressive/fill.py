"""Inpainting by the joint Gibbs sampler: section 5 of the paper."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Self

import numpy as np

from texstudio.methods.autoregressive.blocks import Blocks, Pool
from texstudio.methods.autoregressive.chain import Chain, checkerboard_order
from texstudio.methods.autoregressive.colour import colour_planes
from texstudio.methods.autoregressive.model import Predictor, Support
from texstudio.methods.autoregressive.settings import AutoregressiveSettings
from texstudio.methods.contract import FillProblem, Progress, Working
from texstudio.methods.linear.filtering import pause_if
from texstudio.methods.linear.workspace import FAINTEST, Draw, Workspace, fill_key
from texstudio.numerics.arrays import Floats
from texstudio.numerics.colour import some_colours
from texstudio.numerics.regions import dilate

_SWEEPS_PER_POOLED_MODEL = 8
"""A pooled model hardly moves, and drawing it costs more than several sweeps."""
_SURROUND = 3
_HEADROOM = 1.5
_LEAST_SQUARES_ITERATIONS = 600
_LEAST_SQUARES_TOLERANCE = 1e-4


def inpaint(problem: FillProblem, settings: AutoregressiveSettings) -> Iterator[Progress]:
    """Draw each block's σ² and coefficients given the pixels, then each pixel given those."""
    key = ("autoregressive", settings.colour, settings.start, settings.block_size)
    scene = yield from problem.learned(
        (*key, settings.support_shape, settings.support_size, fill_key(problem)),
        lambda: _Scene.learn(problem, settings),
    )
    space, rng = scene.space, problem.rng
    chains = yield from scene.start(settings, rng)
    interval = _SWEEPS_PER_POOLED_MODEL if settings.pooling else 1
    burn_in = min(settings.burn_in, settings.sweeps - 1)
    share = 0.5 if settings.output == "map" else 1.0
    hole_sites = np.flatnonzero(space.hole)
    values = shown = _hole_values(space, chains)
    yield Progress(space.pixels(values))
    for sweep in range(settings.sweeps):
        for channel, chain in enumerate(chains):
            if sweep % interval == 0:
                yield from chain.draw_models(scene.pool, channel, settings.pooling, rng)
            yield from chain.draw_pixels(settings.relaxation, rng)
            yield from pause_if(len(chain.places))
        previous, values = values, _hole_values(space, chains)
        averaged = sweep - burn_in + 1 if settings.output == "mmse" else 0
        shown = shown + (values - shown) / averaged if averaged > 1 else values
        errors = np.stack([chain.prediction_errors(hole_sites) for chain in chains])
        metrics = {"sigma": space.size_of(errors), "change": space.size_of(values - previous)}
        yield Progress(space.pixels(shown), share * (sweep + 1) / settings.sweeps, metrics)
    if settings.output == "map":
        yield from _likeliest(space, chains)


@dataclass(frozen=True)
class _Scene:
    """All that does not depend on the seed."""

    space: Workspace
    blocks: Blocks
    pool: Pool

    @classmethod
    def learn(cls, problem: FillProblem, settings: AutoregressiveSettings) -> Working[Self]:
        flat = settings.start == "flat"
        surround = problem.source & dilate(problem.hole, _SURROUND)
        colours = some_colours(
            problem.pixels, surround if flat and surround.any() else problem.source
        )
        basis = colour_planes(settings.colour, colours)
        space = yield from Workspace.of(problem, basis, even_out=not flat)
        yield Progress(space.pixels(np.zeros_like(space.lighting)))
        support = Support.largest_within(
            space.source, settings.support_shape, settings.support_size
        )
        blocks = Blocks.of(space, support, settings.block_size)
        yield from pause_if(space.hole.size)
        return cls(space, blocks, (yield from Pool.of(space, blocks)))

    def start(
        self, settings: AutoregressiveSettings, rng: np.random.Generator
    ) -> Working[list[Chain]]:
        """Pixel-by-pixel draws spread slowly, so a sample starts with texture at every scale."""
        space, support = self.space, self.blocks.support
        count = self.pool.counts.sum()
        products = self.pool.products.sum(axis=1)
        models = [Predictor.fit(each, count) for each in products]
        is_sample = settings.output == "sample"
        real_grain = settings.real_grain if is_sample else 0.0
        textured = settings.start == "texture"
        blank = np.zeros(space.hole.shape, np.float32)
        draws = [Draw(blank, blank)] * len(models)
        if real_grain or (is_sample and textured):
            responses = [
                model.response(support, each[0, 0] / count)
                for model, each in zip(models, products, strict=True)
            ]
            draws = yield from space.draw(responses, real_grain, rng)
        places = checkerboard_order(space.free)
        chains = []
        for channel, (model, (texture, real_noise)) in enumerate(zip(models, draws, strict=True)):
            whole = space.planes[channel]
            plane = space.joined(channel, texture) if textured else whole[space.box].copy()
            limit = _HEADROOM * float(np.abs(whole).max()) + FAINTEST
            drive = model.sigma * real_noise
            chains.append(Chain(self.blocks, places, plane, drive, (1 - real_grain) ** 0.5, limit))
            yield from pause_if(whole.size)
        return chains


def _hole_values(space: Workspace, chains: list[Chain]) -> Floats:
    return np.stack([chain.plane[space.hole] for chain in chains])


def _likeliest(space: Workspace, chains: list[Chain]) -> Iterator[Progress]:
    """The least-squares fill under the last models drawn, plane by plane."""
    values = _hole_values(space, chains)
    for channel, chain in enumerate(chains):
        first = None
        for iterate in islice(chain.least_squares(), _LEAST_SQUARES_ITERATIONS):
            previous = values.copy()
            values[channel] = chain.plane[space.hole]
            metrics = {"change": space.size_of(values - previous)}
            yield Progress(space.pixels(values), 0.5 + 0.5 * channel / len(chains), metrics)
            residual = np.linalg.norm(iterate.residual)
            first = first or residual
            if residual <= _LEAST_SQUARES_TOLERANCE * first:
                break
    yield Progress(fraction=1.0)
