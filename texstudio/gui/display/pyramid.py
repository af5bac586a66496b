"""A mipmap, so that the cost of drawing follows the screen's area and not the photo's."""

import math
from collections.abc import Callable

import numpy as np

from texstudio.numerics.arrays import Array, Box, Shape

_SMALLEST_SIDE = 32
_BAND = 128


def mean_colour(first: Array, second: Array) -> Array:
    """Average two arrays of packed ARGB colours, all four bytes at once."""
    return (first & second) + ((first ^ second) >> 1 & 0x7F7F7F7F)


class Pyramid:
    def __init__(self, plane: Array, merge: Callable[[Array, Array], Array]) -> None:
        """The smaller levels start as zeros: :meth:`refresh` fills them."""
        self.levels = [plane]
        self._merge = merge
        while max(self.levels[-1].shape) > _SMALLEST_SIDE:
            halved = [(side + 1) // 2 for side in self.levels[-1].shape]
            self.levels.append(np.zeros(halved, plane.dtype))

    @property
    def shape(self) -> Shape:
        return self.levels[0].shape[0], self.levels[0].shape[1]

    def level_for(self, zoom: float, *, unsmoothed: bool) -> int:
        """The level just finer than the screen. If ``unsmoothed``, the one just coarser."""
        halvings = (math.ceil if unsmoothed else math.floor)(-math.log2(zoom))
        return min(max(halvings, 0), len(self.levels) - 1)

    def refresh(self, box: Box) -> None:
        """Carry a change within ``box`` from the plane to the smaller levels."""
        (top, bottom), (left, right) = ((side.start, side.stop) for side in box)
        if top >= bottom or left >= right:
            return
        for large, small in zip(self.levels, self.levels[1:], strict=False):
            top, left, bottom, right = top // 2, left // 2, (bottom + 1) // 2, (right + 1) // 2
            for start in range(top, bottom, _BAND):
                stop = min(start + _BAND, bottom)
                part = large[2 * start : 2 * stop, 2 * left : 2 * right]
                small[start:stop, left:right] = self._halve(self._halve(part).T).T

    def _halve(self, lines: Array) -> Array:
        merged = self._merge(lines[:-1:2], lines[1::2])
        return np.concatenate([merged, lines[-1:]]) if len(lines) % 2 else merged
