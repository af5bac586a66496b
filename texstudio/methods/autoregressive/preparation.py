"""Prepares a fill: learns from the source, and sets the chains' starting state."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from texstudio.methods.autoregressive.blocks import Blocks, Pool
from texstudio.methods.autoregressive.chain import Chain, checkerboard_order
from texstudio.methods.autoregressive.colour import colour_basis
from texstudio.methods.autoregressive.model import Predictor, Support
from texstudio.methods.autoregressive.settings import AutoregressiveSettings
from texstudio.methods.linear.conditioning import conditioned
from texstudio.methods.linear.draws import Draw, draw_planes
from texstudio.methods.linear.filtering import Response, pause_if
from texstudio.methods.linear.noise import Noise
from texstudio.methods.linear.workspace import CONTEXT, MARGIN, NOISE_FLOOR, Workspace
from texstudio.numerics.arrays import Floats
from texstudio.numerics.colour import some_colours
from texstudio.numerics.regions import bounding_box, dilate, thickness
from texstudio.records.problems import FillProblem
from texstudio.records.progress import LEARNING, Working

_SURROUND = 3
_HEADROOM = {"exact": 1.5, "paper": 100.0}
"""The clamp, relative to the plane's largest value. For the paper it only averts overflow."""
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
    levels: Floats
    """The value of each plane that a flat start fills the hole with."""

    @classmethod
    def learn(cls, problem: FillProblem, settings: AutoregressiveSettings) -> Working[Self]:
        flat, centred_on = settings.start == "flat", problem.source
        if flat and (surround := problem.source & dilate(problem.hole, _SURROUND)).any():
            centred_on = surround
        basis = colour_basis(settings.colour, some_colours(problem.pixels, centred_on))
        margin, corner = MARGIN, None
        if settings.sampler == "paper":  # The box must hold the whole of each block in the hole.
            margin = min(MARGIN + settings.block_size, 2 * CONTEXT)
            down, across = bounding_box(problem.hole)
            top, left = problem.origin
            corner = top + down.start - margin, left + across.start - margin
        space = yield from Workspace.of(problem, basis, even_out=not flat, margin=margin)
        yield space.preview(LEARNING)
        support = Support.largest_within(
            space.source, settings.support_shape, settings.support_size
        )
        levels = np.zeros_like(basis.mean)
        if flat and support.reach:  # Equation (1) has no mean term, so its planes are not centred.
            levels, uncentred = basis.mean @ basis.axes, replace(basis, mean=0 * basis.mean)
            planes = space.planes + levels[:, None, None] * space.known
            space = replace(space, planes=planes, basis=uncentred)
        blocks = yield from Blocks.of(space, support, settings.block_size, corner)
        pool = yield from Pool.of(space, blocks)
        sigmas, responses = [], []
        for products in pool.products.sum(axis=1) / pool.counts.sum():
            model = Predictor.fit(products, 1)
            sigmas.append(model.sigma)
            responses.append(model.response(support, products[0, 0]))
        return cls(space, blocks, pool, sigmas, responses, levels)

    def start(self, settings: AutoregressiveSettings, noise: Noise) -> Working[list[Chain]]:
        """Start a chain for each plane. Real grain is for samples only: it never averages out."""
        space, is_sample = self.space, settings.output == "sample"
        real_grain = settings.real_grain if is_sample else 0.0
        blank = np.zeros(space.hole.shape, np.float32)
        draws = [Draw(blank, blank)] * len(space.planes)
        if real_grain or (is_sample and settings.start == "texture"):
            draws = yield from draw_planes(space, self.responses, real_grain, noise)
        places = checkerboard_order(space.free)
        randomness, own_block = (1 - real_grain) ** 0.5, settings.sampler == "paper"
        chains = []
        for channel, (whole, draw) in enumerate(zip(space.planes, draws, strict=True)):
            plane = np.where(space.known[space.box], whole[space.box], self.levels[channel])
            if settings.start == "texture":
                plane = yield from self._joined(channel, draw.texture)
            limit = _HEADROOM[settings.sampler] * float(np.abs(whole).max()) + NOISE_FLOOR
            bias = self.sigmas[channel] * draw.real_noise
            chains.append(Chain(self.blocks, places, plane, bias, randomness, limit, own_block))
            yield from pause_if(whole.size)
        return chains

    def _joined(self, channel: int, texture: Floats) -> Working[Floats]:
        """Condition the start on the rim: Gibbs sweeps are very slow to fix low frequencies."""
        iterations = min(thickness(self.space.free), _CONDITIONING_ITERATIONS)
        for state in conditioned(self.space, channel, texture, self.responses[channel], iterations):
            plane = state.plane
            yield from pause_if(plane.size)
        return plane
