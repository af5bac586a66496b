"""Finds the one or two planes round a hole.

Vanishing points suggest tilts, as in Huang, Kang, Ahuja and Kopf. A tilt is believed only if the
picture round the hole repeats better under it than it does flat.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import combinations, islice
from typing import Self

import numpy as np

from texstudio.analysis.planes.segments import repeats, straight_edges
from texstudio.analysis.planes.tilts import Ring, straightening
from texstudio.analysis.planes.vanishing import (
    LineSegments,
    VanishingPoint,
    crease_between,
    vanishing_points,
)
from texstudio.numerics.arrays import Floats, Mask, Points
from texstudio.numerics.perspective.homography import DEEPEST, EVERYWHERE, Plane, affine, project
from texstudio.numerics.pyramids import box_sum, halve, halve_all, halve_any
from texstudio.numerics.regions import (
    bounding_box,
    box_shape,
    dilate,
    erode,
    grow_box,
    half_plane,
)

_SMALLEST_VIEW = 16
_RADIUS_PER_SIDE = 1 / 2.3
"""A hole's radius over the side of its box. A painted hole does not reach all round the box."""
_LEAST_RADIUS = 60
"""A smaller hole is searched as if it had this radius, since its pattern may be far larger."""
_LARGEST_VIEW = 300**2
_SMALLEST_RIM = 100
_GREY_LEVEL = 1 / 255
_LEAST_TILT = 0.02
"""The change of scale over the hole's radius below which a surface counts as flat."""
_MAX_TILTS = 3
_LEAST_SINE = 0.2
"""Two vanishing points in nearly one direction do not fix a horizon."""
_GAIN = 0.9
"""A tilt must cut the mismatch of the flat picture to this share."""
_GAIN_ON_WEAK_EVIDENCE = 0.8
"""Few lines or none are weak evidence: the grain of flat wood converges too."""
_DECISIVE_GAIN = 0.7
"""A tilt that does this well ends the search."""
_GAIN_AMID_LINES = 1.05
_MOSTLY_LINES = 0.7
"""Where this share of all edges meet at vanishing points, a tilt need only do no harm."""
_FLAT: Floats = np.zeros(2)


def find_planes(pixels: Floats, known: Mask, hole: Mask) -> list[Plane]:
    """Return no plane for a flat or unstructured picture, and two if a crease crosses the hole."""
    box = bounding_box(hole)
    radius = max(_RADIUS_PER_SIDE * np.sqrt(np.prod(box_shape(box))), _LEAST_RADIUS)
    box = grow_box(box, int(2 * radius), hole.shape)
    octaves = max(int(np.ceil(np.log2(np.prod(box_shape(box)) / _LARGEST_VIEW) / 2)), 0)
    step = 2 ** max(octaves - 2, 0)  # Skipping pixels bounds the cost of a huge hole.
    known, hole = (each[box][::step, ::step] for each in (known, hole))
    image = reduce(np.add, np.moveaxis(pixels[box][::step, ::step], 2, 0))
    for _ in range(min(octaves, 2)):
        image, known, hole = halve(image), halve_all(known), halve_any(hole)
    if min(hole.shape) < _SMALLEST_VIEW or not _has_detail(image / pixels.shape[2], known):
        return []
    enlarge = affine(2**octaves, np.add((box[0].start, box[1].start), (2**octaves - step) / 2))
    shrink = np.linalg.inv(enlarge)
    around = _Surroundings(image, known, hole, np.argwhere(hole).mean(axis=0), radius / 2**octaves)
    return [
        Plane(matrix @ shrink, project(enlarge, corners), side @ shrink, mismatch)
        for matrix, corners, side, mismatch in around.planes()
    ]


def _has_detail(image: Floats, known: Mask) -> bool:
    """Whether the picture has any fine detail. A smooth gradient has none, and fits any tilt."""
    detail = np.abs(image - box_sum(image, 1) / 9)
    return bool((detail[erode(known, 1)] > _GREY_LEVEL).any())


@dataclass(frozen=True)
class _Surroundings:
    """A small grey picture of the hole and what lies round it, or of one side of a crease."""

    image: Floats
    known: Mask
    hole: Mask
    centre: Points
    radius: float

    def planes(self) -> list[Plane]:
        crease = crease_between(self._edges, self._outline + self.centre)
        if crease is not None and (pair := self._pair(crease)):
            return pair
        fit = self._best_tilt()
        return [self._plane(*fit, EVERYWHERE)] if fit and fit[0].any() else []

    def _pair(self, crease: Floats) -> list[Plane]:
        """Return the plane on each side of ``crease``, if both have one and they clearly differ."""
        first, second = self._half(crease), self._half(-crease)
        if not ((one := first._best_tilt()) and (other := second._best_tilt())):
            return []
        difference, *sizes = np.linalg.norm([one[0] - other[0], one[0], other[0]], axis=1)
        if difference <= max(sizes) / 2:
            return []
        return [first._plane(*one, crease), second._plane(*other, -crease)]

    def _half(self, side: Floats) -> Self:
        part = half_plane(side, self.hole.shape)
        return replace(self, known=self.known & part, hole=self.hole & part)

    @cached_property
    def _edges(self) -> list[VanishingPoint]:
        return self._meeting_points(straight_edges(self.image, self.known))

    @cached_property
    def _rows(self) -> list[VanishingPoint]:
        return self._meeting_points(repeats(self.image, self.known, 2 * self.radius))

    def _meeting_points(self, segments: LineSegments) -> list[VanishingPoint]:
        return list(islice(vanishing_points(segments, self.centre, self.radius), 3))

    def _differ(self, first: Floats, second: Floats) -> bool:
        return np.hypot(*(first - second)) * self.radius > _LEAST_TILT

    def _holds_hole(self, tilt: Floats) -> bool:
        nearness = 1 + self._outline @ tilt
        return nearness.min() > nearness.max() / DEEPEST

    @cached_property
    def _outline(self) -> Points:
        return np.argwhere(dilate(self.hole, 1) & ~erode(self.hole, 1)) - self.centre

    def _best_tilt(self) -> tuple[Floats, float] | None:
        """Try the tilts that the vanishing points suggest, and return the best with its mismatch.

        Parallel lines give a tilt of zero. None means that no plane was recognised.
        """
        if (dilate(self.hole, 4) & self.known).sum() < _SMALLEST_RIM:
            return None
        edges, tilts = self._edges, _tilts_between(self._edges)
        is_mostly_lines = sum(each.share for each in edges) > _MOSTLY_LINES
        if is_mostly_lines and tilts:
            gain = _GAIN_AMID_LINES
        else:
            tilts += _tilts_between(edges[:1] + self._rows)
            gain = _GAIN if (edges and tilts) or is_mostly_lines else _GAIN_ON_WEAK_EVIDENCE
        # One vanishing point alone suggests the gentlest tilt whose horizon passes through it.
        tilts[1:1] = [-p[2] * p[:2] / (p[:2] @ p[:2]) for p, *_ in edges[:1]]
        if tilts and not any(self._differ(tilt, _FLAT) for tilt in tilts):
            return _FLAT, 1.0
        starts = [_FLAT]
        for tilt in filter(self._holds_hole, tilts):
            if all(self._differ(tilt, other) for other in starts):
                starts.append(tilt)
        if len(starts) == 1:
            return None
        ring = Ring(self.image, self.known, self.hole, self.centre, self.radius)
        best, baseline = None, min(ring.fit(_FLAT)[1], 1.0)
        least = baseline * gain
        for tilt, cost in map(ring.fit, starts[1 : 1 + _MAX_TILTS]):
            if cost < least and self._differ(tilt, _FLAT) and self._holds_hole(tilt):
                best, least = (tilt, cost), cost
            if least < _DECISIVE_GAIN * baseline:
                break
        return best

    def _plane(self, tilt: Floats, mismatch: float, side: Floats) -> Plane:
        """Outline the hole with sides that run to the plane's vanishing points."""
        matrix = straightening(tilt, self.centre)
        # Rows of repeats run along diagonals too, which would draw a sliver.
        points, sine = self._edges, _LEAST_SINE
        if not _tilts_between(points):
            points, sine = points[:1] + self._rows, 0.8
        first, *others = (p[:2] / np.hypot(*p[:2]) for p, *_ in points)
        across = [each for each in others if abs(np.linalg.det([first, each])) > sine]
        axes = np.array([first, across[0] if across else first[::-1] * (1, -1)])
        inside = project(matrix, self._outline + self.centre) @ np.linalg.inv(axes)
        low, middle, high = np.quantile(inside, (0.05, 0.5, 0.95), axis=0)
        corners = np.array([low, (low[0], high[1]), high, (high[0], low[1])]) @ axes
        for _ in range(10):
            if (corners @ tilt).max() > 0.6:  # That corner would be behind the camera, or nearly.
                corners += 0.2 * (middle @ axes - corners)
        return Plane(matrix, project(np.linalg.inv(matrix), corners), side, mismatch)


def _tilts_between(points: Sequence[VanishingPoint]) -> list[Floats]:
    """Return the tilt whose horizon runs through each pair of vanishing points."""
    tilts = []
    for first, second in combinations([each.point for each in points], 2):
        horizon = np.cross(first, second)
        if abs(horizon[2]) > _LEAST_SINE * np.hypot(*first[:2]) * np.hypot(*second[:2]):
            tilts.append(horizon[:2] / horizon[2])
    return tilts
