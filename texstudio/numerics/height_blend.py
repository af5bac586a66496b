"""Decides which layer shows near a border, as a game engine's height blend does.

Stones then poke out of sand, and leaves overlap a wall.
"""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage

from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Array, Box, Floats, Ints, Mask

_GRAIN = 1.2
"""Detail finer than this is grain, and no shape for a border to follow."""


def highest_layers(
    regions: Sequence[Mask],
    boxes: Sequence[Box],
    colours: Sequence[Array],
    overlap: int,
    wraps: bool,
) -> Ints:
    """Return the layer that shows at each pixel. Each reaches up to ``overlap`` past its region.

    A layer's colours cover its box of the picture.
    """
    reliefs = [_relief(each, overlap, wraps) for each in colours]
    # One scale for all lets the texture with the boldest shapes draw the border.
    spread = max(float(each.std()) for each in reliefs) + 1e-9
    highest = np.full(regions[0].shape, -np.inf, np.float32)
    winners = np.zeros(highest.shape, np.int32)
    for number, (region, box, relief) in enumerate(zip(regions, boxes, reliefs, strict=True)):
        level = _depth(region, 2 * overlap, wraps)[box] / overlap + np.tanh(relief / spread)
        winners[box][level > highest[box]] = number
        np.maximum(highest[box], level, out=highest[box])
    return winners


def _relief(colour: Array, overlap: int, wraps: bool) -> Floats:
    """Guess what stands proud: the pale shapes, up to the size of the overlap."""
    tone, mode = (
        np.atleast_3d(colour)[..., :3].mean(axis=2, dtype="f4"),
        "wrap" if wraps else "nearest",
    )
    surroundings = ndimage.uniform_filter(tone, 2 * overlap + 7, mode=mode)
    return ndimage.gaussian_filter(tone, _GRAIN, mode=mode) - surroundings


def _depth(region: Mask, limit: int, wraps: bool) -> Floats:
    """Return each pixel's distance from the region's border, which is negative outside it."""
    padded = np.pad(region, limit, "wrap" if wraps else "edge").view(np.uint8)
    inside, outside = (cv2.distanceTransform(each, cv2.DIST_L2, 5) for each in (padded, 1 - padded))
    return (inside - outside)[limit:-limit, limit:-limit].clip(-limit, limit)
