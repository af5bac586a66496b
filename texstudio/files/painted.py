"""Finds the paint on a copy of a picture, which users often give in place of a mask."""

from pathlib import Path

import numpy as np
from scipy import ndimage

from texstudio.errors import InputError
from texstudio.files.depths import to_depth
from texstudio.numerics.arrays import Array, Mask

# In 8-bit levels.
_CODEC_NOISE = 12
_NEAR_PAINT = 64
_SAMPLES_A_SIDE = 256


def painted_pixels(copy: Array, original: Array, path: Path) -> Mask | None:
    """Return the paint, or None if ``copy`` is an ordinary mask. Another photo is refused."""
    step = max(copy.shape[:2]) // _SAMPLES_A_SIDE + 1
    sample, under = (_rgb(each[::step, ::step]).reshape(-1, 3) for each in (copy, original))
    # A mask is made of a few flat or pure colours. A photo has many, which a copy shares with it.
    _, colours, counts = np.unique(sample // 8, axis=0, return_inverse=True, return_counts=True)
    is_detail = ~np.isin(colours.ravel(), np.argsort(counts)[-3:])
    is_detail &= (np.minimum(sample, 255 - sample) > 2 * _CODEC_NOISE).any(axis=1)
    errors = np.abs(sample - under).max(axis=1)
    if is_detail.sum() < 16:
        return None
    if np.mean(errors[is_detail] <= _CODEC_NOISE) > 0.6:
        return _paint(_rgb(copy), _rgb(original), is_exact=np.mean(errors[is_detail] <= 1) > 0.6)
    if is_detail.mean() > 0.6 and np.median(np.ptp(sample, axis=1)) > _CODEC_NOISE:
        raise InputError(
            f"{path} is a colour photo, but neither a mask nor a painted copy of this picture. "
            "Paint the hole white on black."
        )
    return None


def _paint(copy: Array, original: Array, *, is_exact: bool) -> Mask | None:
    errors = np.abs(copy - original).max(axis=2)
    changed = errors > (1 if is_exact else 4 * _CODEC_NOISE)
    if not changed.any():
        return None
    # Paint changes nothing where the picture had its colour, and JPEG rings around it.
    distances = np.abs(copy - np.median(copy[changed], axis=0).astype(np.int16)).max(axis=2)
    like_paint = distances <= (0 if is_exact else _NEAR_PAINT)
    if is_exact:
        return changed | (like_paint & ndimage.binary_fill_holes(changed))
    faint = like_paint & (errors > _CODEC_NOISE)
    return ndimage.binary_fill_holes(ndimage.binary_propagation(changed & faint, mask=faint))


def _rgb(pixels: Array) -> Array:
    planes = np.atleast_3d(pixels if pixels.dtype == np.uint8 else to_depth(pixels, np.uint8))
    return planes[..., [0, 1, 2] if planes.shape[2] >= 3 else [0, 0, 0]].astype(np.int16)
