"""Draws texture over a hole's box, with no regard to its rim."""

from typing import NamedTuple

import numpy as np

from texstudio.methods.contract import Working
from texstudio.methods.linear.filtering import Residual, Response, excite, laid, pause_if
from texstudio.methods.linear.workspace import LIGHTING_OCTAVES, Workspace, roughness
from texstudio.numerics.arrays import Floats
from texstudio.numerics.mosaic import TRAIT_STEP, Mosaic
from texstudio.numerics.pyramids import local_mean
from texstudio.numerics.regions import depth
from texstudio.numerics.spectra import fast_shape

_NOTICEABLE_COLOUR = 0.1
_NOTICEABLE_LOG_ENERGY = 0.5
_LEAST_ENERGY = 0.01
_RIM_OCTAVES = 2
_DEPTH_PER_ALLOWANCE = 8


class Draw(NamedTuple):
    texture: Floats
    real_noise: Floats
    """The part of the white noise behind it that was borrowed from the source."""


def draw_planes(
    space: Workspace, responses: list[Response], real_grain: float, rng: np.random.Generator
) -> Working[list[Draw]]:
    """All planes borrow the same pieces, so that a speck keeps its colour."""
    residual = yield from Residual.of(space.planes, space.source, responses)
    traits = yield from _traits(space, residual)
    height, width = space.hole.shape
    grid = fast_shape(height, width)
    top, left = (side.start for side in space.box)
    torus = slice(top, top + grid[0]), slice(left, left + grid[1])
    mosaic = Mosaic.over(residual.sound, torus, traits, rng)
    calm = yield from _calming(space, mosaic)
    draws = []
    for noise, response in zip(residual.planes, responses, strict=True):
        real = yield from laid(mosaic, noise, real_grain)
        real[:height, :width] *= calm
        texture = yield from excite(response, real.copy(), real_grain, rng)
        draws.append(Draw(texture[:height, :width], real[:height, :width]))
    return draws


def _calming(space: Workspace, mosaic: Mosaic) -> Working[Floats]:
    """A gain that keeps borrowed grain from being much rougher than the source right beside it.

    A scratch across skin must not pick up the hair's grain. Deeper in, anything may happen.
    """
    rough = roughness(space.planes[0], space.source, _RIM_OCTAVES)
    yield from pause_if(rough.size)
    borrowed = yield from laid(mosaic, rough, 1)
    allowed = rough[space.box] * (1 + depth(~space.source[space.box]) / _DEPTH_PER_ALLOWANCE)
    return np.minimum(allowed / borrowed[: len(allowed), : allowed.shape[1]], 1)


def _traits(space: Workspace, residual: Residual) -> Working[Floats]:
    """Colour, and the strength of each plane's noise: an edge is no grain for a flat place."""
    traits = [space.colours / _NOTICEABLE_COLOUR]
    for noise in residual.planes:
        energy = local_mean(np.square(noise)[..., None], residual.sound, LIGHTING_OCTAVES)
        coarse = energy[::TRAIT_STEP, ::TRAIT_STEP] + _LEAST_ENERGY
        traits.append(np.log(coarse) / _NOTICEABLE_LOG_ENERGY)
        yield from pause_if(noise.size)
    return np.concatenate(traits, axis=2)
