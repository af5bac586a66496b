"""Builds a tileable noise field by cross-fading squares cut at random from a sample of noise."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from texstudio.numerics.arrays import Box, Floats, Ints, Mask, Shape
from texstudio.numerics.regions import box_shape, erode

TRAIT_STEP = 8
_RADII = (32, 16, 8, 4, 2, 1)
_CHOICES_PER_PIXEL = 3
"""The source must offer this many positions per pixel of a piece, or pieces visibly repeat."""
_CANDIDATES = 16
_NOTICEABLE_DISTANCE = 150
_OVERLAP = 1 / 8


def cross_fades(length: int, side: int) -> list[tuple[Ints, Floats]]:
    """Cover a circular axis with windows of at most ``side``; return their indices and weights.

    The squares of the weights add up to 1, so a sum of independent noises keeps its variance.
    """
    overlap = min(int(_OVERLAP * side), length // 2)
    count = max(-(-length // (side - overlap)), 1 + bool(overlap))
    rise = np.sin(np.pi / 2 * (np.arange(overlap, dtype=np.float32) + 0.5) / max(overlap, 1))
    return [
        (
            np.arange(start, stop + overlap) % length,
            np.concatenate([rise, np.ones(stop - start - overlap, np.float32), rise[::-1]]),
        )
        for start, stop in pairwise(np.arange(count + 1) * length // count)
    ]


@dataclass(frozen=True)
class Mosaic:
    shape: Shape
    side: int
    rows: list[tuple[Ints, Floats]]
    """The pixel rows that each row of pieces covers, and their cross-fade weights."""
    columns: Ints
    """For each output column, the two columns of a strip of pieces that are blended into it."""
    weights: Floats
    corners: Ints
    """The top left corner of each piece in the source, as ``(2, rows, columns)``."""
    shifts: Ints
    """How far each row of pieces is rolled, so that no grid shows."""

    @classmethod
    def scatter(cls, source: Mask, shape: Shape, rng: np.random.Generator) -> Self:
        """Draw pieces uniformly from ``source``, which must not be empty."""
        side, choices = _piece_positions(source, _RADII)
        down, across = (cross_fades(length, side) for length in shape)
        corners = np.divmod(rng.choice(choices, (len(down), len(across))), source.shape[1])
        shifts = rng.integers(side, size=len(down))
        return cls(shape, side, down, *_lookup(across, side, shape[1]), np.stack(corners), shifts)

    @classmethod
    def over(cls, source: Mask, box: Box, traits: Floats, rng: np.random.Generator) -> Self:
        """Cover ``box``, choosing for each piece the candidate most like its destination.

        ``traits`` describe every ``TRAIT_STEP``-th pixel, in units of a noticeable difference.
        """
        # Skip the largest size: beside the original, such a piece is recognisable as a copy.
        side, choices = _piece_positions(source, _RADII[1:])
        shape = box_shape(box)
        down, across = (cross_fades(length, side) for length in shape)
        shifts = rng.integers(side, size=len(down))
        tops, lefts = (np.array([indices[0] for indices, _ in fades]) for fades in (down, across))
        destinations = np.stack(
            np.broadcast_arrays(
                box[0].start + tops[:, None], box[1].start + lefts + shifts[:, None]
            )
        )[..., None]
        drawn = rng.choice(choices, (len(down), len(across), _CANDIDATES))
        corners = np.stack(np.divmod(drawn, source.shape[1]))

        def traits_at(indices: Ints) -> Floats:
            cells = (indices + side // 2) // TRAIT_STEP
            return traits[
                cells[0].clip(max=len(traits) - 1), cells[1].clip(max=traits.shape[1] - 1)
            ]

        distances = np.hypot(*(corners - destinations))
        costs = np.square(traits_at(corners) - traits_at(destinations)).sum(axis=-1)
        # Prefer nearby pieces, but not ones so near that the copy touches its original.
        costs += (distances / _NOTICEABLE_DISTANCE) ** 2 + 2 * (distances < 1.5 * side)
        best = np.take_along_axis(corners, costs.argmin(axis=2)[None, ..., None], 3)[..., 0]
        return cls(shape, side, down, *_lookup(across, side, shape[1]), best, shifts)

    def lay(self, plane: Floats, row: int) -> tuple[Ints, Floats]:
        """Cut one row of pieces from ``plane``; return the pixel rows and the values to add."""
        indices, weights = self.rows[row]
        pieces = sliding_window_view(plane, (len(indices), self.side))[*self.corners[:, row]]
        strip = pieces.transpose(1, 0, 2).reshape(len(indices), -1)
        strip = (strip.take(self.columns, axis=1) * self.weights).sum(axis=1)
        return indices, np.roll(strip * weights[:, None], self.shifts[row], axis=1)


def _piece_positions(source: Mask, radii: tuple[int, ...]) -> tuple[int, Ints]:
    """Return the largest side with enough positions, and the flat indices of their corners."""
    for radius in radii:
        side = 2 * radius + 1
        centres = np.flatnonzero(erode(source, radius))
        if len(centres) >= _CHOICES_PER_PIXEL * side**2:
            return side, centres - radius * (source.shape[1] + 1)
    return 1, np.flatnonzero(source)


def _lookup(fades: list[tuple[Ints, Floats]], side: int, length: int) -> tuple[Ints, Floats]:
    """Turn cross-fades into indices and weights for a strip of pieces laid side by side."""
    columns, weights = np.zeros((2, length), np.intp), np.zeros((2, length), np.float32)
    for piece, (indices, fade) in enumerate(fades):
        layer = (weights[0, indices] > 0).astype(np.intp)
        columns[layer, indices] = piece * side + np.arange(len(indices))
        weights[layer, indices] = fade
    return columns, weights
