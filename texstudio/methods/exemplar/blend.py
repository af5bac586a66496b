"""From overlapping patches to the finished pixels."""

from collections.abc import Iterator

import numpy as np

from texstudio.numerics.arrays import Floats, Mask
from texstudio.numerics.pyramids import box_sum, smooth_fill
from texstudio.numerics.regions import depth, dilate

_HALO = 6
_BAND_PIXELS = 2**18
_MOST_LOST = 2
_OUTLIER = 2
_FADE = 4


def blend(sums: Floats, crispness: float) -> Iterator[Floats]:
    """The mean of pasted patches, in bands of rows, with the grain that averaging lost put back.

    Where patches disagree their mean is softer than any of them, by just their variance.
    """
    rows = max(32, _BAND_PIXELS // sums.shape[1])
    for top in range(0, len(sums), rows):
        start = max(top - _HALO, 0)
        band = sums[start : top + rows + _HALO]
        yield _blend(band, crispness)[top - start :][:rows]


def _blend(sums: Floats, crispness: float) -> Floats:
    covered = (sums[..., -1:] > 0).astype(np.float32)
    moments = sums[..., :-1] / np.maximum(sums[..., -1:], 1e-35)
    mean = np.ascontiguousarray(moments[..., :-1])
    smooth = box_sum(mean, 2) / np.maximum(box_sum(covered, 2), 1)
    grain = (mean - smooth) * covered
    lost = box_sum(moments[..., -1] - _squares(mean), 2)
    kept = box_sum(_squares(grain), 2)
    gain = np.sqrt(1 + crispness * (lost / (kept + 1e-7)).clip(0, _MOST_LOST))
    return mean + grain * (gain - 1)[..., None]


def _squares(pixels: Floats) -> Floats:
    return np.einsum("ijc,ijc->ij", pixels, pixels)


def heal(painted: Floats, pixels: Floats, hole: Mask, known: Mask) -> Floats:
    """The hole's values, with the patches' mismatch on its rim spread smoothly across it.

    An unusual mismatch is an edge that touches the rim. It fades fast, or its colour would bleed.
    """
    rim = known & dilate(hole, 1)
    mismatch = pixels - painted
    if not rim.any():
        return painted[hole]
    size = np.sqrt(_squares(mismatch))
    limit = _OUTLIER * np.median(size[rim]) + 0.02
    usual = mismatch * (limit / np.maximum(size, limit))[..., None]
    reach = np.exp(-depth(hole)[hole] / _FADE)[:, None]
    both = smooth_fill(np.concatenate([usual, mismatch - usual], axis=2), rim)[hole]
    spread, local = np.split(both, 2, axis=1)
    return painted[hole] + spread + reach * local
