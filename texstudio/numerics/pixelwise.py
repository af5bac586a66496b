"""Faster forms of numpy operations that are slow when the last axis is a few channels long."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Array, Floats, Mask


def take_masked(pixels: Array, mask: Mask) -> Array:
    """Return ``pixels[mask]``."""
    return pixels.reshape(mask.size, pixels.shape[-1]).compress(mask.ravel(), axis=0)


def replace_masked(pixels: Array, mask: Mask, values: Array) -> Array:
    """Return a copy of ``pixels`` with ``values`` assigned at ``mask``."""
    result = pixels.copy()
    result.reshape(-1)[mask.repeat(pixels.shape[-1])] = values.ravel()
    return result


def squared_norms(pixels: Floats) -> Floats:
    """Return the sum of the squares of each pixel's channels."""
    return reduce(np.add, map(np.square, np.moveaxis(pixels, -1, 0)))


def transformed(pixels: Floats, matrix: Floats) -> Floats:
    """Return ``pixels @ matrix`` for a picture, with more than one channel in the result."""
    return cv2.transform(pixels, matrix.T) if len(matrix) <= 4 else pixels @ matrix


def merge_channels(planes: Sequence[Array]) -> Array:
    """Return ``np.dstack(planes)``."""
    return cv2.merge(planes) if 1 < len(planes) <= 4 else np.dstack(planes)
