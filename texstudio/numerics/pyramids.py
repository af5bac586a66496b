"""Moving between scales, with some pixels missing."""

import numpy as np

from texstudio.numerics.arrays import Array, Floats, Mask


def halve(pixels: Floats) -> Floats:
    """The mean of each 2×2 block. An odd last row or column counts twice."""
    rows = _fold(pixels, 0, np.add)
    return _fold(rows, 1, np.add) * 0.25


def halve_all(mask: Mask) -> Mask:
    """The 2×2 blocks that lie wholly inside ``mask``."""
    return _fold(_fold(mask, 0, np.logical_and), 1, np.logical_and)


def halve_any(mask: Mask) -> Mask:
    """The 2×2 blocks that touch ``mask``."""
    return ~halve_all(~mask)


def _fold(values: Array, axis: int, join: np.ufunc) -> Array:
    if values.shape[axis] % 2:
        values = np.concatenate([values, values.take([-1], axis)], axis)
    before = (slice(None),) * axis
    return join(values[*before, 0::2], values[*before, 1::2])


def double(pixels: Floats, shape: tuple[int, ...], *, wrap: bool = False) -> Floats:
    """Undo :func:`halve` by linear interpolation, cropped to ``shape``."""
    for axis in (1, 0):
        index = np.arange(shape[axis])
        near = index // 2
        far = near + 2 * (index % 2) - 1
        others = pixels.take(far, axis, mode="wrap" if wrap else "clip")
        pixels = 0.75 * pixels.take(near, axis) + 0.25 * others
    return pixels


def smooth_fill(pixels: Floats, known: Mask) -> Floats:
    """``pixels`` with a smooth membrane stretched over all that is not ``known``."""
    weight = known[..., None].astype(pixels.dtype)
    return _push_pull(pixels * weight, weight)


def _push_pull(weighted: Floats, weight: Floats) -> Floats:
    if max(weight.shape[:2]) == 1 or weight.min() == 1:
        return weighted / np.maximum(weight, 1e-12)
    coarse_weight = 4 * halve(weight)
    excess = np.maximum(coarse_weight, 1)
    coarse = _push_pull(4 * halve(weighted) / excess, coarse_weight / excess)
    filled = weighted + (1 - weight) * double(coarse, weight.shape)
    for _ in range(2):
        # Jacobi passes take out the creases that interpolation leaves along the rim.
        around = np.concatenate([filled[:1], filled[:-1]]) + np.concatenate(
            [filled[1:], filled[-1:]]
        )
        around += np.concatenate([filled[:, :1], filled[:, :-1]], 1)
        around += np.concatenate([filled[:, 1:], filled[:, -1:]], 1)
        filled = weighted + (1 - weight) * 0.25 * around
    return filled


def local_mean(pixels: Floats, known: Mask, octaves: int) -> Floats:
    """The lighting: the mean of the ``known`` pixels within about ``2 ** octaves`` of each."""
    weight = known[..., None].astype(pixels.dtype)
    weighted = pixels * weight
    shapes = []
    for _ in range(octaves):
        shapes.append(weight.shape)
        weighted, weight = halve(weighted), halve(weight)
    mean = smooth_fill(weighted / np.maximum(weight, 1e-12), weight[..., 0] > 0.25 * weight.max())
    for shape in reversed(shapes):
        mean = double(mean, shape)
    return mean
