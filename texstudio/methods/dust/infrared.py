"""Finds dust in a scan's infrared channel, where dyes are nearly clear and dust casts a shadow."""

import numpy as np
from scipy import ndimage

from texstudio.numerics.arrays import Array, Floats
from texstudio.numerics.pyramids import double

_SAMPLES_ACROSS = 512
_BLOCK_OCTAVES = 4
_FAINTEST_NOISE = 0.01
"""The least standard deviation of density assumed, so that rounding is never taken for dust."""
_DEVIATIONS_AT_EVEN_ODDS = 5


def looks_infrared(channel: Array) -> bool:
    """Whether a channel is even and bright but not constant, unlike a selection or silver film."""
    dim, usual = np.percentile(_sample(channel).astype(np.float32), [10, 50])
    return bool(usual > 0 and dim > 0.6 * usual and channel.min() < channel.max())


def log_odds(infrared: Array, red: Array) -> Floats:
    """Score each pixel by its density above the clean film's, on the network's scale of odds."""
    shadow, ghost = _density_above_surroundings(infrared), _density_above_surroundings(red)
    # The cyan dye absorbs some infrared, which leaves a ghost of the red channel. The median of
    # ratios measures it without being swayed by the dust.
    shadows, ghosts = _sample(shadow), _sample(ghost)
    strong = np.abs(ghosts) > np.median(np.abs(ghosts))
    if strong.any():
        shadow -= np.median(shadows[strong] / ghosts[strong]) * ghost
    shadow = ndimage.gaussian_filter(shadow, 0.7)
    deviation = max(1.48 * float(np.median(np.abs(_sample(shadow)))), _FAINTEST_NOISE)
    return shadow / deviation - _DEVIATIONS_AT_EVEN_ODDS


def _density_above_surroundings(channel: Array) -> Floats:
    light = channel.astype(np.float32)
    density = -np.log(np.maximum(light, max(0.02 * float(np.median(_sample(light))), 1e-9)))
    step = 2**_BLOCK_OCTAVES
    surroundings = ndimage.median_filter(density[::step, ::step], 9)
    for octave in reversed(range(_BLOCK_OCTAVES)):
        surroundings = double(surroundings, density[:: 2**octave, :: 2**octave].shape)
    return density - surroundings


def _sample(channel: Array) -> Array:
    step = max(1, min(channel.shape) // _SAMPLES_ACROSS)
    return channel[::step, ::step]
