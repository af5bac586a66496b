"""Runs the small U-Net that tells dust from detail. scripts/train_dust.py made its weights.

The architecture follows Ronneberger, Fischer and Brox, "U-Net: Convolutional Networks for
Biomedical Image Segmentation".
"""

from functools import cache
from importlib.resources import files
from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from texstudio.numerics.arrays import Array, Floats
from texstudio.numerics.regions import box_within, grow_box
from texstudio.records.picture import Picture, white
from texstudio.records.progress import Progress, Working

_LEVELS = 4
_TILE, _OVERLAP = 512, 48
"""Both are multiples of ``2 ** _LEVELS``, so that all tiles pool on the same grid."""
_ROWS_AT_ONCE = 16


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
    padding = [(0, -side % 2**_LEVELS) for side in scan.shape[:2]]
    pixels = np.pad(scan, (*padding, (0, 0)), "symmetric") * np.float32(4 / 255) - 2
    height, width = len(pixels) // 2, pixels.shape[1] // 2
    # Each 2×2 block becomes the channels of one pixel, which quarters the work.
    blocks = pixels.reshape(height, 2, width, 2, 3).transpose(0, 2, 4, 1, 3)
    features, skips = blocks.reshape(height, width, -1), []
    for level in range(_LEVELS):
        if level:
            features = np.maximum(features[::2], features[1::2])
            features = np.maximum(features[:, ::2], features[:, 1::2])
        features = _convolve(f"encode{level}", _convolve(f"enter{level}", features))
        skips.append(features)
    for level in reversed(range(_LEVELS - 1)):
        coarse = _project(f"narrow{level}", features).repeat(2, axis=1).repeat(2, axis=0)
        features = _convolve(f"decode{level}", coarse + skips[level])
    blocks = _project("head", features).reshape(height, width, 2, 2, 2)
    return blocks.transpose(0, 3, 1, 4, 2).reshape(2 * height, 2 * width, 2)


def _convolve(layer: str, features: Floats) -> Floats:
    """Apply a 3×3 convolution and ReLU, in bands of rows that fit the processor's cache."""
    padded = np.pad(features, ((1, 1), (1, 1), (0, 0)))
    windows = sliding_window_view(padded, (3, 3), axis=(0, 1)).transpose(0, 1, 3, 4, 2)
    bands = np.split(windows, range(_ROWS_AT_ONCE, len(windows), _ROWS_AT_ONCE))
    return np.concatenate([np.maximum(_project(layer, band), 0) for band in bands])


def _project(layer: str, features: Floats) -> Floats:
    kernel, bias = _weights()[layer], _weights()[f"{layer}_bias"]
    kernel = kernel.reshape(-1, len(bias))
    return (features.reshape(-1, len(kernel)) @ kernel + bias).reshape(*features.shape[:2], -1)


@cache
def _weights() -> dict[str, Floats]:
    with files(__package__).joinpath("weights.npz").open("rb") as file, np.load(file) as arrays:
        return {name: values.astype(np.float32, order="C") for name, values in arrays.items()}
