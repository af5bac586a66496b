"""Blends the overlapping patches into the final pixels, and joins those to the hole's rim."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import fft

from texstudio.numerics.arrays import Floats, Mask
from texstudio.numerics.pixelwise import replace_masked, squared_norms, take_masked
from texstudio.numerics.pyramids import box_sum, smooth_fill
from texstudio.numerics.regions import depth, dilate
from texstudio.numerics.spectra import fast_shape
from texstudio.records.progress import Progress, Working

_POISSON_REACH = 32
_LARGEST_STEP = 0.2
_BAND_PIXELS = 2**18
_MOST_LOST_VARIANCE = 2
_OUTLIER = 2
_FOCUS_GAINS = (0.8, 1.3)
_FADE_PIXELS = 4


def blend(
    sums: Floats, slopes: Floats, crispness: float, *, wraps: bool = False
) -> Iterator[Floats]:
    """Yield the mean of the pasted patches in bands of rows, with its grain restored.

    Where patches disagree, their mean loses as much grain energy as their variance.
    """
    (height, width), overlap = sums.shape[:2], 3 * _POISSON_REACH
    rows = max(4 * overlap, _BAND_PIXELS // width)
    margin = overlap if wraps else 0
    for top in range(0, height, rows):
        bottom = min(top + rows, height)
        start, stop = max(top - overlap, -margin), min(bottom + overlap, height + margin)
        band: tuple[Any, ...] = np.ix_(
            np.arange(start, stop) % height, np.arange(-margin, width + margin) % width
        )
        if not wraps:
            band = slice(start, stop), slice(None)
        blended = _blend(sums[band], slopes[:, *band], crispness)
        yield blended[top - start : bottom - start, margin : margin + width]


def _blend(sums: Floats, slopes: Floats, crispness: float) -> Floats:
    covered = (sums[..., -1:] > 0).astype(np.float32)
    weights = np.maximum(sums[..., -1:], 1e-35)
    moments = sums[..., :-1] / weights
    mean = np.ascontiguousarray(moments[..., :-1])
    lost = box_sum(moments[..., -1] - squared_norms(mean), 2)
    mean += _poisson_correction(mean, slopes / weights, covered)
    smooth = box_sum(mean, 2) / np.maximum(box_sum(covered, 2), 1)
    grain = (mean - smooth) * covered
    kept = box_sum(squared_norms(grain), 2)
    gain = np.sqrt(1 + crispness * (lost / (kept + 1e-7)).clip(0, _MOST_LOST_VARIANCE))
    return mean + grain * (gain - 1)[..., None]


def _poisson_correction(mean: Floats, slopes: Floats, covered: Floats) -> Floats:
    """Solve a screened Poisson equation for what gives ``mean`` the patches' own gradients.

    Where patches of unlike brightness meet, their mean has a step that none of them has.
    """
    divergence = np.zeros_like(mean)
    for axis in (0, 1):
        lines, wanted, inside, sums = (
            each.swapaxes(0, axis) for each in (mean, slopes[axis], covered, divergence)
        )
        lacking = (wanted[:-1] - np.diff(lines, axis=0)) * inside[1:] * inside[:-1]
        # A large step is an edge that patches disagree on. Removing it would leave a halo.
        lacking *= (_LARGEST_STEP / np.sqrt(_LARGEST_STEP**2 + squared_norms(lacking)))[..., None]
        sums[1:] += lacking
        sums[:-1] -= lacking
    height, width = mean.shape[:2]
    grid = fast_shape(height, width)
    down, across = (2 - 2 * np.cos(np.pi / n * np.arange(n, dtype=np.float32)) for n in grid)
    cosines = fft.dctn(divergence, s=grid, axes=(0, 1))
    cosines /= (down[:, None] + across + _POISSON_REACH**-2)[..., None]
    return fft.idctn(cosines, axes=(0, 1))[:height, :width]


def heal(painted: Floats, pixels: Floats, hole: Mask, known: Mask) -> Working[Floats]:
    """Return the hole's values, corrected by a smooth interpolation of the mismatch on its rim.

    An outlying mismatch is an edge that touches the rim. It fades fast, so that it does not bleed.
    """
    rim = known & dilate(hole, 1)
    if not rim.any():
        return take_masked(painted, hole)
    mismatch = take_masked(pixels, rim) - take_masked(painted, rim)
    size = np.sqrt(squared_norms(mismatch))
    limit = _OUTLIER * np.median(size) + 0.02
    usual = mismatch * (limit / np.maximum(size, limit))[:, None]
    reach = np.exp(-depth(hole)[hole] / _FADE_PIXELS)[:, None]
    healed, blank = take_masked(painted, hole), np.zeros_like(painted)
    for part, gain in ((usual, 1), (mismatch - usual, reach)):
        yield Progress()
        healed += gain * take_masked(smooth_fill(replace_masked(blank, rim, part), rim), hole)
    return healed


def match_focus(values: Floats, pixels: Floats, hole: Mask, ring: Mask) -> Working[Floats]:
    """Scale each band of the hole's detail to the strength that it has on the ``ring`` round it.

    Strength is a mean of square roots, and strong detail is left alone, so that edges neither
    count for much nor gain a halo.
    """
    if not ring.any():
        return values
    smooth = replace_masked(pixels, hole, values)
    weight = (hole | ring)[..., None].repeat(pixels.shape[2], axis=2).astype(np.float32)
    for reach in (1, 2, 4):
        yield Progress()
        finer, smooth = smooth, box_sum(smooth * weight, reach) / box_sum(weight, reach).clip(1)
        band = finer - smooth
        inside = take_masked(band, hole)
        strength, wanted = _strength(inside), _strength(take_masked(band, ring))
        own = strength.mean()
        gain = ((wanted.mean() / own) ** 2).clip(*_FOCUS_GAINS)
        weak = 1 / (1 + np.square(np.square(strength / (2 * own))))
        values = values + ((gain - 1) * weak)[:, None] * inside
    return values


def _strength(detail: Floats) -> Floats:
    return np.sqrt(np.sqrt(squared_norms(detail) + 1e-6))
