"""The compiled loops for planes in perspective."""

import numpy as np

from texstudio.numerics.arrays import Array, Floats, Mask, Points
from texstudio.numerics.compiled import kernel

TAPS = 6
_PHASES = 256
_DISTANCES = np.linspace(0, 1, _PHASES + 1)[:, None] + TAPS // 2 - 1 - np.arange(TAPS)
_WINDOW = np.sinc(_DISTANCES) * np.sinc(_DISTANCES / (TAPS // 2))
_LANCZOS = (_WINDOW / _WINDOW.sum(axis=1, keepdims=True)).astype(np.float32)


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
