"""Estimates the white noise in a picture."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from texstudio.numerics.arrays import Floats

_PATCH_VALUES = 150
_MAX_PATCHES = 12_000
_PATCHES_PER_VALUE = 4


def estimate_noise(pixels: Floats) -> float:
    """Estimate the standard deviation of white noise in ``(height, width, channels)`` pixels.

    A texture leaves some directions in the space of patches nearly empty, and there only noise
    is left. Its variance is the mean of the smallest eigenvalues, dropping large ones until that
    mean falls to their median (Chen, Zhu and Heng). A picture too small to measure gives 0.
    """
    height, width, channels = pixels.shape
    side = min(max(int((_PATCH_VALUES / channels) ** 0.5), 2), 8, height, width)
    while (
        side and (height - side + 1) * (width - side + 1) < _PATCHES_PER_VALUE * side**2 * channels
    ):
        side -= 1
    if side**2 * channels < 3:
        return 0.0
    windows = sliding_window_view(pixels, (side, side), axis=(0, 1))
    count = windows.shape[0] * windows.shape[1]
    chosen = np.random.default_rng(0).choice(count, min(count, _MAX_PATCHES), replace=False)
    patches = windows[np.divmod(chosen, windows.shape[1])].reshape(len(chosen), channels, -1)
    # Margins and burnt-out highlights hold no noise, and say nothing about the rest.
    patches = patches[(patches != patches[..., :1]).any(axis=(1, 2)) | (side == 1)]
    if len(patches) <= side**2 * channels:
        return 0.0
    variances = np.linalg.eigvalsh(np.cov(patches.reshape(len(patches), -1), rowvar=False))
    while variances.mean() > np.median(variances) and len(variances) > 2:
        variances = variances[:-1]
    return float(max(variances.mean(), 0) ** 0.5)
