"""Plans a mosaic of square pieces of a noise, each from a random place, that wraps."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from texstudio.numerics.arrays import Box, Floats, Ints, Mask, Shape
from texstudio.numerics.regions import box_shape, erode

TRAIT_STEP = 8
_REACHES = (32, 16, 8, 4, 2, 1)
_CHOICES_PER_PIXEL = 3
"""A piece needs this many places to come from for each of its pixels, or it would repeat."""
_CANDIDATES = 16
_NOTICEABLE_DISTANCE = 150
_OVERLAP = 1 / 8


def cross_fades(length: int, side: int) -> list[tuple[Ints, Floats]]:
    """Covers a circle with stretches of at most ``side``: the places and weights of each.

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
    """The places and weights of each row of pieces."""
    columns: Ints
    """For each column of pixels, the two columns of its row's pieces that make it."""
    weights: Floats
    corners: Ints
    """Where each piece comes from, as ``(2, rows, columns)``."""
    shifts: Ints
    """How far each row of pieces is rolled, so that no grid shows."""

    @classmethod
    def scatter(cls, source: Mask, shape: Shape, rng: np.random.Generator) -> Self:
        """Pieces from anywhere in ``source``, which is not empty."""
        side, choices = _pieces(source, _REACHES)
        down, across = (cross_fades(length, side) for length in shape)
        corners = np.divmod(rng.choice(choices, (len(down), len(across))), source.shape[1])
        shifts = rng.integers(side, size=len(down))
        return cls(shape, side, down, *_blend(across, side, shape[1]), np.stack(corners), shifts)

    @classmethod
    def over(cls, source: Mask, box: Box, traits: Floats, rng: np.random.Generator) -> Self:
        """Pieces to cover ``box``, each the best of a few at suiting the place where it lands.

        ``traits`` describe every ``TRAIT_STEP``-th pixel, in units of a noticeable difference.
        """
        # A large piece would be seen beside the picture as a clone.
        side, choices = _pieces(source, _REACHES[1:])
        shape = box_shape(box)
        down, across = (cross_fades(length, side) for length in shape)
        shifts = rng.integers(side, size=len(down))
        tops, lefts = (np.array([places[0] for places, _ in fades]) for fades in (down, across))
        landings = np.stack(
            np.broadcast_arrays(
                box[0].start + tops[:, None], box[1].start + lefts + shifts[:, None]
            )
        )[..., None]
        drawn = rng.choice(choices, (len(down), len(across), _CANDIDATES))
        corners = np.stack(np.divmod(drawn, source.shape[1]))

        def traits_at(places: Ints) -> Floats:
            cells = (places + side // 2) // TRAIT_STEP
            return traits[
                cells[0].clip(max=len(traits) - 1), cells[1].clip(max=traits.shape[1] - 1)
            ]

        distances = np.hypot(*(corners - landings))
        costs = np.square(traits_at(corners) - traits_at(landings)).sum(axis=-1)
        # A piece from close by would stand beside its original.
        costs += (distances / _NOTICEABLE_DISTANCE) ** 2 + 2 * (distances < 1.5 * side)
        best = np.take_along_axis(corners, costs.argmin(axis=2)[None, ..., None], 3)[..., 0]
        return cls(shape, side, down, *_blend(across, side, shape[1]), best, shifts)

    def lay(self, plane: Floats, row: int) -> tuple[Ints, Floats]:
        """The rows that one row of pieces reaches, and what it adds to them, cut from ``plane``."""
        places, weights = self.rows[row]
        pieces = sliding_window_view(plane, (len(places), self.side))[*self.corners[:, row]]
        strip = pieces.transpose(1, 0, 2).reshape(len(places), -1)
        strip = (strip.take(self.columns, axis=1) * self.weights).sum(axis=1)
        return places, np.roll(strip * weights[:, None], self.shifts[row], axis=1)


def _pieces(source: Mask, reaches: tuple[int, ...]) -> tuple[int, Ints]:
    """The largest side that gives a good choice, and the flat top left corners of such pieces."""
    for reach in reaches:
        side = 2 * reach + 1
        centres = np.flatnonzero(erode(source, reach))
        if len(centres) >= _CHOICES_PER_PIXEL * side**2:
            return side, centres - reach * (source.shape[1] + 1)
    return 1, np.flatnonzero(source)


def _blend(fades: list[tuple[Ints, Floats]], side: int, length: int) -> tuple[Ints, Floats]:
    """The same fades as a look-up into pieces set side by side, which needs no loop."""
    columns, weights = np.zeros((2, length), np.intp), np.zeros((2, length), np.float32)
    for piece, (places, fade) in enumerate(fades):
        layer = (weights[0, places] > 0).astype(np.intp)
        columns[layer, places] = piece * side + np.arange(len(places))
        weights[layer, places] = fade
    return columns, weights
