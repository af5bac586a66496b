"""Recognises a 360° panorama, whose left and right edges are neighbours."""

import re

import numpy as np

from texstudio.numerics.arrays import Array, Mask
from texstudio.records.picture import Picture

_FULL_WIDTH = re.compile(rb"""FullPanoWidthPixels(?:=["']|>)\s*(\d+)""")
_WIDTH = re.compile(rb"""CroppedAreaImageWidthPixels(?:=["']|>)\s*(\d+)""")


def is_panorama(picture: Picture, hole: Mask) -> bool:
    """Go by its GPano fields. Without them, it is 2:1, its sides join, and its poles differ."""
    xmp, (height, width) = picture.xmp or b"", hole.shape
    if b"equirectangular" in xmp and picture.storage.shape[1:] in ((), (width,)):
        return _FULL_WIDTH.findall(xmp) == _WIDTH.findall(xmp)
    if width != 2 * height or height < 16:
        return False
    known, step, quarter = ~hole, max(height // 256, 1), height // 4
    edges = _levels(picture.pixels[:, [-2, -1, 0, 1]], ~hole[:, [-2, -1, 0, 1]].any(axis=1))
    top, bottom = (
        _levels(picture.pixels[rows, ::step], known[rows, ::step])
        for rows in (slice(0, quarter, step), slice(-quarter, None, step))
    )
    if not (len(edges) and len(top) and len(bottom)):
        return False
    left, across, right = (
        np.abs(np.diff(edges, axis=1)).reshape(len(edges), 3, -1).mean(axis=(0, 2))
    )
    poles_differ = np.abs(top.mean(axis=0) - bottom.mean(axis=0)) > top.std(axis=0)
    return bool(across <= left + right and poles_differ.any())


def _levels(pixels: Array, known: Mask | np.bool) -> Array:
    """Return the known values, compressed so that the sun does not outweigh all the rest."""
    return np.arcsinh(np.nan_to_num(pixels[known].astype(np.float64)))
