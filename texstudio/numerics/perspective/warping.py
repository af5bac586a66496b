"""Resamples a picture that has gaps, with a Lanczos filter, which keeps its grain."""

from collections.abc import Iterator

import numpy as np

from texstudio.numerics.arrays import Array, Floats, Points, Shape
from texstudio.numerics.regions import erode

_BAND_PIXELS = 2**18


class Resampler:
    """Interpolates pixels that each have a rank: 0 for a missing pixel, and more for a better one.

    A sample takes the rank of the nearest pixel, and nothing from any pixel of a lower rank.
    """

    def __init__(self, pixels: Floats, ranks: Array) -> None:
        from texstudio.numerics.perspective import kernels

        self._sample = kernels.sample
        self._pixels = np.ascontiguousarray(pixels, np.float32)
        self._ranks = np.ascontiguousarray(ranks, np.uint8)
        self._inner = np.zeros(ranks.shape, bool)
        for rank in range(1, int(ranks.max()) + 1):
            self._inner |= erode(ranks >= rank, kernels.TAPS // 2) & (ranks == rank)

    def at(self, points: Points) -> tuple[Floats, Array]:
        """Return the values and ranks at ``(..., 2)`` points. Both are zero beyond the picture."""
        flat = np.ascontiguousarray(points, np.float64).reshape(-1, 2)
        values = np.zeros((len(flat), self._pixels.shape[2]), np.float32)
        ranks = np.zeros(len(flat), np.uint8)
        self._sample(self._pixels, self._ranks, self._inner, flat, values, ranks)
        return values.reshape(*points.shape[:-1], -1), ranks.reshape(points.shape[:-1])

    def bands(
        self, matrix: Floats, shape: Shape, *, clamp: bool = False
    ) -> Iterator[tuple[Floats, Array]]:
        """Yield the rows of a new picture, whose pixels ``matrix`` maps into this one.

        With ``clamp``, points beyond this picture take the values at its edge.
        """
        step, last = max(1, _BAND_PIXELS // shape[1]), np.subtract(self._ranks.shape, 1)
        for top in range(0, shape[0], step):
            points = grid_points(matrix, np.arange(shape[0])[top : top + step], shape[1])
            yield self.at(points.clip(0, last) if clamp else points)


def grid_points(matrix: Floats, rows: Array, width: int) -> Points:
    """Map whole rows of pixels. Those beyond the horizon become NaN."""
    y, x, weight = (np.add.outer(a * rows + c, b * np.arange(width)) for a, b, c in matrix)
    weight[weight <= 0] = np.nan
    return np.stack([y / weight, x / weight], axis=-1)
