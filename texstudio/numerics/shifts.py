"""Finds the shifts under which a picture best matches the ring round a hole."""

from dataclasses import dataclass

import numpy as np

from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Array, Floats, Ints, Mask
from texstudio.numerics.regions import bounding_box, dilate, grow_box, some_points
from texstudio.numerics.spectra import fast_shape, planes, restore, transform

_MIN_OVERLAP = 0.55
_OVERLAP_COST = 0.5
_POLISH_POINTS = 2000
_JITTER = 0.05
_PERIOD_TOLERANCE = 0.015


@dataclass(frozen=True)
class Shifts:
    """Shifts in order of increasing cost. The pixel at ``p`` resembles that at ``p + offset``."""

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
    periods: tuple[float, float] = (0, 0),
) -> Shifts:
    """Find the local minima of the squared difference over a ring of ``width``, by FFT.

    Each shift moves at least the fraction ``cover`` of the hole onto the source.
    Along an axis with a nonzero entry in ``periods``, only multiples of that period are kept.
    """
    box = grow_box(bounding_box(hole), width, hole.shape)
    ring = (dilate(hole[box], width) & known[box]).astype(np.float32)
    if not ring.any():
        return Shifts(np.zeros((0, 2), int), np.zeros(0))
    # Pad by only half the ring: shifts that overhang further wrap round, and are rejected anyway.
    overhang = np.array(ring.shape) // 2
    grid = fast_shape(*(np.array(hole.shape) + overhang).tolist())
    usable = source.astype(np.float32)
    centred = np.subtract(planes(features), np.float32(128), order="C")
    template, scene = centred[:, *box] * ring, centred * usable

    def conjugate(values: Floats) -> Array:
        spectrum = transform(values, grid)
        return np.conjugate(spectrum, out=spectrum)

    ring_spectrum, usable_spectrum = conjugate(ring), transform(usable, grid)
    squares = ring_spectrum * transform(np.square(scene).sum(axis=0), grid)
    squares += usable_spectrum * conjugate(np.square(template).sum(axis=0))
    squares -= 2 * (transform(scene, grid) * conjugate(template)).sum(axis=0)
    overlap = restore(ring_spectrum * usable_spectrum, grid) / ring.sum()
    hole_spectrum = conjugate(hole[box].astype(np.float32))
    covered = restore(usable_spectrum * hole_spectrum, grid)
    costs = restore(squares, grid).clip(0) / (overlap.clip(1e-3) * ring.sum())
    costs *= 1 + _OVERLAP_COST * (1 - overlap)
    costs[(overlap < _MIN_OVERLAP) | (covered < cover * hole.sum() - 0.5)] = np.inf
    down, across = (
        (np.arange(size) + spare) % size - spare - side.start
        for size, spare, side in zip(grid, overhang, box, strict=True)
    )
    costs[_off_period(down, periods[0])] = np.inf
    costs[:, _off_period(across, periods[1])] = np.inf
    minima = some_points((costs == _lowest_nearby(costs)) & np.isfinite(costs), costs.size)
    places = minima[np.argsort(costs[*minima.T], kind="stable")[:count]]
    return Shifts(np.column_stack([down[places[:, 0]], across[places[:, 1]]]), costs[*places.T])


def _lowest_nearby(costs: Floats) -> Floats:
    """Return the minimum of the 7×7 window round each point of a torus."""
    return cv2.erode(np.pad(costs, 3, mode="wrap"), np.ones((7, 7), np.uint8))[3:-3, 3:-3]


def _off_period(shifts: Ints, period: float) -> Mask:
    if not period:
        return np.zeros(len(shifts), bool)
    return np.abs(shifts - period * np.rint(shifts / period)) > 0.5 + _PERIOD_TOLERANCE * period


def jittered(costs: Floats, rng: np.random.Generator) -> Floats:
    """Perturb costs slightly, so that the seed breaks near ties and another seed fills anew."""
    return costs * (1 + _JITTER * rng.random(len(costs)))


def lands_on(source: Mask, points: Ints) -> Mask:
    """Tell which of the ``(..., 2)`` points lie in the picture and on ``source``."""
    rows, columns = points[..., 0], points[..., 1]
    inside = (rows >= 0) & (columns >= 0) & (rows < source.shape[0]) & (columns < source.shape[1])
    return inside & source[rows * inside, columns * inside]


def polish(features: Array, source: Mask, ring: Ints, offset: Ints) -> tuple[Ints, float]:
    """Return the best shift within a pixel of ``offset``, and its cost on the ``ring`` points."""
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
