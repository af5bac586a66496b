"""The grid of patches to be matched at one scale. It covers a box round a hole, or a torus."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from texstudio.analysis.features import FeaturePyramid, Octave
from texstudio.numerics.arrays import Array, Box, Floats, Ints, Mask, Shape
from texstudio.numerics.regions import bounding_box, box_shape, cut_out, depth, patch_corners

NO_ROOM = "No patch fits in the source, so the Gaussian method was used instead."
_FEWEST_COARSE_PATCHES = 50
KNOWN_TRUST = 16
_GUESS_TRUST = 3
_OUTSIDE_TRUST = 1
_WEIGHT_DECAY = 1.3


@dataclass(frozen=True)
class PatchGrid:
    """A grid of overlapping patches. Its pixel arrays extend to the end of the last patch."""

    box: Box
    """The grid's place in the picture. It may extend past the picture's border."""
    side: int
    tops: Ints
    lefts: Ints
    weights: Floats
    """Each patch's weight in a vote: most at the rim, and zero for one that misses the hole."""
    known: Mask
    trust: Array
    """Each pixel's weight in the distance between two patches."""
    wraps: bool = False

    @classmethod
    def round_hole(cls, scale: Octave, side: int, stride: int) -> Self:
        down, across = bounding_box(scale.hole)
        box = (
            slice(down.start - side + 1, down.stop + side - 1),
            slice(across.start - side + 1, across.stop + side - 1),
        )
        known, hole = cut_out(scale.known, box), cut_out(scale.hole, box)
        tops, lefts = (np.arange(0, size - side + 1, stride) for size in hole.shape)
        touching = ~patch_corners(~hole, side)[np.ix_(tops, lefts)]
        inward = depth(~known)[np.ix_(tops + side // 2, lefts + side // 2)]
        weights = touching * (_WEIGHT_DECAY ** -inward.clip(0, 70))
        trust = np.full(hole.shape, _OUTSIDE_TRUST, np.uint8)
        trust[hole], trust[known] = _GUESS_TRUST, KNOWN_TRUST
        return cls(box, side, tops, lefts, weights, known, trust)

    @classmethod
    def torus(cls, shape: Shape, side: int, stride: int) -> Self:
        counts = [-(-size // stride) for size in shape]
        tops, lefts = (np.arange(n) * size // n for n, size in zip(counts, shape, strict=True))
        padded = (shape[0] + side, shape[1] + side)
        return cls(
            (slice(0, shape[0]), slice(0, shape[1])),
            side,
            tops,
            lefts,
            np.ones(counts, np.float32),
            np.zeros(padded, bool),
            np.full(padded, KNOWN_TRUST, np.uint8),
            wraps=True,
        )

    @property
    def origin(self) -> tuple[int, int]:
        return self.box[0].start, self.box[1].start

    def wrap(self, sums: Floats) -> Floats:
        """On a torus, add what overhangs each side of ``sums`` to the opposite side, in place."""
        if not self.wraps:
            return sums
        for lines, size in zip((sums, sums.swapaxes(0, 1)), box_shape(self.box), strict=True):
            overhang = np.arange(size, len(lines))
            for line in overhang:
                lines[line % size] += lines[line]
            lines[size:] = lines[overhang % size]
        return sums

    def padded_places(self, axis: int) -> Ints:
        """The patches' positions along ``axis``, with the wrapped neighbour added at each end."""
        places = (self.tops, self.lefts)[axis]
        size = box_shape(self.box)[axis]
        return np.concatenate([places[-1:] - size, places, places[:1] + size])


def coarsest_octave(pyramid: FeaturePyramid, side: int, wanted: int) -> int:
    octave = 0
    while octave < wanted:
        if patch_corners(pyramid[octave + 1].source, side).sum() < _FEWEST_COARSE_PATCHES:
            break
        octave += 1
    return octave


def stride(side: int, octave: int, top: int) -> int:
    """The distance between patches. They lie closest at the ``top`` scale, where shapes form."""
    return max(1, side // (8 if 0 < octave == top else 4))
