"""Resizes pictures, so that a tile stays seamless."""

import numpy as np
from PIL import Image

from texstudio.numerics.arrays import Array, Floats, Shape

_LANCZOS_REACH = 3
_LINES_TESTED = 256
_SEAM_TOLERANCE = 1.2


def seamless_axes(pixels: Array) -> tuple[bool, bool]:
    """Return whether the top joins the bottom, and whether the left joins the right.

    Two edges join if they differ little more than the most unlike neighbouring lines do.
    """

    def joins(lines: Array) -> bool:
        some = np.nan_to_num(lines[:, :: lines.shape[1] // _LINES_TESTED + 1].astype(np.float32))
        steps = np.abs(some - np.roll(some, 1, axis=0)).reshape(len(some), -1).mean(axis=1)
        return len(steps) > 2 and bool(steps[0] <= _SEAM_TOLERANCE * np.quantile(steps[1:], 0.99))

    return joins(pixels), joins(pixels.swapaxes(0, 1))


def resampled(pixels: Floats, shape: Shape, wraps: tuple[bool, bool] = (False, False)) -> Floats:
    """Resize ``(height, width, channels)`` floats by Lanczos, round the axes that wrap."""
    height, width = pixels.shape[:2]
    top, left = (
        wrap * int(np.ceil(_LANCZOS_REACH * max(old / new, 1)))
        for wrap, old, new in zip(wraps, (height, width), shape, strict=True)
    )
    box = left, top, left + width, top + height
    result = np.empty((*shape, pixels.shape[2]), np.float32)
    for channel in range(pixels.shape[2]):
        plane = np.pad(pixels[..., channel].astype(np.float32), [(top,), (left,)], mode="wrap")
        image = Image.fromarray(plane).resize(shape[::-1], Image.Resampling.LANCZOS, box)
        result[..., channel] = np.asarray(image)
    return result
