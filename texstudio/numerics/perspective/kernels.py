"""The compiled loops for planes in perspective."""

import numpy as np

from texstudio.numerics.arrays import Array, Floats, Mask, Points
from texstudio.numerics.runtime.compiled import kernel

TAPS = 6
_PHASES = 256
_DISTANCES = np.linspace(0, 1, _PHASES + 1)[:, None] + TAPS // 2 - 1 - np.arange(TAPS)
_WINDOW = np.sinc(_DISTANCES) * np.sinc(_DISTANCES / (TAPS // 2))
_LANCZOS = (_WINDOW / _WINDOW.sum(axis=1, keepdims=True)).astype(np.float32)
_ALIGNED = np.cos(np.pi / 8)
"""Gradients within this angle of a region's mean gradient belong to the region."""


@kernel
def sample(
    pixels: Floats, ranks: Array, inner: Mask, points: Points, values: Floats, found: Array
) -> None:
    """Interpolate ``values`` at ``points``, and give each the rank of its nearest pixel.

    Neighbours of a lower rank are replaced by the nearest pixel. ``inner`` marks the pixels that
    have no such neighbour.
    """
    height, width, channels = pixels.shape
    flat, sums = pixels.ravel(), np.zeros(TAPS * channels, np.float32)
    for i in range(len(points)):
        y, x = points[i, 0], points[i, 1]
        if not (-0.5 < y < height - 0.5 and -0.5 < x < width - 0.5):
            continue
        row, column = int(y + 0.5), int(x + 0.5)
        found[i] = ranks[row, column]
        if not found[i]:
            continue
        top, left = int(y + 1) - TAPS // 2, int(x + 1) - TAPS // 2
        down = int((y + 1 - int(y + 1)) * _PHASES + 0.5)
        across = int((x + 1 - int(x + 1)) * _PHASES + 0.5)
        if inner[row, column]:
            start, pitch = np.uint64((top * width + left) * channels), np.uint64(width * channels)
            for k in range(np.uint64(len(sums))):
                total = np.float32(0)
                for tap in range(TAPS):
                    total += _LANCZOS[down, tap] * flat[start + np.uint64(tap) * pitch + k]
                sums[k] = total
        else:
            sums[:] = 0
            for tap in range(TAPS * TAPS):
                r, c = top + tap // TAPS, left + tap % TAPS
                if not (0 <= r < height and 0 <= c < width and ranks[r, c] >= found[i]):
                    r, c = row, column
                for k in range(channels):
                    sums[tap % TAPS * channels + k] += _LANCZOS[down, tap // TAPS] * pixels[r, c, k]
        for k in range(channels):
            total = np.float32(0)
            for tap in range(TAPS):
                total += _LANCZOS[across, tap] * sums[tap * channels + k]
            values[i, k] = total


@kernel
def edge_regions(down: Floats, across: Floats, strength: Floats, seeds: Array) -> Floats:
    """Grow regions of like gradient direction from ``seeds``, as LSD does (von Gioi et al.).

    Returns each region's sums of 1, y, x, y², yx and x², weighted by ``strength``, which is zero
    along the border and is cleared as pixels are used.
    """
    moments, count = np.zeros((len(seeds), 6)), 0
    queue = np.empty((len(seeds), 2), np.int64)
    for seed in seeds:
        row, column = divmod(seed, strength.shape[1])
        if not strength[row, column]:
            continue
        sum_down, sum_across = down[row, column], across[row, column]
        queue[0, 0], queue[0, 1], done, size = row, column, 0, 1
        while done < size:
            row, column, done = queue[done, 0], queue[done, 1], done + 1
            limit = _ALIGNED * np.sqrt(sum_down**2 + sum_across**2)
            along_down, along_across = sum_down / limit, sum_across / limit
            for y in range(row - 1, row + 2):
                for x in range(column - 1, column + 2):
                    weight = strength[y, x]
                    if weight and down[y, x] * along_down + across[y, x] * along_across > weight:
                        strength[y, x] = 0
                        sum_down, sum_across = sum_down + down[y, x], sum_across + across[y, x]
                        if size < len(queue):
                            queue[size, 0], queue[size, 1], size = y, x, size + 1
                        for k, term in enumerate((1, y, x, y * y, y * x, x * x)):
                            moments[count, k] += weight * term
        count += 1
    return moments[:count]


@kernel
def mismatches(
    image: Floats, centre: Points, points: Points, values: Floats, tilt: Floats, shifts: Points
) -> Floats:
    """Compare the ``values`` at ``points`` with ``image`` after each shift along a tilted plane.

    Returns ``(shifts, points, 6)``: the difference, its derivatives by the shift and the tilt,
    and 1. All are zero where the image is NaN or ends. Points are relative to ``centre``.
    """
    samples = np.zeros((len(shifts), len(points), 6), np.float32)
    for i in range(len(points)):
        weight = 1 + tilt[0] * points[i, 0] + tilt[1] * points[i, 1]
        u, v = points[i, 0] / weight, points[i, 1] / weight
        for k in range(len(shifts)):
            depth = 1 - tilt[0] * (u + shifts[k, 0]) - tilt[1] * (v + shifts[k, 1])
            y, x = (u + shifts[k, 0]) / depth, (v + shifts[k, 1]) / depth
            down, across = y + centre[0], x + centre[1]
            inside = 0 <= down < image.shape[0] - 1 and 0 <= across < image.shape[1] - 1
            if not (inside and weight > 0 and depth > 0):
                continue
            row, column = int(down), int(across)
            down, across = down - row, across - column
            a, b = image[row, column], image[row, column + 1]
            c, d = image[row + 1, column], image[row + 1, column + 1]
            if np.isnan(a + b + c + d):
                continue
            by_y = c - a + across * (a - b - c + d)
            by_x = b - a + down * (a - b - c + d)
            radial = by_y * y + by_x * x
            by_u, by_v = (by_y + radial * tilt[0]) / depth, (by_x + radial * tilt[1]) / depth
            samples[k, i, 0] = a + across * (b - a) + down * by_y - values[i]
            samples[k, i, 1], samples[k, i, 2] = by_u, by_v
            samples[k, i, 3] = radial * y - (by_u * u + by_v * v) * u
            samples[k, i, 4] = radial * x - (by_u * u + by_v * v) * v
            samples[k, i, 5] = 1
    return samples
