"""Finds line segments: along a picture's straight edges, and between details that it repeats."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from texstudio.analysis.planes.vanishing import LineSegments
from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Floats, Mask
from texstudio.numerics.pyramids import box_sum
from texstudio.numerics.regions import erode

_WEAKEST_EDGE = 0.7
"""As a share of the mean gradient."""
_SHORTEST = 8
_SLENDERNESS = 6
_PATCH_RADIUS = 6
_KEYPOINTS = 500
_LEAST_CORRELATION = 0.75
_NEIGHBOURS = 4


def straight_edges(image: Floats, known: Mask) -> LineSegments:
    """Fit a line to each long, thin region whose gradients point one way."""
    from texstudio.numerics.perspective.kernels import edge_regions

    down, across = (cv2.Scharr(image.astype(np.float32), -1, 1 - dy, dy) for dy in (1, 0))
    strength = np.sqrt(down * down + across * across) * erode(known, 1)
    strength *= strength > _WEAKEST_EDGE * strength.sum() / known.sum()
    seeds = np.flatnonzero(strength)
    weakness = (255 - 255 * strength.flat[seeds] / strength.max()).astype(np.uint8)
    moments = edge_regions(down, across, strength, seeds[np.argsort(weakness, kind="stable")])
    y, x, yy, yx, xx = (moments[:, 1:] / moments[:, :1]).T
    yy, yx, xx = yy - y * y, yx - y * x, xx - x * x
    spread, angles = np.hypot(yy - xx, 2 * yx), np.arctan2(2 * yx, yy - xx) / 2
    lengths, widths = np.sqrt(6 * np.abs([yy + xx + spread, yy + xx - spread]))
    straight = lengths > np.maximum(_SHORTEST, _SLENDERNESS * widths)
    spans = lengths * [np.cos(angles), np.sin(angles)]
    return LineSegments(np.column_stack([y, x])[straight], spans.T[straight])


def repeats(image: Floats, known: Mask, longest: float) -> LineSegments:
    """Join each corner or spot to its nearest look-alikes, which follows the rows of a lattice."""
    smooth = box_sum(image.astype(np.float32), 1)
    allowed = erode(known, _PATCH_RADIUS).view(np.uint8)
    corners = cv2.goodFeaturesToTrack(smooth, _KEYPOINTS, 1e-3, 2, mask=allowed, blockSize=5)
    points = np.zeros((0, 2), int) if corners is None else corners[:, 0, ::-1].astype(int)
    if len(points) <= _NEIGHBOURS:
        return LineSegments(np.zeros((0, 2)), np.zeros((0, 2)))
    windows = sliding_window_view(smooth, (2 * _PATCH_RADIUS + 1,) * 2)
    patches = windows[*(points - _PATCH_RADIUS).T].reshape(len(points), -1)
    patches -= patches.mean(axis=1, keepdims=True)
    patches /= np.linalg.norm(patches, axis=1, keepdims=True) + 1e-12
    first, second = np.divmod(np.flatnonzero(patches @ patches.T > _LEAST_CORRELATION), len(points))
    lengths = np.hypot(*(points[first] - points[second]).T)
    order = np.lexsort((lengths, first))
    order = order[(lengths[order] > _SHORTEST) & (lengths[order] < longest)]
    first, second = first[order], second[order]
    near = np.arange(len(first)) - np.searchsorted(first, first) < _NEIGHBOURS
    near &= first < second
    starts, ends = points[first[near]], points[second[near]]
    return LineSegments((starts + ends) / 2, (ends - starts).astype(float))
