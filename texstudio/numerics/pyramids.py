"""Downsampling, upsampling and smooth interpolation of pictures with missing pixels."""

import numpy as np

from texstudio.numerics.arrays import Array, Floats, Mask


def halve(pixels: Floats) -> Floats:
    """Average each 2×2 block. An odd last row or column counts twice."""
    rows = _join_pairs(pixels, 0, np.add)
    return _join_pairs(rows, 1, np.add) * 0.25


def halve_bytes(pixels: Array) -> Array:
    """Average each 2×2 block of uint8 pixels, with rounding."""
    sums = _join_pairs(_join_pairs(pixels.astype(np.uint16), 0, np.add), 1, np.add)
    return ((sums + 2) >> 2).astype(np.uint8)


def halve_all(mask: Mask) -> Mask:
    """Downsample a mask, keeping the 2×2 blocks that lie wholly inside it."""
    return _join_pairs(_join_pairs(mask, 0, np.logical_and), 1, np.logical_and)


def halve_any(mask: Mask) -> Mask:
    """Downsample a mask, keeping the 2×2 blocks that touch it."""
    return ~halve_all(~mask)


def _join_pairs(values: Array, axis: int, join: np.ufunc) -> Array:
    if values.shape[axis] % 2:
        values = np.concatenate([values, values.take([-1], axis)], axis)
    if axis and values.ndim > 2:  # Gathering first spares numpy a loop over each pixel's channels.
        return join(*(values.take(np.arange(first, values.shape[1], 2), 1) for first in (0, 1)))
    before = (slice(None),) * axis
    return join(values[*before, 0::2], values[*before, 1::2])


def double(pixels: Floats, shape: tuple[int, ...], *, wrap: bool = False) -> Floats:
    """Upsample by two with linear interpolation, and crop to ``shape``."""
    for axis in (1, 0):
        index = np.arange(shape[axis])
        near = index // 2
        far = near + 2 * (index % 2) - 1
        others = pixels.take(far, axis, mode="wrap" if wrap else "clip")
        pixels = 0.75 * pixels.take(near, axis) + 0.25 * others
    return pixels


def smooth_fill(pixels: Floats, known: Mask) -> Floats:
    """Interpolate the pixels that are not ``known`` with a smooth membrane, by push-pull."""
    weight = known[..., None].astype(pixels.dtype)
    return _push_pull(pixels * weight, weight, 1)


def _push_pull(weighted: Floats, weight: Floats, cell: int) -> Floats:
    mean = weighted / np.maximum(weight, 1e-20)
    # A cell is pinned once a line of known pixels could cross it. Were one pixel enough, its
    # noise would grow into a blotch.
    pinned = np.minimum(weight * cell, 1)
    if max(weight.shape[:2]) == 1 or pinned.min() == 1:
        return mean
    pinned = pinned.repeat(mean.shape[2], axis=2)  # Broadcasting over so short an axis is slow.
    fixed, free = pinned * mean, 1 - pinned
    coarse = _push_pull(halve(weighted), halve(weight), 2 * cell)
    filled = fixed + free * double(coarse, weight.shape)
    free /= 4
    for _ in range(min(2 * cell, 6)):
        # Jacobi passes take out the creases that interpolation leaves along the rim.
        filled = fixed + free * _sum_of_neighbours(filled)
    return filled


def _sum_of_neighbours(pixels: Floats) -> Floats:
    total = np.zeros_like(pixels)
    for sums, lines in ((total, pixels), (total.swapaxes(0, 1), pixels.swapaxes(0, 1))):
        sums[1:] += lines[:-1]
        sums[:-1] += lines[1:]
        sums[0] += lines[0]
        sums[-1] += lines[-1]
    return total


def local_mean(pixels: Floats, known: Mask, octaves: int) -> Floats:
    """Average the ``known`` pixels within about ``2 ** octaves`` of each pixel."""
    weight: Floats = known[..., None].astype(pixels.dtype)
    weighted: Floats = pixels * weight
    shapes = []
    for _ in range(octaves):
        shapes.append(weight.shape)
        weighted, weight = halve(weighted), halve(weight)
    mean = smooth_fill(weighted / np.maximum(weight, 1e-12), weight[..., 0] > 0.25 * weight.max())
    for shape in reversed(shapes):
        mean = double(mean, shape)
    return mean


def box_sum(values: Floats, reach: int) -> Floats:
    """Sum the values within ``reach`` rows and columns of each pixel. Cost grows with ``reach``."""
    for axis in (0, 1):
        total = values.copy()
        sums, lines = total.swapaxes(0, axis), values.swapaxes(0, axis)
        for shift in range(1, reach + 1):
            sums[shift:] += lines[:-shift]
            sums[:-shift] += lines[shift:]
        values = total
    return values
