"""The pixel loops of quilting."""

import numpy as np

from texstudio.numerics.arrays import Floats, Ints, Mask
from texstudio.numerics.compiled import kernel

_IGNORED_SHADE = 0.7
"""The share of a difference in mean colour that is ignored, since blending removes it."""


@kernel
def misfits(
    pixels: Floats, source: Mask, corners: Ints, places: Ints, wanted: Floats, weights: Floats
) -> Floats:
    """For the piece at each corner, return its matching error and its share outside the source."""
    height, width, channels = pixels.shape
    results = np.zeros((len(corners), 2), np.float32)
    offsets = np.zeros(len(places), np.uintp)
    usable = np.zeros(len(places), np.float32)
    flat = pixels.ravel()
    for piece in range(len(corners)):
        missing, total = 0, np.float32(1e-9)
        for point in range(len(places)):
            row, column = corners[piece, 0] + places[point, 0], corners[piece, 1] + places[point, 1]
            if 0 <= row < height and 0 <= column < width and source[row, column]:
                offsets[point], usable[point] = (row * width + column) * channels, weights[point]
                total += weights[point]
            else:
                usable[point] = 0
                missing += 1
        results[piece, 1] = missing / len(places)
        for channel in range(channels):
            own = other = own_squares = other_squares = products = np.float32(0)
            level = wanted[channel, 0]  # Sums of small numbers keep their precision.
            for point in range(len(places)):
                first = wanted[channel, point] - level
                second = flat[offsets[point] + np.uintp(channel)] - level
                own += usable[point] * first
                other += usable[point] * second
                own_squares += usable[point] * first * first
                other_squares += usable[point] * second * second
                products += usable[point] * first * second
            own, other = own / total, other / total
            squares = (own_squares + other_squares - 2 * products) / total
            # Squared error alone favours low-contrast pieces, so penalise lost variance.
            lost_variance = (own_squares - other_squares) / total - own * own + other * other
            results[piece, 0] += squares - _IGNORED_SHADE * (own - other) ** 2
            if lost_variance > 0:
                results[piece, 0] += lost_variance
    return results


@kernel
def seam(errors: Floats) -> Ints:
    """Return each row's column on the cheapest connected path from top to bottom."""
    height, width = errors.shape
    totals = errors.copy()
    for row in range(1, height):
        for column in range(width):
            left, right = max(column - 1, 0), min(column + 1, width - 1)
            sides = min(totals[row - 1, left], totals[row - 1, right])
            totals[row, column] += min(sides, totals[row - 1, column])
    path = np.zeros(height, np.intp)
    first, last = 0, width - 1
    for row in range(height - 1, -1, -1):
        best = first
        for column in range(first, last + 1):
            if totals[row, column] < totals[row, best]:
                best = column
        path[row] = best
        first, last = max(best - 1, 0), min(best + 1, width - 1)
    return path
