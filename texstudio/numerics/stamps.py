"""Masks stored as a box and the pixels within it, so that their cost follows their size."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from texstudio.numerics.arrays import Box, Mask
from texstudio.numerics.boxes import enclosing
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
    parts = [each for each in stamps if each.covered.size]
    box = enclosing(each.box for each in parts)
    covered = np.zeros(box_shape(box), bool)
    for each in parts:
        covered[box_within(each.box, box)] |= each.covered
    return Stamp(box, covered)
