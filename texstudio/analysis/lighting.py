"""Evens out the light on a photographed texture."""

import numpy as np
from numpy.polynomial.legendre import legvander

from texstudio.numerics.arrays import Array, Floats, Mask
from texstudio.numerics.regions import some_points
from texstudio.records.picture import has_alpha, white

_DEGREE = 4
"""Enough for a vignette or a lamp, and too low to follow a pattern."""
_MOST_GAIN = 8
_SAMPLES = 100_000


def even_lighting(picture: Array, visible: Mask) -> Array:
    """Divide each colour channel by the smooth surface that fits it best, and keep its mean."""
    result = picture.copy()
    planes = np.moveaxis(np.atleast_3d(result), 2, 0)
    for plane in planes[:-1] if has_alpha(picture) else planes:
        values = plane[visible].astype(np.float64)
        light, mean = _surface(plane, visible)[visible], values.mean()
        if values.min() < 0:  # Signed data, such as heights, is levelled by subtraction.
            values += mean - light
        elif mean > 0:
            values *= mean / np.maximum(light, mean / _MOST_GAIN)
        if picture.dtype.kind == "u":
            values = values.round().clip(0, white(picture))
        elif plane[visible].min() >= 0 and plane[visible].max() <= 1:
            values = values.clip(0, 1)
        plane[visible] = values
    return result


def _surface(plane: Array, visible: Mask) -> Floats:
    """The least-squares polynomial through a sample of the visible pixels."""
    down, across = (legvander(np.linspace(-1, 1, size), _DEGREE) for size in plane.shape)
    rows, columns = some_points(visible, _SAMPLES).T
    i, j = np.nonzero(np.add.outer(np.arange(_DEGREE + 1), np.arange(_DEGREE + 1)) <= _DEGREE)
    weights = np.linalg.lstsq(
        down[rows][:, i] * across[columns][:, j], plane[rows, columns].astype(float)
    )[0]
    return (down[:, i] * weights) @ across[:, j].T
