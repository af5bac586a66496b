"""Samples texture over a hole's box, before it is conditioned on the known pixels."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from texstudio.methods.linear.filtering import Residual, Response, excite, lay_out, pause_if
from texstudio.methods.linear.workspace import LIGHTING_OCTAVES, Workspace, roughness
from texstudio.numerics.arrays import Floats
from texstudio.numerics.mosaic import TRAIT_STEP, Mosaic
from texstudio.numerics.pyramids import local_mean
from texstudio.numerics.regions import depth
from texstudio.numerics.spectra import fast_shape
from texstudio.records.progress import Working

_NOTICEABLE_COLOUR = 0.1
_NOTICEABLE_LOG_ENERGY = 0.5
_LEAST_ENERGY = 0.01
_RIM_OCTAVES = 2
_DEPTH_PER_ALLOWANCE = 8


class Draw(NamedTuple):
    texture: Floats
    real_noise: Floats
    """The part of the texture's excitation that was copied from the source's residual."""


def draw_planes(
    space: Workspace, responses: Sequence[Response], real_grain: float, rng: np.random.Generator
) -> Working[list[Draw]]:
    """Sample each plane. All copy the same pieces of residual, so that a speck keeps its colour."""
    residual = yield from Residual.of(space.planes, space.source, responses)
    traits = yield from _traits(space, residual)
    height, width = space.hole.shape
    grid = fast_shape(height, width)
    top, left = (side.start for side in space.box)
    torus = slice(top, top + grid[0]), slice(left, left + grid[1])
    mosaic = Mosaic.over(residual.valid, torus, traits, rng)
    gain = yield from _roughness_limit(space, mosaic)
    draws = []
    for noise, response in zip(residual.planes, responses, strict=True):
        real = yield from lay_out(mosaic, noise, real_grain)
        real[:height, :width] *= gain
        texture = yield from excite(response, real.copy(), real_grain, rng)
        draws.append(Draw(texture[:height, :width], real[:height, :width]))
    return draws


def _roughness_limit(space: Workspace, mosaic: Mosaic) -> Working[Floats]:
    """Return a gain that keeps copied grain from being much rougher than the source beside it.

    A scratch across skin must not pick up the grain of hair. The limit loosens with depth.
    """
    rough = roughness(space.planes[0], space.source, _RIM_OCTAVES)
    yield from pause_if(rough.size)
    borrowed = yield from lay_out(mosaic, rough, 1)
    allowed = rough[space.box] * (1 + depth(~space.source[space.box]) / _DEPTH_PER_ALLOWANCE)
    return np.minimum(allowed / borrowed[: len(allowed), : allowed.shape[1]], 1)


def _traits(space: Workspace, residual: Residual) -> Working[Floats]:
    """Describe each place by its colour and residual energy, so that pieces come from like ones."""
    traits = [space.colours / _NOTICEABLE_COLOUR]
    for noise in residual.planes:
        energy = local_mean(np.square(noise)[..., None], residual.valid, LIGHTING_OCTAVES)
        coarse = energy[::TRAIT_STEP, ::TRAIT_STEP] + _LEAST_ENERGY
        traits.append(np.log(coarse) / _NOTICEABLE_LOG_ENERGY)
        yield from pause_if(noise.size)
    return np.concatenate(traits, axis=2)
