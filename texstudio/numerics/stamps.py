"""Masks stored as a box and the pixels within it, so that their cost follows their size."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from texstudio.numerics.arrays import Box, Mask
from texstudio.numerics.regions import bounding_box, box_shape, box_within, cut_out, shift_box


class Stamp(NamedTuple):
    box: Box
    covered: Mask

    def within(self, box: Box) -> Mask:
        """Return the mask as a crop to ``box`` would show it."""
        return cut_out(self.covered, box_within(box, self.box))

    def trimmed(self) -> "Stamp":
        """Return the same pixels in the smallest box."""
        box = bounding_box(self.covered)
        return Stamp(shift_box(box, self.box[0].start, self.box[1].start), self.covered[box])


def whole_box(shape: tuple[int, ...]) -> Box:
    return slice(0, shape[0]), slice(0, shape[1])


def everywhere(covered: Mask) -> Stamp:
    return Stamp(whole_box(covered.shape), covered)


def union(stamps: Iterable[Stamp]) -> Stamp:
    parts = [each for each in stamps if each.covered.size] or [everywhere(np.zeros((0, 0), bool))]
    down, across = (
        slice(min(side.start for side in sides), max(side.stop for side in sides))
        for sides in zip(*(each.box for each in parts), strict=True)
    )
    covered = np.zeros(box_shape((down, across)), bool)
    for each in parts:
        covered[box_within(each.box, (down, across))] |= each.covered
    return Stamp((down, across), covered)
