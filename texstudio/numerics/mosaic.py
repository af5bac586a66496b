"""Plans a mosaic of square pieces of a source, each from a random place."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from texstudio.numerics.arrays import Box, Floats, Ints, Mask, Shape
from texstudio.numerics.regions import box_shape, erode

_REACHES = (16, 8, 4, 2, 1)
_CHOICES_PER_PIXEL = 2
"""A piece needs this many places to come from for each of its pixels, or it would repeat."""
_CANDIDATES = 8


@dataclass(frozen=True)
class Mosaic:
    shape: Shape
    side: int
    corners: Ints
    """Where each piece comes from, as ``(2, rows, columns)``."""
    shifts: Ints
    """How far each row of pieces is rolled, so that no grid shows."""

    @classmethod
    def scatter(cls, source: Mask, shape: Shape, rng: np.random.Generator) -> Self:
        """Pieces from anywhere in ``source``, which is not empty."""
        side, corners = _pieces(source)
        grid = (-(-shape[0] // side), -(-shape[1] // side))
        chosen = corners[rng.integers(len(corners), size=grid)]
        shifts = rng.integers(side, size=grid[0])
        return cls(shape, side, np.stack(np.divmod(chosen, source.shape[1])), shifts)

    @classmethod
    def over(cls, source: Mask, box: Box, rng: np.random.Generator) -> Self:
        """Pieces to cover ``box``, each likelier to come from near where it lands."""
        side, corners = _pieces(source)
        shape = box_shape(box)
        landings = np.mgrid[box[0].start : box[0].stop : side, box[1].start : box[1].stop : side]
        chosen = corners[rng.integers(len(corners), size=(*landings.shape[1:], _CANDIDATES))]
        candidates = np.stack(np.divmod(chosen, source.shape[1]))
        distances = np.square(candidates - landings[..., None]).sum(axis=0)
        # A piece from close by would stand beside its original.
        distances = np.where(distances < (2 * side) ** 2, distances.max(), distances)
        nearest = distances.argmin(axis=-1)[None, ..., None]
        shifts = rng.integers(side, size=landings.shape[1])
        return cls(shape, side, np.take_along_axis(candidates, nearest, -1)[..., 0], shifts)

    def lay(self, plane: Floats, row: int) -> tuple[slice, Floats]:
        """The rows that one row of pieces covers, and their values, cut from ``plane``."""
        pieces = sliding_window_view(plane, (self.side, self.side))[*self.corners[:, row]]
        rows = slice(row * self.side, min((row + 1) * self.side, self.shape[0]))
        strip = pieces.transpose(1, 0, 2).reshape(self.side, -1)
        strip = strip[: rows.stop - rows.start, : self.shape[1]]
        return rows, np.roll(strip, self.shifts[row], axis=1)


def _pieces(source: Mask) -> tuple[int, Ints]:
    """The largest side that gives a good choice, and the flat top left corners of such pieces."""
    for reach in _REACHES:
        side = 2 * reach + 1
        centres = np.flatnonzero(erode(source, reach))
        if len(centres) >= _CHOICES_PER_PIXEL * side**2:
            return side, centres - reach * (source.shape[1] + 1)
    return 1, np.flatnonzero(source)
