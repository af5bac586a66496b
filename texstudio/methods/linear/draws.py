"""Samples texture over a hole's box, before it is conditioned on the known pixels."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from texstudio.methods.linear.filtering import Residual, Response, excite, lay_out, pause_if
from texstudio.methods.linear.mosaic import Mosaic
from texstudio.methods.linear.noise import Noise
from texstudio.methods.linear.workspace import MARGIN, Workspace, roughness
from texstudio.numerics.arrays import Box, Floats
from texstudio.numerics.regions import box_within, depth
from texstudio.numerics.spectra import fast_shape
from texstudio.records.progress import Working

_RIM_OCTAVES = 2
_DEPTH_PER_ALLOWANCE = 8


class Draw(NamedTuple):
    texture: Floats
    real_noise: Floats
    """The part of the texture's excitation that was copied from the source's residual."""


def draw_planes(
    space: Workspace, responses: Sequence[Response], real_grain: float, noise: Noise
) -> Working[list[Draw]]:
    """Sample each plane. All copy the same pieces of residual, so that a speck keeps its colour."""
    residual = yield from Residual.of(space.planes, space.source, responses)
    # The pieces cover the same box whatever the margin, so that every setting gets the same ones.
    down, across = (
        slice(side.start + space.margin - MARGIN, side.stop - space.margin + MARGIN)
        for side in space.box
    )
    rng = noise.stream("pieces").generator()
    mosaic = Mosaic.over(residual.valid, (down, across), space.traits, rng)
    gain = yield from _roughness_limit(space, mosaic, (down, across))
    height, width = space.hole.shape
    draws = []
    for channel, (plane, response) in enumerate(zip(residual.planes, responses, strict=True)):
        real = np.zeros(fast_shape(height, width), np.float32)
        pieces = yield from lay_out(mosaic, plane, real_grain)
        real[box_within((down, across), space.box)] = gain * pieces
        white = noise.stream("grain", channel)
        texture = yield from excite(response, real.copy(), real_grain, white)
        draws.append(Draw(texture[:height, :width], real[:height, :width]))
    return draws


def _roughness_limit(space: Workspace, mosaic: Mosaic, box: Box) -> Working[Floats]:
    """Return a gain that keeps copied grain from being much rougher than the source beside it.

    A scratch across skin must not pick up the grain of hair. The limit loosens with depth.
    """
    rough = roughness(space.planes[0], space.source, _RIM_OCTAVES)
    yield from pause_if(rough.size)
    borrowed = yield from lay_out(mosaic, rough, 1)
    allowed = rough[box] * (1 + depth(~space.source[box]) / _DEPTH_PER_ALLOWANCE)
    return np.minimum(allowed / borrowed, 1)
