"""The compiled loops of ``pyramids``.

A picture is ``(height, width * channels)`` here, because a loop over so few channels is slow.
Computed indices are unsigned, so that numba need not check whether they are negative.
"""

import numpy as np

from texstudio.numerics.arrays import Floats, Ints
from texstudio.numerics.compiled import kernel


@kernel
def _add(total: Floats, line: Floats) -> None:
    """Add ``line`` to ``total``, as far as the shorter one goes."""
    for k in range(min(len(total), len(line))):
        total[k] += line[k]


@kernel
def box_sum(lines: Floats, channels: int, reach: int, sums: Floats) -> None:
    """Add to ``sums`` the values within ``reach`` rows and columns of each pixel."""
    columns = np.empty_like(lines[0])
    for y in range(len(lines)):
        columns[:] = 0
        for row in range(max(y - reach, 0), min(y + reach + 1, len(lines))):
            _add(columns, lines[row])
        _add(sums[y], columns)
        for shift in range(channels, (reach + 1) * channels, channels):
            _add(sums[y, shift:], columns)
            _add(sums[y], columns[shift:])


@kernel
def halve(lines: Floats, channels: int, halved: Floats) -> None:
    """Write the mean of each 2×2 block. An odd last row or column counts twice."""
    last = lines.shape[1] - channels
    for y in range(len(halved)):
        upper, lower, means = lines[2 * y], lines[min(2 * y + 1, len(lines) - 1)], halved[y]
        for channel in range(channels):
            for x in range(0, len(means), channels):
                left = np.uint64(2 * x + channel)
                right = np.uint64(min(2 * x + channels, last) + channel)
                total = upper[left] + lower[left] + upper[right] + lower[right]
                means[x + channel] = 0.25 * total


@kernel
def double(lines: Floats, channels: int, rows: Ints, columns: Ints, doubled: Floats) -> None:
    """Upsample linearly. ``rows`` and ``columns`` give each new pixel's second nearest old one."""
    mixed, near, far = np.empty(lines.shape[1], doubled.dtype), np.float32(0.75), np.float32(0.25)
    for y in range(len(rows)):
        own, other, line = lines[y >> 1], lines[rows[y]], doubled[y]
        for k in range(len(mixed)):
            mixed[k] = near * own[k] + far * other[k]
        for channel in range(channels):
            for x in range(len(columns)):
                line[np.uint64(x * channels + channel)] = (
                    near * mixed[np.uint64((x >> 1) * channels + channel)]
                    + far * mixed[np.uint64(columns[x] * channels + channel)]
                )


@kernel
def relax(
    weighted: Floats, channels: int, weight: Floats, pinned: Floats, start: Floats, passes: int
) -> Floats:
    """Smooth ``start`` by Jacobi passes, pulling each pixel to ``weighted / weight`` if pinned."""
    fixed, free = np.empty_like(start), np.empty_like(start)
    old, new = start, np.empty_like(start)
    for y in range(len(start)):
        for x in range(weight.shape[1]):
            gain, slack = pinned[y, x] / max(weight[y, x], 1e-20), 1 - pinned[y, x]
            for channel in range(channels):
                at = np.uint64(x * channels + channel)
                fixed[y, at], free[y, at] = gain * weighted[y, at], slack / 4
                old[y, at] = fixed[y, at] + slack * start[y, at]
    for _ in range(passes):
        for y in range(len(old)):
            # A neighbour beyond the border is the pixel itself.
            above, below, sums = old[max(y - 1, 0)], old[min(y + 1, len(old) - 1)], new[y]
            for k in range(len(sums)):
                sums[k] = above[k] + below[k]
            _add(sums[channels:], old[y])
            _add(sums, old[y, channels:])
            _add(sums, old[y, :channels])
            _add(sums[-channels:], old[y, -channels:])
            for k in range(len(sums)):
                sums[k] = fixed[y, k] + free[y, k] * sums[k]
        old, new = new, old
    return old
