"""Quick forms of what numpy does slowly on pictures, whose last axis is only a few channels."""

from functools import reduce

import numpy as np

from texstudio.numerics.arrays import Array, Floats, Mask


def under(pixels: Array, mask: Mask) -> Array:
    """Return ``pixels[mask]``."""
    return pixels.reshape(mask.size, pixels.shape[-1]).compress(mask.ravel(), axis=0)


def put_under(pixels: Array, mask: Mask, values: Array) -> Array:
    """Return a copy of ``pixels`` with ``values`` assigned at ``mask``."""
    result = pixels.copy()
    result.reshape(-1)[mask.repeat(pixels.shape[-1])] = values.ravel()
    return result


def squares(pixels: Floats) -> Floats:
    """Return the sum of the squares of each pixel's channels."""
    return reduce(np.add, map(np.square, np.moveaxis(pixels, -1, 0)))
