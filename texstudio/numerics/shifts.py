"""Finds the shifts under which a picture best matches the ring round a hole."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from texstudio.numerics.arrays import Array, Floats, Ints, Mask
from texstudio.numerics.regions import bounding_box, dilate, grow_box
from texstudio.numerics.spectra import fast_shape, planes, restore, transform

_LEAST_OVERLAP = 0.55
_OVERLAP_COST = 0.5
_APART = 7
_POLISH_POINTS = 2000
_NEAR_EQUAL = 0.05
_PERIOD_SLACK = 0.015


@dataclass(frozen=True)
class Shifts:
    """The best first. The pixel at ``p`` is like the one at ``p + offset``."""

    offsets: Ints
    costs: Floats
    """The mean squared difference over the ring."""


def best_shifts(
    features: Array,
    known: Mask,
    source: Mask,
    hole: Mask,
    *,
    width: int,
    cover: float,
    count: int,
    toll: Floats | None = None,
    periods: tuple[float, float] = (0, 0),
) -> Shifts:
    """Local minima of the difference over a ring of ``width``, for all shifts at once by FFT.

    Under each, at least the share ``cover`` of the hole falls on the source. A cost grows
    by the mean ``toll`` of the pixels that it would bring into the hole. Along an axis that
    has one of ``periods``, only whole periods count.
    """
    box = grow_box(bounding_box(hole), width, hole.shape)
    ring = (dilate(hole[box], width) & known[box]).astype(np.float32)
    if not ring.any():
        return Shifts(np.zeros((0, 2), int), np.zeros(0))
    # A ring that overhangs by more than half is of no use, so such shifts may wrap.
    overhang = np.array(ring.shape) // 2
    grid = fast_shape(*(np.array(hole.shape) + overhang).tolist())
    usable = source.astype(np.float32)
    centred = np.subtract(planes(features), np.float32(128), order="C")
    template, scene = centred[:, *box] * ring, centred * usable

    def probe(values: Floats) -> Array:
        return transform(values, grid).conj()

    ring_spectrum, usable_spectrum = probe(ring), transform(usable, grid)
    squares = ring_spectrum * transform(np.square(scene).sum(axis=0), grid)
    squares += usable_spectrum * probe(np.square(template).sum(axis=0))
    squares -= 2 * (transform(scene, grid) * probe(template)).sum(axis=0)
    overlap = restore(ring_spectrum * usable_spectrum, grid) / ring.sum()
    hole_spectrum = probe(hole[box].astype(np.float32))
    covered = restore(usable_spectrum * hole_spectrum, grid)
    costs = restore(squares, grid).clip(0) / (overlap.clip(1e-3) * ring.sum())
    costs *= 1 + _OVERLAP_COST * (1 - overlap)
    if toll is not None:
        costs *= 1 + restore(transform(toll * usable, grid) * hole_spectrum, grid) / covered.clip(1)
    costs[(overlap < _LEAST_OVERLAP) | (covered < cover * hole.sum() - 0.5)] = np.inf
    down, across = (
        (np.arange(size) + spare) % size - spare - side.start
        for size, spare, side in zip(grid, overhang, box, strict=True)
    )
    costs[_out_of_step(down, periods[0])] = np.inf
    costs[:, _out_of_step(across, periods[1])] = np.inf
    lowest = ndimage.minimum_filter(costs, _APART, mode="wrap")
    minima = np.argwhere((costs == lowest) & np.isfinite(costs))
    places = minima[np.argsort(costs[*minima.T], kind="stable")[:count]]
    return Shifts(np.column_stack([down[places[:, 0]], across[places[:, 1]]]), costs[*places.T])


def _out_of_step(shifts: Ints, period: float) -> Mask:
    if not period:
        return np.zeros(len(shifts), bool)
    return np.abs(shifts - period * np.rint(shifts / period)) > 0.5 + _PERIOD_SLACK * period


def jittered(costs: Floats, rng: np.random.Generator) -> Floats:
    """So that the seed decides among near equals, and another run offers another fill."""
    return costs * (1 + _NEAR_EQUAL * rng.random(len(costs)))


def lands_on(source: Mask, points: Ints) -> Mask:
    """Which of the ``(..., 2)`` points lie in the picture and on ``source``."""
    rows, columns = points[..., 0], points[..., 1]
    inside = (rows >= 0) & (columns >= 0) & (rows < source.shape[0]) & (columns < source.shape[1])
    return inside & source[rows * inside, columns * inside]


def polish(features: Array, source: Mask, ring: Ints, offset: Ints) -> tuple[Ints, float]:
    """The best of the shifts within a pixel of ``offset``, and its cost at ``(n, 2)`` points."""
    ring = ring[:: 1 + len(ring) // _POLISH_POINTS]
    trials = offset + np.indices((3, 3)).reshape(2, -1).T - 1
    points = ring + trials[:, None]
    usable = lands_on(source, points)
    there = features[points[..., 0] * usable, points[..., 1] * usable]
    differences = np.subtract(there, features[*ring.T], dtype=np.float32)
    totals = (np.einsum("tpc,tpc->tp", differences, differences) * usable).sum(axis=1)
    counts = usable.sum(axis=1)
    costs = np.where(2 * counts >= len(ring), totals / counts.clip(1), np.inf)
    return trials[costs.argmin()], float(costs.min())
