"""Runs the small U-Net that tells dust from detail. See docs/training.md."""

from itertools import product

import numpy as np

from texstudio.numerics.arrays import Array, Floats
from texstudio.numerics.regions import box_within, grow_box
from texstudio.numerics.unet import UNet
from texstudio.records.picture import Picture, white
from texstudio.records.progress import Progress, Working

_TILE, _OVERLAP = 512, 48
"""Both are multiples of the network's coarsest cell, so that all tiles pool on the same grid."""


def as_rgb_bytes(picture: Picture) -> Array:
    """Return a scan in 8-bit RGB, with the tones that it would have on a screen."""
    pixels = np.atleast_3d(picture.pixels)
    colours = pixels[..., :3] if pixels.shape[2] >= 3 else pixels[..., :1]
    # Raw scans often use a part of their range, and floats may run far past 1.
    usual, brightest = np.percentile(colours[::3, ::3].astype(np.float32), [50, 99.99])
    top = white(pixels) if 0.25 <= brightest / white(pixels) <= 1 or brightest <= 0 else brightest
    # Scanners seldom say that a file is linear, but then it is deep and nearly all dark.
    is_linear = picture.gamma == 1 or (pixels.itemsize > 1 and usual < 0.2 * top)
    scan = np.empty((*pixels.shape[:2], 3), np.uint8)
    for band, values in zip(np.array_split(scan, 16), np.array_split(colours, 16), strict=True):
        tones = (values * np.float32(1 / top)).clip(0, 1)
        band[:] = np.rint(255 * (tones ** np.float32(1 / 2.2) if is_linear else tones))
    return scan


def log_odds(scan: Array, start: float, end: float) -> Working[Floats]:
    """Return the log odds of bright and of dark dust at each pixel of an 8-bit RGB scan.

    The fraction of work done runs from ``start`` to ``end``.
    """
    odds = np.empty((*scan.shape[:2], 2), np.float16)
    corners = list(product(*(range(0, side, _TILE) for side in scan.shape[:2])))
    for done, (top, left) in enumerate(corners):
        fraction = start + (end - start) * done / len(corners)
        yield Progress(
            fraction=fraction, phase="detection", phase_iteration=done, phase_total=len(corners)
        )
        tile = grow_box((slice(top, top + _TILE), slice(left, left + _TILE)), 0, scan.shape)
        around = grow_box(tile, _OVERLAP, scan.shape)
        odds[tile] = forward(scan[around])[box_within(tile, around)]
    return odds


def forward(scan: Array) -> Floats:
    """Return the log odds for a small scan, which may run a little past its edges."""
    return UNet.of_package(__package__)(scan * np.float32(4 / 255) - 2)
