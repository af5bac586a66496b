"""The compiled loops of the preconditioner."""

import numpy as np

from texstudio.numerics.arrays import Floats, Ints
from texstudio.numerics.runtime.compiled import kernel


@kernel
def nearest_earlier(
    points: Ints, order: Ints, spiral: Ints, start: int, stop: int, neighbours: Ints
) -> None:
    """List the nearest earlier points of points ``start`` to ``stop``, padding with -1.

    ``order`` holds each point's index at its pixel. ``spiral`` lists offsets, nearest first.
    """
    wanted = neighbours.shape[1]
    distances = np.empty(wanted, np.int64)
    for point in range(start, stop):
        row, column = points[point, 0], points[point, 1]
        found = 0
        for turn in range(len(spiral)):
            y, x = row + spiral[turn, 0], column + spiral[turn, 1]
            if 0 <= y < order.shape[0] and 0 <= x < order.shape[1] and order[y, x] < point:
                neighbours[point, found] = order[y, x]
                found += 1
                if found == wanted:
                    break
        if found == wanted:
            continue
        # Early points are too sparse for the spiral, and few enough to search exhaustively.
        for slot in range(wanted):
            distances[slot] = 1 << 62
            neighbours[point, slot] = -1
        for other in range(point):
            distance = (points[other, 0] - row) ** 2 + (points[other, 1] - column) ** 2
            slot = wanted - 1
            if distance < distances[slot]:
                while slot and distance < distances[slot - 1]:
                    distances[slot] = distances[slot - 1]
                    neighbours[point, slot] = neighbours[point, slot - 1]
                    slot -= 1
                distances[slot], neighbours[point, slot] = distance, other


@kernel
def factor_rows(
    points: Ints, neighbours: Ints, lags: Floats, nugget: float, start: int, stop: int, rows: Floats
) -> None:
    """Write rows of the inverse Cholesky factor: a point's own weight, then its neighbours'."""
    size = neighbours.shape[1] + 1
    members = np.empty((size, 2), np.int64)
    lower = np.empty((size, size))
    solution = np.empty(size)
    for point in range(start, stop):
        count = min(point, size - 1)
        for i in range(count + 1):
            member = neighbours[point, i] if i < count else point
            members[i, 0], members[i, 1] = points[member, 0], points[member, 1]
            for j in range(i + 1):
                total = float(lags[members[i, 0] - members[j, 0], members[i, 1] - members[j, 1]])
                for k in range(j):
                    total -= lower[i, k] * lower[j, k]
                if j < i:
                    lower[i, j] = total * lower[j, j]
                else:  # The diagonal is kept inverted.
                    lower[i, i] = 1 / np.sqrt(max(total, 0.0) + nugget)
        for i in range(count, -1, -1):
            total = 1.0 if i == count else 0.0
            for k in range(i + 1, count + 1):
                total -= lower[k, i] * solution[k]
            solution[i] = total * lower[i, i]
            rows[point, 0 if i == count else i + 1] = solution[i]


@kernel
def apply_factor(rows: Floats, neighbours: Ints, values: Floats, result: Floats) -> None:
    """Add LᵀL times ``values`` to ``result``, where L is the inverse Cholesky factor."""
    for point in range(len(values)):
        count = min(point, neighbours.shape[1])
        innovation = rows[point, 0] * values[point]
        for slot in range(count):
            innovation += rows[point, slot + 1] * values[neighbours[point, slot]]
        result[point] += rows[point, 0] * innovation
        for slot in range(count):
            result[neighbours[point, slot]] += rows[point, slot + 1] * innovation
