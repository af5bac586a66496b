"""Joins the pixels that may be dust into blobs, and measures each blob."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from texstudio.numerics.arrays import Array, Box, Floats, Mask
from texstudio.numerics.regions import depth, dilate, grow_box

OUTLINE_ODDS, _CORE_ODDS = -1.5, -0.5
"""A generous outline keeps a faint hair in one piece, and its core alone is judged."""
LEAST_ODDS = -1.0
"""No sensitivity accepts a blob with lower log odds."""
_BLOCK, _NEIGHBOURHOOD = 16, 176
_DENSEST_DUST = 0.08
_CROWDING_COST = 18.0
"""Where blobs cover more of a neighbourhood than dust does, they are glitter or a pattern."""
_SURE_ODDS, _USUAL_SURE_PER_PIXEL = 2.5, 3e-6
_BUSY = 4
"""The step in grey levels between neighbours at which a fill would do worse than dust's fringe."""


class Blob(NamedTuple):
    """Something that may be dust. Every finder gives these, and the user's settings choose."""

    box: Box
    mask: Mask
    """The pixels to fill, within ``box``."""
    odds: float
    """The log odds that it is dust."""
    sign: int
    """1 if it is bright, -1 if it is dark, and 0 if infrared cannot tell."""
    thickness: float


def outline_blobs(odds: Floats, source: Mask, grey: Array | None = None) -> list[Blob]:
    """Find the blobs in the log odds of bright and of dark dust, ``(height, width, 2)``.

    Each is grown to take in its soft edge, except where the scan's ``grey`` is busy.
    """
    inside = ((odds[..., 0] > OUTLINE_ODDS) | (odds[..., 1] > OUTLINE_ODDS)) & source
    labels, count = ndimage.label(inside, np.ones((3, 3)))
    owners, thickness = labels[inside] - 1, np.zeros(count)
    np.maximum.at(thickness, owners, 2.0 * depth(inside)[inside])
    bright, dark = odds[inside].astype(float).T
    likelier = np.maximum(bright, dark)
    core = np.where(likelier > _CORE_ODDS, 1, 1e-6)
    mean, lead, crowding = (
        np.bincount(owners, core * values) / np.bincount(owners, core)
        for values in (likelier, bright - dark, _mean_nearby(inside, core))
    )
    # A thick flake is not a crowd.
    excess = (crowding - (1.5 * thickness / _NEIGHBOURHOOD) ** 2 - _DENSEST_DUST).clip(0)
    mean, signs = mean - _CROWDING_COST * excess, np.sign(lead).astype(int)
    # Sure finds show how dusty the scan is, and in which shade. That is the prior for the rest.
    sure = np.bincount(signs[mean > _SURE_ODDS] + 1, minlength=3)[signs + 1]
    mean += (0.6 * np.log((sure + 1) / (_USUAL_SURE_PER_PIXEL * inside.size + 1))).clip(-1, 1)
    blobs, boxes = [], ndimage.find_objects(labels)
    for index in np.flatnonzero(mean >= LEAST_ODDS):
        box = grow_box(boxes[index], 8, inside.shape)
        mask = labels[box] == index + 1
        steps = 0 if grey is None else np.median(abs(np.diff(grey[box].astype(int), append=0)))
        mask = dilate(mask, 1) if steps < _BUSY else mask
        blobs.append(Blob(box, mask, mean[index], signs[index], thickness[index]))
    return blobs


def _mean_nearby(mask: Mask, values: Floats) -> Floats:
    """Average the ``values`` of the mask's pixels, and zero elsewhere, round each of them."""
    blocks = tuple(places // _BLOCK for places in np.nonzero(mask))
    means = np.zeros([side // _BLOCK + 1 for side in mask.shape])
    np.add.at(means, blocks, values / _BLOCK**2)
    return ndimage.uniform_filter(means, _NEIGHBOURHOOD // _BLOCK, mode="constant")[blocks]
