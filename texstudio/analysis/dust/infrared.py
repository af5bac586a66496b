"""Finds dust in a scan's infrared channel, where dyes are nearly clear and dust casts a shadow."""

import numpy as np
from scipy import ndimage

from texstudio.analysis.dust.blobs import OUTLINE_ODDS
from texstudio.numerics.arrays import Array, Floats, Mask
from texstudio.numerics.pyramids import double, smooth_fill
from texstudio.records.picture import white

_SAMPLES_ACROSS = 512
_BLOCK_OCTAVES = 4
_FAINTEST_NOISE = 0.004
"""The least standard deviation of density assumed, so that rounding is never taken for dust."""
_DEVIATIONS_AT_EVEN_ODDS = 5


def looks_infrared(channel: Array) -> bool:
    """Whether a channel is even and bright but not constant, unlike a selection or silver film."""
    sample = _sample(channel)
    holder = _holder(sample)
    if holder.all():
        return False
    dim, usual = np.percentile(sample[~holder].astype(np.float32), [10, 50])
    if holder.any() and usual >= white(channel):  # These are the two tones of a selection.
        return False
    return bool(usual > 0 and dim > 0.6 * usual and channel.min() < channel.max())


def log_odds(infrared: Array, red: Array) -> Floats:
    """Score each pixel by its density above the clean film's, on the network's scale of odds."""
    holder = _holder(infrared)
    shadow, ghost = (_density_above_surroundings(each, holder) for each in (infrared, red))
    film = ~_sample(holder)
    # The cyan dye absorbs some infrared, which leaves a ghost of the red channel. The median of
    # ratios measures it without being swayed by the dust.
    shadows, ghosts = _sample(shadow)[film], _sample(ghost)[film]
    strong = np.abs(ghosts) > np.median(np.abs(ghosts))
    if strong.any():
        shadow -= np.median(shadows[strong] / ghosts[strong]) * ghost
    shadow = ndimage.gaussian_filter(shadow, 0.7)
    deviation = max(1.48 * float(np.median(np.abs(_sample(shadow)[film]))), _FAINTEST_NOISE)
    odds = shadow / deviation - _DEVIATIONS_AT_EVEN_ODDS
    if holder.any():  # Its edge is blurred, and would pass for a long hair.
        labels, _ = ndimage.label(holder | (odds > OUTLINE_ODDS), np.ones((3, 3)))
        odds[np.isin(labels, np.unique(labels[holder]))] = -_DEVIATIONS_AT_EVEN_ODDS
    return odds


def _holder(infrared: Array) -> Mask:
    """Mark the film holder: whatever is opaque, and runs along much of the scan's edge."""
    opaque = infrared < 0.3 * np.percentile(_sample(infrared).astype(np.float32), 90)
    labels, _ = ndimage.label(opaque)
    edge = np.concatenate([labels[0], labels[-1], labels[:, 0], labels[:, -1]])
    long = np.flatnonzero(np.bincount(edge[edge > 0]) > min(infrared.shape) / 4)
    return np.isin(labels, long) if long.size else np.zeros(infrared.shape, bool)


def _density_above_surroundings(channel: Array, holder: Mask) -> Floats:
    light = channel.astype(np.float32)
    usual = max(float(np.median(_sample(light)[~_sample(holder)])), 1e-9)
    density = -np.log(np.maximum(light, 0.02 * usual))
    step = 2**_BLOCK_OCTAVES
    coarse = smooth_fill(density[::step, ::step, None], ~holder[::step, ::step])
    surroundings = ndimage.median_filter(coarse[..., 0], 9)
    for octave in reversed(range(_BLOCK_OCTAVES)):
        surroundings = double(surroundings, density[:: 2**octave, :: 2**octave].shape)
    return density - surroundings


def _sample(channel: Array) -> Array:
    step = max(1, min(channel.shape) // _SAMPLES_ACROSS)
    return channel[::step, ::step]
