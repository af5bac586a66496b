"""Curves as arrays of complex points, ``row + 1j * column``. Multiplying by 1j gives a normal."""

import numpy as np
from scipy import ndimage

from texstudio.numerics.arrays import Array, Mask, Points
from texstudio.numerics.shifts import lands_on

Curve = Array
_LEAST_BOW = 0.02
_ROUGHNESS = 3
"""A straight edge may wander by this many pixels, as a line of mortar does."""


def as_curve(points: Array) -> Curve:
    return points[..., 0] + 1j * points[..., 1]


def as_points(curve: Curve) -> Points:
    return np.stack([curve.real, curve.imag], axis=-1)


def unit(vectors: Curve) -> Curve:
    return vectors / np.maximum(np.abs(vectors), 1e-12)


def resample(curve: Curve, spacing: float = 1) -> Curve:
    """Return points at most ``spacing`` apart along ``curve``."""
    lengths = np.r_[0, np.abs(np.diff(curve)).cumsum()]
    return np.interp(np.linspace(0, lengths[-1], int(lengths[-1] / spacing) + 2), lengths, curve)


def normals(curve: Curve) -> Curve:
    return 1j * unit(ndimage.gaussian_filter1d(np.gradient(curve), 1.5, mode="nearest"))


def is_curved(curve: Curve) -> bool:
    chord = curve[-1] - curve[0]
    bow = np.ptp(((curve - curve[0]) / unit(chord)).imag)
    return bool(bow > max(_LEAST_BOW * abs(chord), _ROUGHNESS))


def lies_on(mask: Mask, curve: Curve) -> Mask:
    return lands_on(mask, np.rint(as_points(curve)).astype(np.intp))


def sample(values: Array, places: Curve) -> Array:
    """Interpolate ``(height, width, channels)`` values linearly, repeating those on the border."""
    height, width = values.shape[:2]
    rows, columns = places.real.clip(0, height - 1.001), places.imag.clip(0, width - 1.001)
    top, left = rows.astype(np.intp), columns.astype(np.intp)
    down, across = (rest.astype(np.float32)[..., None] for rest in (rows - top, columns - left))
    flat, first = values.reshape(height * width, -1), top * width + left
    a, b, c, d = (flat.take(first + step, 0, mode="clip") for step in (0, 1, width, width + 1))
    upper = a + across * (b - a)
    return upper + down * (c + across * (d - c) - upper)
