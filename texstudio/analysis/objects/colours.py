"""Tells an object from its surroundings by colour alone, with no model."""

import numpy as np

from texstudio.analysis.objects.closeup import Closeup, resized
from texstudio.analysis.objects.masks import distance_to, length, share, shrunk, touching
from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Mask
from texstudio.numerics.regions import some_points

_GRID = 192
_SAMPLES = 3000
_COLOUR_PER_LENGTH = 20
"""A colour that is found an object's length away counts as this much less alike, in Lab units."""
_LEAST_DIFFERENCE = 5
_LEAST_DETAIL = 12
_RADII = np.array([0.08, 0.18, 0.4])
_FAINTEST_EDGE = 0.5
"""In Lab units a pixel."""


def foreign(closeup: Closeup, area: Mask) -> Mask:
    """Mark the pixels of ``area`` whose colour is not found nearby outside it."""
    from scipy.spatial import KDTree

    step = max(area.shape) // _GRID + 1
    inside = area[::step, ::step]
    size, distance = length(inside), distance_to(inside)
    places = np.moveaxis(np.indices(inside.shape), 0, -1) * (_COLOUR_PER_LENGTH / max(size, 1))
    features = np.dstack([cv2.GaussianBlur(closeup.lab, (0, 0), 1)[::step, ::step], places])
    # The inner band shows how far plain background strays from what lies further out.
    inner = (distance > 0.03 * size) & (distance <= 0.1 * size)
    outer = (distance > 0.13 * size) & (distance <= 0.3 * size)
    if min(inner.sum(), outer.sum()) < 10:
        return area
    near, far = (features[*some_points(band, _SAMPLES).T] for band in (inner, outer))
    usual = np.quantile(KDTree(far).query(near[::4], [3])[0], 0.95)
    limit = 1.5 * usual + _LEAST_DIFFERENCE
    found = np.zeros_like(inside)
    nearest = KDTree(np.vstack([near, far])).query(features[inside], [3], 0.3, 2, limit)[0]
    found[inside] = np.isinf(nearest[:, 0])
    return area & (resized(found, closeup.shape) > 127)


def with_thin_parts(closeup: Closeup, body: Mask) -> Mask:
    """Add the legs, twigs and whiskers that a median filter erases and that end near ``body``."""
    distance, depth = distance_to(body), min(distance_to(~body).max(), length(body))
    plain = cv2.medianBlur(closeup.pixels, min(2 * int(depth / 3) + 3, 255))  # OpenCV's limit.
    detail = cv2.absdiff(closeup.pixels, plain).max(axis=2)
    reach = min(length(body) / 3, 2.5 * depth)
    beyond, around = distance > reach, detail[(distance > reach / 3) & (distance <= reach)]
    if not around.size:
        return body
    thin = detail > 2 * np.quantile(around, 0.9) + _LEAST_DETAIL
    lines_behind = touching(thin & (distance > reach / 6), beyond)
    return touching(body | thin & ~lines_behind & ~beyond, body)


def _graph_cut(closeup: Closeup, certain: Mask, likely: Mask, grid: int) -> Mask:
    """Run Rother, Kolmogorov and Blake's "GrabCut" within ``likely``, on a coarser grid."""
    scale = min(grid / max(closeup.shape), 1)
    shape = max(round(closeup.shape[0] * scale), 1), max(round(closeup.shape[1] * scale), 1)
    labels = np.full(shape, cv2.GC_BGD, np.uint8)
    for mask, label in (likely, cv2.GC_PR_FGD), (certain, cv2.GC_FGD):
        labels[resized(mask, shape) > 0] = label
    if not 5 <= np.count_nonzero(labels % 2) <= labels.size - 5:  # Too few to fit colours to.
        return likely
    cv2.setRNGSeed(0)
    models = np.zeros((2, 1, 65))
    cv2.grabCut(resized(closeup.pixels, shape), labels, (0,) * 4, *models, 3, cv2.GC_INIT_WITH_MASK)
    return resized(labels % 2 == 1, closeup.shape) > 127


def enclosed_object(closeup: Closeup, area: Mask) -> Mask:
    found = _graph_cut(closeup, np.zeros_like(area), area, _GRID)
    return touching(found, shrunk(found, 0.02 * length(area)))


def pointed_object(closeup: Closeup, stroke: Mask, _selected: Mask) -> Mask:
    """Cut within several distances of a click or a scribble, and return the clearest object."""
    smooth, distance = cv2.GaussianBlur(closeup.lab, (0, 0), 2), distance_to(stroke)
    edges = np.linalg.norm(np.gradient(np.pad(smooth, 1, "edge"), axis=(0, 1)), axis=(0, 3))
    best, best_score = np.zeros_like(stroke), 0.0
    for radius in _RADII * max(closeup.shape):
        found = touching(_graph_cut(closeup, stroke, distance < radius, _GRID // 2), stroke)
        outline = found & ~shrunk(found, 1)
        strength = np.median(edges[1:-1, 1:-1][outline]) if outline.any() else 0
        is_closed = share(distance > 0.9 * radius, outline) < 0.1
        if is_closed and strength > _FAINTEST_EDGE and strength * length(found) > best_score:
            best, best_score = found, strength * length(found)
    return best
