"""Finds where line segments meet, by RANSAC, and the crease that parts two families of them."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from texstudio.numerics.arrays import Floats, Points

_MAX_SEGMENTS = 400
_TRIALS = 150
_END_TOLERANCE = 0.25
"""How far the end of a segment may lie from its line to a vanishing point, in pixels."""
_ANGLE_TOLERANCE = 0.015
_FEWEST_SEGMENTS = 8
_LEAST_SHARE = 0.08
_LEAST_LENGTH = 3
"""The total length of the segments that must agree on a point, in radii of the hole."""
_PARALLEL_SHARE = 0.9
"""Segments count as parallel if that keeps this share of their support."""
_ANGLES = np.linspace(0, np.pi, 90, endpoint=False)
_NORMALS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_PURITY = 0.8
"""A crease has about nine tenths of each family of segments on that family's own side."""


class LineSegments(NamedTuple):
    middles: Points
    spans: Points
    """The vector from one end to the other."""


class VanishingPoint(NamedTuple):
    point: Floats
    """Its homogeneous coordinates, relative to the hole's centre."""
    segments: LineSegments
    votes: Floats
    """The support of each of the segments that meet there."""
    share: float
    """The fraction of all segments' votes that these hold."""


def vanishing_points(
    segments: LineSegments, centre: Points, radius: float
) -> Iterator[VanishingPoint]:
    """Yield vanishing points, the best supported first.

    Long segments near the centre count most. Points within ``radius`` of it are ignored.
    """
    places, lengths = (segments.middles - centre) / radius, np.hypot(*segments.spans.T)
    votes = lengths / radius / (1 + np.square(places).sum(axis=1) / 2)
    best = np.argsort(-votes)[:_MAX_SEGMENTS]
    places, lengths, votes = places[best], lengths[best], votes[best]
    normals = segments.spans[best, ::-1] * (1, -1) / lengths[:, None]
    tolerances = _ANGLE_TOLERANCE + 2 * _END_TOLERANCE / lengths
    lines = np.column_stack([normals, -(normals * places).sum(axis=1)]) / tolerances[:, None]
    lines, places = lines.astype(np.float32), places.astype(np.float32)
    total, rng = votes.sum(), np.random.default_rng(0)
    least = max(_LEAST_LENGTH, _LEAST_SHARE * total)

    def squared_distances(points: Floats) -> Floats:
        y, x, weight = points.T[..., None]
        return (y - weight * places[:, 0]) ** 2 + (x - weight * places[:, 1]) ** 2 + 1e-12

    def agreement(points: Floats, slack: float = 1) -> Floats:
        return (1 - (points @ lines.T) ** 2 / (slack**2 * squared_distances(points))).clip(0)

    def refined(point: Floats, size: int) -> Floats:
        """Refit the first ``size`` coordinates by reweighted least squares."""
        for _ in range(3):
            trust = agreement(point) * votes / squared_distances(point)
            point = np.zeros(3)
            point[:size] = np.linalg.eigh((lines.T * trust @ lines)[:size, :size])[1][:, 0]
        return point

    while votes.sum() > least:
        trials = np.cross(*lines[rng.choice(len(lines), (2, _TRIALS), p=votes / votes.sum())])
        trials = trials[np.hypot(*trials.T[:2]) > np.abs(trials[:, 2])]
        if not len(trials):
            return
        point = refined(trials[np.argmax(agreement(trials) @ votes)], 3)
        parallel = refined(point * (1, 1, 0), 2)
        if agreement(parallel) @ votes > _PARALLEL_SHARE * agreement(point) @ votes:
            point = parallel
        support = agreement(point) * votes
        if support.sum() < least or np.count_nonzero(support) < _FEWEST_SEGMENTS:
            return
        own = LineSegments(*(part[best[support > 0]] for part in segments))
        support = support[support > 0]
        yield VanishingPoint(point * (1, 1, 1 / radius), own, support, support.sum() / total)
        votes = votes * (agreement(point, slack=1.5) == 0)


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
