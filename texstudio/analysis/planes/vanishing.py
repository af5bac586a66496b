"""Finds the vanishing points at which line segments meet, by RANSAC."""

from collections.abc import Iterator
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
_TILTS = np.linspace(-0.4, 0.4, 41)
"""Changes of scale over the radius of the hole."""
_CLEAR_EVENNESS = 0.15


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


def tilt_from_spacing(parallel: VanishingPoint, centre: Points, radius: float) -> Floats:
    """Return the tilt that spaces parallel lines most evenly, or zero if they are as even flat.

    Planks that run across the view meet nowhere, but they close up towards the horizon.
    """
    normal = parallel.point[1::-1] * (1, -1) / np.hypot(*parallel.point[:2])
    distances = (parallel.segments.middles - centre) @ normal / radius
    evenness = []
    for tilt in _TILTS:
        places = distances / np.maximum(1 + tilt * distances, 0.1)
        lines = np.histogram(places, 512, (-4, 4), weights=parallel.votes)[0]
        evenness.append(np.abs(np.fft.rfft(lines, 2048))[32:].max() / parallel.votes.sum())
    is_clear = max(evenness) > evenness[len(_TILTS) // 2] + _CLEAR_EVENNESS
    return normal * _TILTS[np.argmax(evenness)] / radius * is_clear
