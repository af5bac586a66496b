"""Measures a hole before it is filled: the shifts that best match its rim, and its contours."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from texstudio.analysis.contours.curves import Curve, as_curve
from texstudio.analysis.contours.finding import find_contours, outside_patterns
from texstudio.analysis.features import FeaturePyramid
from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Array, Box, Floats, Mask
from texstudio.numerics.pixelwise import squared_norms
from texstudio.numerics.pyramids import box_sum, smooth_fill
from texstudio.numerics.regions import cut_out, dilate, patch_corners, shift_box, thickness
from texstudio.numerics.shifts import Shifts, best_shifts, jittered
from texstudio.records.problems import FillProblem
from texstudio.records.progress import Progress, Working

_SHIFT_COUNT = 8
_GOOD_SHIFT = 2.2
"""A shift within this factor of the best one's cost may belong to a pattern."""
_RING_SHARE = 0.14
_LARGEST_SURVEY = 420**2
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
    """The measurements of a hole that the plan, the patches and the graft share."""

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
        if contours is not None or any(problem.periods):
            return survey
        yield Progress(phase="finding edges")
        colours = pyramid[0].features
        found = find_contours(colours, problem.known, problem.hole, thick)
        good = as_curve(survey.offsets(0)[shifts.costs <= _GOOD_SHIFT * shifts.costs[:1]])
        kept = outside_patterns(found, colours, problem.source, good)
        return replace(survey, contours=[each.curve for each in kept])

    def guess(self, octave: int, box: Box, rng: np.random.Generator) -> Array:
        """Return the features of ``box``: detail copied by the best shifts, on the rim's colours.

        Shifts carry lines and lattices across a hole, which patches alone would bend. But what
        they bring in is often of another colour or grain, so the broad shapes are interpolated.
        """
        scale = self.pyramid[octave]
        copied, known = cut_out(scale.features, box).astype(np.float32), cut_out(scale.known, box)
        membrane, filled = smooth_fill(copied, known), known.copy()
        for copy, usable in self._copies(octave, box, membrane, rng):
            # Each pixel comes from one shift: a mean of several would be matched by flat patches.
            np.copyto(copied, copy, where=(usable & ~filled)[..., None])
            filled |= usable
        copied = np.where(filled[..., None], copied, membrane)
        broad = cv2.GaussianBlur(membrane - copied, None, _BROAD * self.thickness / 2**octave)
        return (copied + broad * ~known[..., None]).round().clip(0, 255)

    def _copies(
        self, octave: int, box: Box, membrane: Floats, rng: np.random.Generator
    ) -> list[tuple[Floats, Mask]]:
        """Return ``box`` under each shift, best first, with the pixels that are fit to copy.

        Every shift brings a pattern to the same place, but an object to a different one.
        """
        scale, order = self.pyramid[octave], np.argsort(jittered(self.shifts.costs, rng))
        places = [shift_box(box, *offset) for offset in self.offsets(octave)[order].tolist()]
        sources = [cut_out(scale.source, place) for place in places]
        copies = [
            np.where(source[..., None], cut_out(scale.features, place), membrane)
            for source, place in zip(sources, places, strict=True)
        ]
        median, fit = np.median([membrane, *copies], axis=0), []
        for copy, source in zip(copies, sources, strict=True):
            distance = box_sum(squared_norms(copy - median) + 4, 1)
            usual = np.median(distance[source]) if source.any() else 0
            fit.append((copy, source & ~dilate(distance > _OUTLIER * usual, 1)))
        return fit

    def offsets(self, octave: int) -> Array:
        return np.rint(self.shifts.offsets * 2.0 ** (self.octave - octave)).astype(np.int64)


def fitting_patch(source: Mask, wanted: int) -> int | None:
    """The largest patch side, up to ``wanted``, that fits in enough of the source, or None."""
    for side in (*range(wanted, _SMALLEST_PATCH, -4), _SMALLEST_PATCH):
        fitting = np.count_nonzero(patch_corners(source, side))
        if fitting >= _LEAST_USABLE_SHARE * np.count_nonzero(source):
            return side
    return None
