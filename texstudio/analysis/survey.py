"""Measures a hole before it is filled: the shifts that best match its rim, and its contours."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from texstudio.analysis.contours.curves import Curve, as_curve
from texstudio.analysis.contours.finding import find_contours, outside_patterns
from texstudio.analysis.features import FeaturePyramid
from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Array, Box, Mask
from texstudio.numerics.pixelwise import squared_norms
from texstudio.numerics.pyramids import box_sum, smooth_fill
from texstudio.numerics.regions import cut_out, dilate, patch_corners, shift_box, thickness
from texstudio.numerics.shifts import Shifts, best_shifts, jittered
from texstudio.records.problems import FillProblem
from texstudio.records.progress import Progress, Working

_THINNEST_FOR_CONTOURS = 20
_SHIFT_COUNT = 8
_GOOD_SHIFT = 2.2
"""A shift within this factor of the best one's cost may belong to a pattern."""
_RING_SHARE = 0.14
_LARGEST_SURVEY = 320**2
_SMALLEST_SURVEY = 48
_COVER = 0.3
_BROAD = 0.12
"""The blur that parts broad shapes from detail, as a share of the hole's thickness."""
_OUTLIER = 6
"""Where one copy is this many times further than usual from the others, it holds an object."""
_SMALLEST_PATCH = 4
_LEAST_USABLE_SHARE = 0.1


@dataclass(frozen=True)
class Survey:
    """The measurements of a hole that the plan and the patches share."""

    pyramid: FeaturePyramid
    thickness: int
    octave: int
    shifts: Shifts
    """The shifts that best match the ring round the hole, in pixels of ``octave``."""
    disorder: float
    """The best shift's relative error: 0 for an exact repeat, about 1 for unrelated pixels."""
    contours: Sequence[Curve]
    """The edges that cross the hole, other than the lines of a repeating pattern."""

    @classmethod
    def take(
        cls, problem: FillProblem, contours: Sequence[Curve] | None = None
    ) -> Working["Survey"]:
        """Measure the hole, and look for its ``contours`` unless they are given."""
        pyramid = yield from FeaturePyramid.build(problem, problem.known, problem.hole)
        octave = int(min(problem.hole.shape) >= 2 * _SMALLEST_SURVEY)
        while pyramid[octave].hole.size > _LARGEST_SURVEY:
            octave += 1
            yield Progress()
        scale, thick = pyramid[octave], thickness(problem.hole)
        width = max(3, int(_RING_SHARE * thick) >> octave)
        periods = problem.periods[0] / 2**octave, problem.periods[1] / 2**octave
        shifts = best_shifts(
            **vars(scale), width=width, cover=_COVER, count=_SHIFT_COUNT, periods=periods
        )
        disorder = 1.0
        if shifts.costs.size:
            ring = scale.features[dilate(scale.hole, width) & scale.known]
            disorder = float(shifts.costs[0] / (2 * ring.var(axis=0).sum() + 1))
        survey = cls(pyramid, thick, octave, shifts, disorder, contours or ())
        if contours is not None or any(problem.periods) or thick < _THINNEST_FOR_CONTOURS:
            return survey
        yield Progress(phase="finding edges")
        colours = pyramid[0].features
        found = find_contours(colours, problem.known, problem.hole, thick)
        kept = outside_patterns(found, colours, problem.source, as_curve(survey.good_offsets))
        return replace(survey, contours=[each.curve for each in kept])

    def guess(self, octave: int, box: Box, rng: np.random.Generator) -> Array:
        """Return the features of ``box``: detail copied by the best shifts, on the rim's colours.

        Shifts carry lines and lattices across a hole, which patches alone would bend. But what
        they bring in is often of another colour or grain, so the broad shapes are interpolated.
        """
        scale = self.pyramid[octave]
        known = cut_out(scale.known, box)
        membrane = smooth_fill(cut_out(scale.features, box).astype(np.float32), known)
        membrane = membrane.round().astype(np.uint8)
        order = np.argsort(jittered(self.shifts.costs, rng))
        places = [shift_box(box, *offset) for offset in self.offsets(octave)[order].tolist()]
        sources = [cut_out(scale.source, place) for place in places]
        copies = [
            cv2.copyTo(cut_out(scale.features, place), source.view(np.uint8), membrane.copy())
            for source, place in zip(sources, places, strict=True)
        ]
        good = copies[: len(self.good_offsets)]
        median, copied, empty = _median(good or [membrane]), membrane.copy(), ~known
        # Each pixel comes from one shift, since a mean of several would be matched by flat patches.
        for copy, source in zip(copies, sources, strict=True):
            if (source & empty).any():
                # Good shifts bring a pattern to the same place, but an object to a different one.
                distance = box_sum(squared_norms(np.subtract(copy, median, dtype="f4")) + 4, 1)
                is_object = distance > _OUTLIER * np.median(distance[source][::5])
                is_object &= len(good) > 2
                usable = source & empty & ~dilate(is_object, 1)
                copied, empty = cv2.copyTo(copy, usable.view(np.uint8), copied), empty & ~usable
        blur = _BROAD * self.thickness / 2**octave
        broad = cv2.GaussianBlur(np.subtract(membrane, copied, dtype="f4"), None, blur)
        return cv2.add(copied, broad, membrane, (~known).view(np.uint8), cv2.CV_8U)

    @property
    def good_offsets(self) -> Array:
        return self.offsets(0)[self.shifts.costs <= _GOOD_SHIFT * self.shifts.costs[:1]]

    def offsets(self, octave: int) -> Array:
        return np.rint(self.shifts.offsets * 2.0 ** (self.octave - octave)).astype(np.int64)


def _median(pictures: list[Array]) -> Array:
    """Sort by exchanges, which for a few pictures is many times faster than numpy's median."""
    for first, second in combinations(range(len(pictures)), 2):
        pair = pictures[first], pictures[second]
        pictures[first], pictures[second] = np.minimum(*pair), np.maximum(*pair)
    return pictures[len(pictures) // 2]


def fitting_patch(source: Mask, wanted: int) -> int | None:
    """The largest patch side, up to ``wanted``, that fits in enough of the source, or None."""
    for side in (*range(wanted, _SMALLEST_PATCH, -4), _SMALLEST_PATCH):
        fitting = np.count_nonzero(patch_corners(source, side))
        if fitting >= _LEAST_USABLE_SHARE * np.count_nonzero(source):
            return side
    return None
