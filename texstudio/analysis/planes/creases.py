"""Finds the line along which two planes meet, as ``line @ (row, column, 1) = 0``."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from texstudio.analysis.planes.vanishing import VanishingPoint
from texstudio.numerics.arrays import Floats, Points

_ANGLES = np.linspace(0, np.pi, 90, endpoint=False)
_NORMALS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_PURITY = 0.8
"""A crease has about nine tenths of each family of segments on that family's own side."""
_LEAST_STEP = 0.3
"""The difference in mean mismatch that marks the end of a plane."""


def crease_between(families: Sequence[VanishingPoint], hole_points: Points) -> Floats | None:
    """Find a line through the hole that parts the segments of two vanishing points, if one does."""
    if len(families) < 2:
        return None
    low, high = np.quantile(_NORMALS @ hole_points.T, (0.15, 0.85), axis=1)
    offsets = np.linspace(low, high, 32)
    best, line = _PURITY, None
    for a, b in combinations([_share_beyond(each, offsets) for each in families], 2):
        purity = np.maximum(a * (1 - b), b * (1 - a))
        offset, angle = np.unravel_index(purity.argmax(), purity.shape)
        if purity.max() > best:
            best, line = purity.max(), np.append(_NORMALS[angle], -offsets[offset, angle])
    return line


def _share_beyond(family: VanishingPoint, offsets: Floats) -> Floats:
    beyond = _NORMALS @ family.segments.middles.T - offsets[..., None]
    extents = np.abs(_NORMALS @ family.segments.spans.T) + 1
    return (beyond / extents + 0.5).clip(0, 1) @ family.votes / family.votes.sum()


def crease_at_mismatch(points: Points, mismatches: Floats) -> Floats | None:
    """Find the line that best parts high ``mismatches`` from low ones, by Otsu's criterion."""
    distances, count = _NORMALS @ points.T, len(points)
    order, cuts = np.argsort(distances, axis=1), np.arange(count // 5 + 1, count - count // 5)
    if not cuts.size:
        return None
    sums = mismatches[order].cumsum(axis=1)[:, cuts - 1]
    steps = np.abs(sums / cuts - (mismatches.sum() - sums) / (count - cuts))
    angle, cut = np.unravel_index((steps**2 * cuts * (count - cuts)).argmax(), steps.shape)
    if steps[angle, cut] < _LEAST_STEP:
        return None
    return np.append(_NORMALS[angle], -distances[angle, order[angle, cuts[cut]]])
