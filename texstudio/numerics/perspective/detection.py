"""Finds the one or two planes round a hole.

Vanishing points suggest tilts, as in Huang, Kang, Ahuja and Kopf. A tilt is believed only if the
picture round the hole repeats better under it than it does flat.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, islice

import numpy as np

from texstudio.numerics.arrays import Floats, Ints, Mask, Points
from texstudio.numerics.perspective.homography import (
    DEEPEST,
    EVERYWHERE,
    Plane,
    affine,
    project,
    weights,
)
from texstudio.numerics.perspective.segments import repeats, straight_edges
from texstudio.numerics.perspective.tilts import Ring, straightening
from texstudio.numerics.perspective.vanishing import (
    Segments,
    VanishingPoint,
    dividing_line,
    vanishing_points,
)
from texstudio.numerics.pyramids import halve, halve_all, halve_any
from texstudio.numerics.regions import (
    bounding_box,
    box_shape,
    dilate,
    erode,
    grow_box,
    half_plane,
    patch_corners,
    some_points,
)

_THINNEST = 16
"""Patches carry lines across a thinner hole without any help."""
_RADIUS = 28
"""The picture is halved until the hole's radius is less than twice this."""
_SMALLEST_RIM = 100
_LEAST_TILT = 0.02
"""The change of scale over the hole's radius below which a surface counts as flat."""
_MAX_TILTS = 3
_LEAST_SINE = 0.2
"""Two vanishing points in nearly one direction do not fix a horizon."""
_GAIN = 0.9
"""A tilt must cut the mismatch of the flat picture to this share."""
_GAIN_AMID_LINES = 1.05
_MOSTLY_LINES = 0.7
"""Where this share of all edges meet at vanishing points, they are evidence enough."""
_FLAT: Floats = np.zeros(2)


def find_planes(pixels: Floats, known: Mask, hole: Mask) -> list[Plane]:
    """Return no plane for a flat or unstructured picture, and two if a crease crosses the hole."""
    box = bounding_box(hole)
    if not patch_corners(hole[box], _THINNEST).any():
        return []
    radius = max(np.sqrt(np.prod(box_shape(box))) / 2.3, _RADIUS)
    octaves = int(np.log2(radius / _RADIUS))
    box = grow_box(box, int(2 * radius), hole.shape)
    step = 2 ** max(octaves - 2, 0)  # Skipping pixels bounds the cost of a huge hole.
    known, hole = (each[box][::step, ::step] for each in (known, hole))
    image = np.einsum("ijc->ij", pixels[box][::step, ::step])
    for _ in range(min(octaves, 2)):
        image, known, hole = halve(image), halve_all(known), halve_any(hole)
    if min(hole.shape) < _THINNEST or (dilate(hole, 4) & known).sum() < _SMALLEST_RIM:
        return []
    corner = np.add((box[0].start, box[1].start), (2**octaves - step) / 2)
    enlarge = affine(2**octaves, corner)
    shrink = np.linalg.inv(enlarge)
    return [
        Plane(matrix @ shrink, project(enlarge, corners), 2**octaves * side @ shrink)
        for matrix, corners, side in _Surroundings(image, known, hole, radius / 2**octaves).planes()
    ]


@dataclass(frozen=True)
class _Surroundings:
    """A small grey picture of the hole and what lies round it."""

    image: Floats
    known: Mask
    hole: Mask
    radius: float

    def planes(self) -> list[Plane]:
        crease = dividing_line(self._edges, some_points(self.hole, 400))
        if crease is not None:
            first, second = self._tilt(crease), self._tilt(-crease)
            if self._differ(first, second, 2 * _LEAST_TILT):
                return [self._plane(first, crease), self._plane(second, -crease)]
        tilt = self._tilt(EVERYWHERE)
        return [self._plane(tilt, EVERYWHERE)] if tilt.any() else []

    @cached_property
    def _centre(self) -> Points:
        return np.argwhere(self.hole).mean(axis=0)

    @cached_property
    def _edges(self) -> list[VanishingPoint]:
        return self._meeting_points(straight_edges(self.image, self.known), 4)

    @cached_property
    def _rows(self) -> list[VanishingPoint]:
        return self._meeting_points(repeats(self.image, self.known, 2 * self.radius), 3)

    def _meeting_points(self, segments: Segments, count: int) -> list[VanishingPoint]:
        return list(islice(vanishing_points(segments, self._centre, self.radius), count))

    def _differ(self, first: Floats, second: Floats, least: float = _LEAST_TILT) -> bool:
        return np.hypot(*(first - second)) * self.radius > least

    def _tilt(self, side: Floats) -> Floats:
        """Choose the tilt of what lies on one side of a line. It is zero if that is flat."""
        edges = _points_on(side, self._edges)
        tilts = _tilts_between(edges[:3])
        trusted = len(self._edges) > 1 and sum(each.share for each in self._edges) > _MOSTLY_LINES
        if not (trusted and tilts):
            tilts += _tilts_between([*edges[:1], *_points_on(side, self._rows)])
        # One vanishing point alone suggests the gentlest tilt whose horizon passes through it.
        tilts[1:1] = [-point[2] * point[:2] / (point[:2] @ point[:2]) for point in edges[:1]]
        starts = [_FLAT]
        for tilt in filter(self._holds_hole, tilts):
            if all(self._differ(tilt, other) for other in starts):
                starts.append(tilt)
        if len(starts) == 1:
            return _FLAT
        part = half_plane(side, self.hole.shape)
        ring = Ring(self.image, self.known & part, self.hole & part, self._centre, self.radius)
        flat, best = ring.fit(_FLAT)[0], _FLAT
        least = flat * (_GAIN_AMID_LINES if trusted else _GAIN)
        for start in starts[1 : 1 + _MAX_TILTS]:
            cost, tilt = ring.fit(start)
            if cost < least and self._differ(tilt, _FLAT) and self._holds_hole(tilt):
                least, best = cost, tilt
            if least < flat * _GAIN**3:
                break
        return best

    def _holds_hole(self, tilt: Floats) -> bool:
        nearness = weights(straightening(tilt, self._centre), self._outline)
        return nearness.min() > nearness.max() / DEEPEST

    @cached_property
    def _outline(self) -> Ints:
        return np.argwhere(dilate(self.hole, 1) & ~erode(self.hole, 1))

    def _plane(self, tilt: Floats, side: Floats) -> Plane:
        """Outline the plane's part of the hole with sides that run to its vanishing points."""
        matrix = straightening(tilt, self._centre)
        points = _points_on(side, self._edges if len(self._edges) > 1 else self._edges + self._rows)
        first, *others = [each[:2] / np.hypot(*each[:2]) for each in points] or [np.array([0, 1])]
        across = [each for each in others if abs(np.linalg.det([first, each])) > _LEAST_SINE]
        axes = np.array([first, across[0] if across else first[::-1] * (1, -1)])
        inside = project(matrix, some_points(self.hole & half_plane(side, self.hole.shape), 400))
        low, middle, high = np.quantile(inside @ np.linalg.inv(axes), (0.02, 0.5, 0.98), axis=0)
        corners = np.array([low, (low[0], high[1]), high, (high[0], low[1])]) @ axes
        while (corners @ tilt).max() > 0.6:  # Such a corner would be behind the camera, or nearly.
            corners += 0.2 * (middle @ axes - corners)
        return Plane(matrix, project(np.linalg.inv(matrix), corners), side)


def _points_on(side: Floats, points: Sequence[VanishingPoint]) -> list[Floats]:
    return [each.point for each in points if each.share_beyond(side[:2], -side[2]) > 1 / 3]


def _tilts_between(points: Sequence[Floats]) -> list[Floats]:
    """Return the tilt whose horizon runs through each pair of vanishing points."""
    tilts = []
    for first, second in combinations(points, 2):
        horizon = np.cross(first, second)
        if abs(horizon[2]) > _LEAST_SINE * np.hypot(*first[:2]) * np.hypot(*second[:2]):
            tilts.append(horizon[:2] / horizon[2])
    return tilts
