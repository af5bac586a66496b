"""What the timing benchmarks share."""

import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from PIL import Image
from skimage import data

from texstudio import Step
from texstudio.numerics.arrays import Array, Mask, Shape


@dataclass(frozen=True)
class Timing:
    seconds: float
    first_pixels: float
    longest_gap: float
    """Between two steps: the longest that Stop could have to wait."""


def time_steps(steps: Iterator[Step], start: float) -> Timing:
    """Time a run that was asked for at ``start``, up to its finished image."""
    moments, first = [start], None
    for step in steps:
        moments.append(time.perf_counter())
        if first is None and step.changes:
            first = moments[-1] - start
    _ = step.image
    return Timing(time.perf_counter() - start, first or 0.0, float(np.diff(moments).max()))


def colour_texture(shape: Shape) -> Array:
    """Gravel in colour, of any size. Its copies are turned at random, so it does not repeat."""
    rng = np.random.default_rng(0)
    ground = Image.fromarray(np.dstack([data.gravel(), data.grass(), data.gravel().T]))
    tint = np.float32([[0.7, 0.6, 0.5], [0.15, 0.25, 0.1], [0.05, 0.0, 0.15]])
    pixels = np.empty((*shape, 3), np.uint8)
    for top in range(0, shape[0], 360):
        for left in range(0, shape[1], 360):
            turned = np.asarray(ground.rotate(rng.uniform(0, 360), Image.Resampling.BICUBIC))
            part = pixels[top : top + 360, left : left + 360]
            part[:] = (turned[76:, 76:][: part.shape[0], : part.shape[1]] @ tint).clip(0, 255)
    return pixels


def disc(shape: Shape, width: float, centre: Shape | None = None, into: Mask | None = None) -> Mask:
    mask = np.zeros(shape, bool) if into is None else into
    row, column = centre or (shape[0] // 2, shape[1] // 2)
    reach = int(width / 2) + 1
    rows, columns = np.ogrid[-reach : reach + 1, -reach : reach + 1]
    mask[row - reach : row + reach + 1, column - reach : column + reach + 1] |= (
        np.hypot(rows, columns) <= width / 2
    )
    return mask
