"""Downsampling, upsampling and smooth interpolation of pictures with missing pixels."""

from collections.abc import Callable

import numpy as np

from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Array, Floats, Mask

_MAX_OPENCV_CHANNELS = 128
_NEIGHBOURS = np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]]) / 4


def _filtered(pixels: Array, apply: Callable[[Array], Array]) -> Array:
    """Apply an OpenCV filter to any number of channels, and keep an axis of just one."""
    if pixels.ndim > 2 and pixels.shape[2] > _MAX_OPENCV_CHANNELS:
        return np.dstack([_filtered(half, apply) for half in np.array_split(pixels, 2, axis=2)])
    result = apply(pixels)
    return result.reshape(result.shape[:2] + pixels.shape[2:])


def halve(pixels: Floats) -> Floats:
    """Average each 2×2 block. An odd last row or column counts twice."""
    return halve_bytes(pixels.astype(np.result_type(pixels, np.float32), copy=False))


def halve_bytes(pixels: Array) -> Array:
    """Average each 2×2 block, and round to the dtype of ``pixels``."""

    def apply(part: Array) -> Array:
        if len(part) % 2 or part.shape[1] % 2:
            odd = 0, len(part) % 2, 0, part.shape[1] % 2
            part = cv2.copyMakeBorder(part, *odd, cv2.BORDER_REPLICATE)
        return cv2.resize(part, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)

    return _filtered(pixels, apply)


def halve_all(mask: Mask) -> Mask:
    """Downsample a mask, keeping the 2×2 blocks that lie wholly inside it."""
    return halve_bytes(mask * np.uint8(4)) == 4


def halve_any(mask: Mask) -> Mask:
    """Downsample a mask, keeping the 2×2 blocks that touch it."""
    return halve_bytes(mask * np.uint8(4)) > 0


def double(pixels: Floats, shape: tuple[int, ...], *, wrap: bool = False) -> Floats:
    """Upsample by two with linear interpolation, and crop to ``shape``."""
    if wrap:
        padded = np.pad(pixels, [(1, 1), (1, 1), (0, 0)][: pixels.ndim], mode="wrap")
        return double(padded, (shape[0] + 2, shape[1] + 2))[2:, 2:]
    floats = pixels.astype(np.result_type(pixels, np.float32), copy=False)
    doubled = _filtered(floats, lambda part: cv2.resize(part, None, fx=2, fy=2))
    return doubled[: shape[0], : shape[1]]


def smooth_fill(pixels: Floats, known: Mask) -> Floats:
    """Interpolate the pixels that are not ``known`` with a smooth membrane, by push-pull."""
    # numpy is slow to broadcast over a few channels, so each channel gets the weights.
    weight = known[..., None].repeat(pixels.shape[2], axis=2).astype(pixels.dtype)
    return _push_pull(pixels * weight, weight, 1)


def _push_pull(weighted: Floats, weight: Floats, cell: int) -> Floats:
    # A cell is pinned once a line of known pixels could cross it. Were one pixel enough, its
    # noise would grow into a blotch.
    free, means = 1 - np.minimum(weight * cell, 1), weighted / np.maximum(weight, 1e-20)
    if max(weight.shape[:2]) == 1 or not free.any():
        return means
    means *= 1 - free
    filled = double(_push_pull(halve(weighted), halve(weight), 2 * cell), weight.shape)
    # Jacobi passes take out the creases that interpolation leaves along the rim.
    for _ in range(min(2 * cell, 6)):
        filled = _filtered(means + free * filled, _mean_of_neighbours)
    return means + free * filled


def _mean_of_neighbours(pixels: Floats) -> Floats:
    return cv2.filter2D(pixels, -1, _NEIGHBOURS, borderType=cv2.BORDER_REPLICATE)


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
    ones, zeros = np.ones(2 * reach + 1), cv2.BORDER_CONSTANT
    return _filtered(values, lambda part: cv2.sepFilter2D(part, -1, ones, ones, borderType=zeros))
