"""Blends the overlapping patches into the final pixels, and joins those to the hole's rim."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import fft, ndimage

from texstudio.numerics.arrays import Floats, Mask
from texstudio.numerics.pixelwise import merge_channels, squared_norms, take_masked
from texstudio.numerics.pyramids import box_sum, double, smooth_fill
from texstudio.numerics.regions import dilate
from texstudio.numerics.runtime.threads import in_parallel
from texstudio.numerics.spectra import fast_shape

_POISSON_REACH = 20
_BAND_PIXELS = 2**18
_MAX_LOST_VARIANCE = 2
_JOIN = 5
"""A mismatch that only the rim's own pixels show fades out within this many pixels."""
_RING = 4


def blend(
    sums: Floats, slopes: Floats, crispness: float, *, wraps: bool = False, threads: int = 1
) -> Iterator[Floats]:
    """Yield the mean of the pasted patches in bands of rows, with its grain restored.

    Where patches disagree, their mean loses as much grain energy as their variance.
    """
    (height, width), overlap = sums.shape[:2], 3 * _POISSON_REACH
    count = -(-height // max(5 * overlap, _BAND_PIXELS // width))
    margin = overlap if wraps else 0

    def blend_band(rows: tuple[int, int]) -> Floats:
        start, stop = max(rows[0] - overlap, -margin), min(rows[1] + overlap, height + margin)
        band: tuple[Any, ...] = (slice(start, stop),)
        if wraps:
            band = np.ix_(np.r_[start:stop] % height, np.r_[-margin : width + margin] % width)
        pasted, steps = sums[band], slopes[:, *band]
        blended = np.zeros(steps.shape[1:], np.float32)
        # A wire covers little of its box, so only the runs of columns that hold it are blended.
        covered = dilate(pasted[..., -1].any(axis=0, keepdims=True), _POISSON_REACH)[0]
        for (run,) in ndimage.find_objects(ndimage.label(covered)[0]):
            own = np.ascontiguousarray(pasted[:, run])
            blended[:, run] = _blend(own, np.ascontiguousarray(steps[:, :, run]), crispness)
        return blended[rows[0] - start : rows[1] - start, margin : margin + width]

    edges = np.linspace(0, height, count + 1).astype(int).tolist()
    return in_parallel(blend_band, list(pairwise(edges)), threads)


def _blend(sums: Floats, slopes: Floats, crispness: float) -> Floats:
    from texstudio.methods.exemplar.kernels import average

    height, width, channels = slopes.shape[1:]
    moments = np.zeros((channels + 1, height, width), np.float32)
    divergence = np.zeros((channels, *fast_shape(height, width)), np.float32)
    average(sums, slopes, moments, divergence)
    # Where patches of unlike brightness meet, their mean has a step that none of them has.
    mean = moments[:-1] + _solve_screened_poisson(divergence)[:, :height, :width]
    covered = (sums[..., -1] > 0).astype(np.float32)
    counts = np.maximum(box_sum(covered, 2), 1)
    grains = [(plane - box_sum(plane * covered, 2) / counts) * covered for plane in mean]
    kept, lost = box_sum(np.square(grains).sum(axis=0), 2), box_sum(moments[-1], 2)
    gain = np.sqrt(1 + crispness * (lost / (kept + 1e-7)).clip(0, _MAX_LOST_VARIANCE)) - 1
    return merge_channels([plane + gain * grain for plane, grain in zip(mean, grains, strict=True)])


def _solve_screened_poisson(divergence: Floats) -> Floats:
    down, across = (
        2 - 2 * np.cos(np.pi / n * np.arange(n, dtype=np.float32)) for n in divergence.shape[1:]
    )
    cosines = fft.dctn(divergence, axes=(1, 2), overwrite_x=True)
    cosines /= down[:, None] + across + _POISSON_REACH**-2
    return fft.idctn(cosines, axes=(1, 2), overwrite_x=True)


def heal(painted: Floats, pixels: Floats, hole: Mask, known: Mask) -> Floats:
    """Return the hole's values, corrected by the mismatch round it. ``painted`` is overwritten.

    The usual mismatch on a ring spreads right through the hole. What is left on the rim is an edge
    or a fringe, which is joined but does not bleed.
    """
    from texstudio.numerics.poisson import relax

    rows, columns = np.nonzero(known & dilate(hole, _RING))
    if not rows.size:
        return take_masked(painted, hole)
    mismatch = pixels[rows, columns] - painted[rows, columns]
    size = np.sqrt(squared_norms(mismatch))
    limit = 2 * np.median(size) + 0.02
    usual = np.c_[mismatch * (limit / np.maximum(size, limit))[:, None], np.ones_like(size)]
    cells = np.zeros((len(hole) // 4 + 1, hole.shape[1] // 4 + 1, usual.shape[1]), np.float32)
    np.add.at(cells, (rows // 4, columns // 4), usual)
    level = smooth_fill(cells[..., :-1] / np.maximum(cells[..., -1:], 1), cells[..., -1] > 3)
    painted += double(double(level, np.multiply(level.shape, 2).tolist()), hole.shape)
    residual = np.zeros(painted.shape, np.float32).reshape(hole.size, -1)
    residual[rows * hole.shape[1] + columns] = pixels[rows, columns] - painted[rows, columns]
    near = np.flatnonzero(hole & dilate(known, _JOIN))
    no_slopes = np.zeros_like(residual[near])
    relax(residual, (hole | known).ravel(), hole.shape[1], near, no_slopes, 0.0, 2 * _JOIN)
    painted.reshape(residual.shape)[near] += residual[near]
    return take_masked(painted, hole)
