"""Downsampling, upsampling and smooth interpolation of pictures with missing pixels."""

import math
from functools import lru_cache

import numpy as np

from texstudio.numerics.arrays import Array, Floats, Ints, Mask


def halve(pixels: Floats) -> Floats:
    """Average each 2×2 block. An odd last row or column counts twice."""
    from texstudio.numerics import kernels

    height, width, *channels = pixels.shape
    shape = ((height + 1) // 2, (width + 1) // 2, *channels)
    halved = np.empty(shape, np.result_type(pixels, np.float32))
    kernels.halve(*_lines(pixels.astype(halved.dtype, copy=False)), _lines(halved)[0])
    return halved


def _lines(pixels: Floats) -> tuple[Floats, int]:
    """Return a picture as the kernels take it, and its number of channels."""
    return np.ascontiguousarray(pixels).reshape(len(pixels), -1), math.prod(pixels.shape[2:])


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
    from texstudio.numerics import kernels

    rows, columns = (_second_nearest(shape[axis], pixels.shape[axis], wrap) for axis in (0, 1))
    doubled = np.empty((*shape[:2], *pixels.shape[2:]), np.result_type(pixels, np.float32))
    kernels.double(*_lines(pixels), rows, columns, _lines(doubled)[0])
    return doubled


@lru_cache(256)
def _second_nearest(size: int, coarse_size: int, wrap: bool) -> Ints:
    """Return the second nearest coarse pixel to each of ``size`` fine ones."""
    if size > 2 * coarse_size:  # The kernel does not check its indices.
        raise ValueError(f"{coarse_size} pixels cannot be doubled to {size}.")
    index = np.arange(size)
    far = index // 2 + 2 * (index % 2) - 1
    return far % coarse_size if wrap else far.clip(0, coarse_size - 1)


def smooth_fill(pixels: Floats, known: Mask) -> Floats:
    """Interpolate the pixels that are not ``known`` with a smooth membrane, by push-pull."""
    weight = known.astype(pixels.dtype)
    return _push_pull(pixels * weight[..., None], weight, 1)


def _push_pull(weighted: Floats, weight: Floats, cell: int) -> Floats:
    from texstudio.numerics import kernels

    # A cell is pinned once a line of known pixels could cross it. Were one pixel enough, its
    # noise would grow into a blotch.
    pinned = np.minimum(weight * cell, 1)
    if max(weight.shape) == 1 or pinned.min() == 1:
        return weighted / np.maximum(weight, 1e-20)[..., None]
    coarse = _push_pull(halve(weighted), halve(weight), 2 * cell)
    # Jacobi passes take out the creases that interpolation leaves along the rim.
    passes = min(2 * cell, 6)
    filled = kernels.relax(
        *_lines(weighted), weight, pinned, _lines(double(coarse, weight.shape))[0], passes
    )
    return filled.reshape(weighted.shape)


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
    from texstudio.numerics import kernels

    sums = np.zeros(values.shape, values.dtype)
    kernels.box_sum(*_lines(values), reach, _lines(sums)[0])
    return sums
