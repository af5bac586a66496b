"""Blends copied gradients into the holes, as in Pérez, Gangnet and Blake's Poisson editing."""

import numpy as np

from texstudio.numerics.arrays import Floats, Ints, Mask
from texstudio.numerics.runtime.compiled import kernel

_OVERRELAXATION = 1.6
_NEGLIGIBLE = 0.03


@kernel
def spread(canvas: Floats, known: Mask, width: int, points: Ints) -> None:
    """Give ``points`` the colours beside them, so that a few sweeps of relaxation are enough."""
    reached = known.copy()
    for at in np.concatenate((points, points[::-1])):
        for step in (-width, width, -1, 1):
            if reached[at + step] and not reached[at]:
                for channel in range(canvas.shape[1]):
                    canvas[at, channel] = canvas[at + step, channel]
                reached[at] = True


@kernel
def relax(
    canvas: Floats,
    used: Mask,
    width: int,
    points: Ints,
    slopes: Floats,
    screening: float,
    sweeps: int,
) -> None:
    """Solve the screened Poisson equation at ``points`` in place, by successive over-relaxation.

    At the solution, a point's differences from its ``used`` neighbours, plus ``screening`` times
    its value, add up to its ``slopes``.
    """
    below, beside = np.uint64(width), np.uint64(1)
    gains = np.empty(len(points), np.float32)
    for index, at in enumerate(points):
        neighbours = used[at - width] + used[at + width] + used[at - 1] + used[at + 1]
        gains[index] = _OVERRELAXATION / (screening + neighbours) if neighbours else 0
    for _ in range(sweeps):
        for index in range(len(points)):
            # Unsigned indices need no check for a negative value. Unused pixels hold zero.
            at = np.uint64(points[index])
            for channel in range(canvas.shape[1] if gains[index] else 0):
                total = canvas[at - below, channel] + canvas[at + below, channel]
                total += canvas[at + beside, channel] + canvas[at - beside, channel]
                canvas[at, channel] *= np.float32(1 - _OVERRELAXATION)
                canvas[at, channel] += gains[index] * (total + slopes[index, channel])


@kernel
def vote(
    canvas: Floats,
    hole: Mask,
    known: Mask,
    source: Mask,
    width: int,
    points: Ints,
    cells: Ints,
    shares: Floats,
    shifts: Ints,
    weights: Floats,
) -> Floats:
    """Return the slopes for :func:`relax`: each difference is the mean of its shifted copies.

    Each point hears several ``cells`` by their ``shares``, and each cell's ``shifts`` by their
    ``weights``. Only copies that lie in the source count.
    """
    slopes = np.zeros(canvas.shape, np.float32)
    heard = np.empty(cells.shape[1] * weights.shape[1], np.int64)
    votes = np.empty(len(heard), np.float32)
    for index, at in enumerate(points):
        for step in (1, -1, width, -width):
            # Both ends of an edge must get the same vote, or the solution is blotched.
            if not (known[at + step] or (step > 0 and hole[at + step])):
                continue
            count, total = 0, np.float32(1e-30)
            for voter in range(cells.shape[1]):
                cell = cells[index, voter]
                for rank in range(weights.shape[1] if cell >= 0 else 0):
                    there = at + shifts[cell, rank]
                    weight = shares[index, voter] * weights[cell, rank]
                    if weight > _NEGLIGIBLE * total and source[there] and source[there + step]:
                        heard[count], votes[count] = there, weight
                        count, total = count + 1, total + weight
            for channel in range(canvas.shape[1] if count else 0):
                slope = np.float32(0)
                for each in range(count):
                    there = heard[each]
                    slope += votes[each] * (canvas[there, channel] - canvas[there + step, channel])
                slopes[at, channel] += slope / total
                slopes[at + step, channel] -= slope / total
    return slopes
