"""Proposes the rectangle on a slanted surface that a tile is made from."""

from collections.abc import Callable

import numpy as np
from scipy import ndimage

from texstudio.analysis.planes.detection import find_planes
from texstudio.analysis.planes.segments import straight_edges
from texstudio.numerics.arrays import Array, Floats, Points
from texstudio.numerics.normals import homography_jacobian
from texstudio.numerics.perspective.homography import (
    UNIT_SQUARE,
    affine,
    from_unit_square,
    project,
    resolution,
    upright,
    weights,
)
from texstudio.numerics.resizing import resampled

_VIEW_SIDE = 512
_SMALLEST_SIDE = 96
_SEED_SHARES = (0.25, 0.16, 0.2)
"""The sides of the squares in the picture's middle round which a plane is looked for."""
_LEAST_AREA = 0.1
_GROWTH = 0.04
_MOST_DEPTH = 2.2
"""The far end may be this many times as distant as the near one, before its blur shows."""
_MOST_UNLIKE = 0.3
"""A side stops where this share of it has a colour or contrast that the middle lacks."""
_SAMPLES = 48
_GRADIENT_SAMPLES = 8192
_MOST_SKEW, _FEWEST_EDGES = 0.1, 8
_LEAST_ANGLE, _PROMINENCE = 35, 2


def propose_plane(pixels: Array) -> Points | None:
    """Return the corners of a large rectangle on the surface in the picture's middle.

    None means that the picture is flat, or shows no lines or lattice to tell its slant by.
    """
    shape = np.array(pixels.shape[:2])
    if shape.min() < _SMALLEST_SIDE:
        return None
    skip = max(shape.min() // (2 * _VIEW_SIDE), 1)
    small = np.ceil(shape * min(_VIEW_SIDE / shape.min(), 1)).astype(int)
    view = np.nan_to_num(np.atleast_3d(pixels)[::skip, ::skip, :3].astype(np.float32), posinf=0)
    view = resampled(view, tuple(small))
    view = (view - view.min()) / (np.ptp(view) or 1)
    rows, columns = np.ogrid[: small[0], : small[1]]
    from_middle = np.maximum(abs(rows - small[0] / 2), abs(columns - small[1] / 2))
    for share in _SEED_SHARES:
        seed = from_middle < share * small.min() / 2
        for plane in find_planes(view, ~seed, seed)[:1]:
            first = _along_main_edges(view, upright(plane.corners))
            corners = _grown(view, _aligned(view, first, _grown(view, first)))
            if abs(np.linalg.det(corners[2:] - corners[:2])) / 2 > _LEAST_AREA * small.min() ** 2:
                return ((corners + 0.5) * shape / small - 0.5).round(1)
    return None


def _along_main_edges(view: Floats, seed: Points) -> Points:
    """Turn a rectangle that follows the diagonals of a lattice, so that it follows its lines."""
    matrix, size = _in_pixels(seed)
    places = np.random.default_rng(0).random((_GRADIENT_SAMPLES, 2)) * size
    points, grey = project(matrix, places).T, view.mean(axis=2)
    slopes = (ndimage.gaussian_filter(grey, 1, order) for order in ((1, 0), (0, 1)))
    gradients = [ndimage.map_coordinates(each, points, order=1) for each in slopes]
    down, across = np.einsum("in,nij->jn", gradients, homography_jacobian(matrix, places))
    degrees = np.degrees(np.arctan2(down, -across)).round().astype(int) % 180
    votes = ndimage.gaussian_filter(np.bincount(degrees, down**2 + across**2, 180), 2, mode="wrap")
    apart = abs((np.arange(180) - votes.argmax() + 90) % 180 - 90) > _LEAST_ANGLE
    peaks = np.array([votes.argmax(), (votes * apart).argmax()])
    if not votes[peaks].min() > _PROMINENCE * max(np.median(votes), votes[[0, 90]].min()):
        return seed
    sides = np.column_stack([np.cos(np.radians(peaks)), np.sin(np.radians(peaks))])
    return upright(project(matrix, size / 2 + (UNIT_SQUARE - 0.5) @ sides * size.min()))


def _aligned(view: Floats, seed: Points, region: Points) -> Points:
    """Correct the rectangle at ``seed``, so that its sides run with the edges in all ``region``."""
    edges = straight_edges(view.mean(axis=2), np.ones(view.shape[:2], bool))
    matrix, size = _in_pixels(region)
    straighten = np.linalg.inv(matrix)
    starts, ends = (project(straighten, edges.middles + half * edges.spans) for half in (-0.5, 0.5))
    middles, spans = (starts + ends) / 2, ends - starts
    inside = ((middles > 0) & (middles < size)).all(axis=1)
    correction = np.eye(3)
    for axis in (0, 1):
        own = inside & (abs(spans[:, 1 - axis]) < _MOST_SKEW * abs(spans[:, axis]))
        if own.sum() >= _FEWEST_EDGES:
            # Lines that meet far away have a slope that is linear in their place.
            slopes, lengths = spans[own, 1 - axis] / spans[own, axis], abs(spans[own, axis])
            places, trust = middles[own, 1 - axis], lengths
            for _ in range(5):
                terms = np.column_stack([places, np.ones_like(places)]) * trust[:, None]
                fan, slope = np.linalg.lstsq(terms, slopes * trust)[0]
                trust = lengths / np.hypot(1, (fan * places + slope - slopes) * lengths)
            correction[1 - axis, axis], correction[2, axis] = slope, -fan
    matrix = matrix @ correction
    inner = project(np.linalg.inv(matrix), seed)
    low, high = (inner[0] + inner[[1, 3], [0, 1]]) / 2, (inner[2] + inner[[3, 1], [0, 1]]) / 2
    return project(matrix, low + UNIT_SQUARE * (high - low))


def _in_pixels(corners: Points) -> tuple[Floats, Points]:
    """Return the homography from a square-on view of about the photo's scale, and its size."""
    matrix = from_unit_square(corners)
    size = resolution(np.linalg.inv(matrix), corners).mean(axis=0)
    return matrix @ affine(1 / size), size


def _grown(view: Floats, seed: Points) -> Points:
    """Move each side of the rectangle outwards in turn, for as long as it stays on the surface."""
    matrix, is_alike = from_unit_square(seed), _likeness_test(view, seed)
    limits, along = np.array([[0.0, 0.0], [1.0, 1.0]]), np.linspace(0, 1, _SAMPLES)[:, None]
    growing = [(end, axis) for end in (0, 1) for axis in (0, 1)]
    while growing:
        end, axis = side = growing.pop(0)
        trial = limits.copy()
        trial[end, axis] += _GROWTH * (2 * end - 1)
        corners = trial[0] + UNIT_SQUARE * (trial[1] - trial[0])
        nearness = weights(matrix, corners)
        if not nearness.max() < _MOST_DEPTH * nearness.min():
            continue
        first, last = project(matrix, corners[UNIT_SQUARE[:, axis] == end])
        line = first + along * (last - first)
        if ((line >= 0) & (line <= np.subtract(view.shape[:2], 1))).all() and is_alike(line):
            limits = trial
            growing.append(side)
    return project(matrix, limits[0] + UNIT_SQUARE * (limits[1] - limits[0]))


def _likeness_test(view: Floats, seed: Points) -> Callable[[Points], bool]:
    """Return a test of whether points look like some part of the rectangle at ``seed``."""
    grey = view.mean(axis=2)
    contrast = ndimage.gaussian_filter(np.abs(grey - ndimage.gaussian_filter(grey, 2)), 4)
    features = np.dstack(
        [ndimage.gaussian_filter(view, (3, 3, 0)), 0.15 * np.log(contrast + 0.004)]
    )

    def at(points: Points) -> Floats:
        return features[*points.round().astype(int).clip(0, np.subtract(grey.shape, 1)).T]

    inside = np.random.default_rng(0).random((512, 2))
    samples = at(project(from_unit_square(seed), inside))
    reach = 0.5 * np.linalg.norm(samples.std(axis=0)) + 0.04

    def is_alike(points: Points) -> bool:
        distances = np.linalg.norm(at(points)[:, None] - samples, axis=2).min(axis=1)
        return bool(np.mean(distances > reach) < _MOST_UNLIKE)

    return is_alike
