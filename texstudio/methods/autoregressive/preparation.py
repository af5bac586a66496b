"""Prepares a fill: learns from the source, and sets the chains' starting state."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from texstudio.methods.autoregressive.blocks import Blocks, Pool
from texstudio.methods.autoregressive.chain import Chain, checkerboard_order
from texstudio.methods.autoregressive.colour import colour_planes
from texstudio.methods.autoregressive.model import Predictor, Support
from texstudio.methods.autoregressive.settings import AutoregressiveSettings
from texstudio.methods.contract import FillProblem, Working
from texstudio.methods.linear.conditioning import conditioned
from texstudio.methods.linear.draws import Draw, draw_planes
from texstudio.methods.linear.filtering import Response, pause_if
from texstudio.methods.linear.workspace import NOISE_FLOOR, Workspace
from texstudio.numerics.arrays import Floats
from texstudio.numerics.colour import some_colours
from texstudio.numerics.regions import dilate, thickness

_SURROUND = 3
_HEADROOM = 1.5
_CONDITIONING_ITERATIONS = 24


@dataclass(frozen=True)
class Preparation:
    """The part of a fill that does not depend on the seed, and so can be cached."""

    space: Workspace
    blocks: Blocks
    pool: Pool
    sigmas: list[float]
    responses: list[Response]
    """``sigmas`` and ``responses`` give each plane one stationary model for the whole hole."""

    @classmethod
    def learn(cls, problem: FillProblem, settings: AutoregressiveSettings) -> Working[Self]:
        flat, centred_on = settings.start == "flat", problem.source
        if flat and (surround := problem.source & dilate(problem.hole, _SURROUND)).any():
            centred_on = surround
        basis = colour_planes(settings.colour, some_colours(problem.pixels, centred_on))
        space = yield from Workspace.of(problem, basis, even_out=not flat)
        yield space.preview()
        support = Support.largest_within(
            space.source, settings.support_shape, settings.support_size
        )
        blocks = yield from Blocks.of(space, support, settings.block_size)
        pool = yield from Pool.of(space, blocks)
        sigmas, responses = [], []
        for products in pool.products.sum(axis=1) / pool.counts.sum():
            model = Predictor.fit(products, 1)
            sigmas.append(model.sigma)
            responses.append(model.response(support, products[0, 0]))
        return cls(space, blocks, pool, sigmas, responses)

    def start(
        self, settings: AutoregressiveSettings, rng: np.random.Generator
    ) -> Working[list[Chain]]:
        """Start a chain for each plane. Real grain is for samples only: it never averages out."""
        space, is_sample = self.space, settings.output == "sample"
        real_grain = settings.real_grain if is_sample else 0.0
        blank = np.zeros(space.hole.shape, np.float32)
        draws = [Draw(blank, blank)] * len(space.planes)
        if is_sample:
            draws = yield from draw_planes(space, self.responses, real_grain, rng)
        places = checkerboard_order(space.free)
        chains = []
        for channel, (whole, draw) in enumerate(zip(space.planes, draws, strict=True)):
            plane = whole[space.box].copy()
            if settings.start == "texture":
                plane = yield from self._joined(channel, draw.texture)
            limit = _HEADROOM * float(np.abs(whole).max()) + NOISE_FLOOR
            bias = self.sigmas[channel] * draw.real_noise
            chains.append(Chain(self.blocks, places, plane, bias, (1 - real_grain) ** 0.5, limit))
            yield from pause_if(whole.size)
        return chains

    def _joined(self, channel: int, texture: Floats) -> Working[Floats]:
        """Condition the start on the rim: Gibbs sweeps are very slow to fix low frequencies."""
        iterations = min(thickness(self.space.free), _CONDITIONING_ITERATIONS)
        for state in conditioned(self.space, channel, texture, self.responses[channel], iterations):
            plane = state.plane
            yield from pause_if(plane.size)
        return plane
