"""Measures a hole before it is filled: its best shifts, its contours, and objects near it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from texstudio.analysis.contours.curves import Curve, as_curve
from texstudio.analysis.contours.finding import find_contours, outside_patterns
from texstudio.analysis.features import FeaturePyramid, Octave
from texstudio.numerics.arrays import Array, Floats, Ints, Mask
from texstudio.numerics.colour import distances_to_nearest, some_colours
from texstudio.numerics.pixelwise import squared_norms
from texstudio.numerics.pyramids import box_sum, double, halve_all, halve_bytes
from texstudio.numerics.regions import dilate, patch_corners, thickness
from texstudio.numerics.shifts import Shifts, best_shifts, jittered, lands_on
from texstudio.records.problems import FillProblem
from texstudio.records.progress import Progress, Working

_SHIFT_COUNT = 8
_GOOD_SHIFT = 2.2
"""A shift within this factor of the best one's cost may belong to a pattern."""
_RING_SHARE = 0.14
_LARGEST_SURVEY = 420**2
_SMALLEST_SURVEY = 48
_COVER = 0.3
_FAMILIAR_SHARE = 0.3
"""Colours and grain within this share of the hole's thickness count as its surroundings."""
_MIN_THICKNESS_FOR_COPY_PENALTY = 16
_MIN_THICKNESS_FOR_OBJECT_PENALTY = 40
"""A thinner hole cuts through objects, and needs their patches to mend them."""
_OBJECT_NOVELTY = 8
_NOVELTY_COST = 0.15
_RARE = 0.05
_MOST_NOVELTY = 30
_SMALLEST_PATCH = 4
_LEAST_USABLE_SHARE = 0.1


@dataclass(frozen=True)
class Survey:
    """The measurements of a hole that exemplar, graft and auto share, taken before filling."""

    pyramid: FeaturePyramid
    thickness: int
    octave: int
    shifts: Shifts
    """The shifts that best match the ring round the hole, in pixels of ``octave``."""
    disorder: float
    """The best shift's relative error: 0 for an exact repeat, about 1 for unrelated pixels."""
    novelty: Floats
    """How unlike the hole's surroundings each pixel of ``octave`` is, where that matters."""
    contours: Sequence[Curve] = ()
    """The edges that cross the hole, other than the lines of a repeating pattern."""

    @classmethod
    def take(
        cls, problem: FillProblem, contours: Sequence[Curve] | None = None
    ) -> Working["Survey"]:
        """Measure the hole, and look for its ``contours`` unless they are given."""
        pyramid = yield from FeaturePyramid.build(problem, problem.known, problem.hole)
        survey = yield from cls._of_shifts(problem, pyramid)
        if contours is not None or any(problem.periods):
            return replace(survey, contours=contours or ())
        yield Progress(phase="finding edges")
        colours, costs = pyramid[0].features, survey.shifts.costs
        found = find_contours(colours, problem.known, problem.hole, survey.thickness)
        good = as_curve(survey.offsets(0)[costs <= _GOOD_SHIFT * costs[:1]])
        kept = outside_patterns(found, colours, problem.source, good)
        return replace(survey, contours=[each.curve for each in kept])

    def of_rest(self, rest: FillProblem) -> Working["Survey"]:
        """Survey what is left of the hole once its edges are drawn."""
        return (yield from self._of_shifts(rest, self.pyramid.redrawn(rest)))

    @classmethod
    def _of_shifts(cls, problem: FillProblem, pyramid: FeaturePyramid) -> Working[Self]:
        octave = int(min(problem.hole.shape) >= 2 * _SMALLEST_SURVEY)
        while pyramid[octave].hole.size > _LARGEST_SURVEY:
            octave += 1
            yield Progress()
        scale, thick = pyramid[octave], thickness(problem.hole)
        width = max(3, int(_RING_SHARE * thick) >> octave)
        copy_penalty = None
        if thick >= _MIN_THICKNESS_FOR_COPY_PENALTY:
            copy_penalty = novelty(scale, max(width, int(_FAMILIAR_SHARE * thick) >> octave))
        periods = problem.periods[0] / 2**octave, problem.periods[1] / 2**octave
        shifts = best_shifts(
            **vars(scale),
            width=width,
            cover=_COVER,
            count=_SHIFT_COUNT,
            copy_penalty=copy_penalty,
            periods=periods,
        )
        disorder = 1.0
        if shifts.costs.size:
            ring = scale.features[dilate(scale.hole, width) & scale.known]
            disorder = float(shifts.costs[0] / (2 * ring.var(axis=0).sum() + 1))
        if copy_penalty is None or thick < _MIN_THICKNESS_FOR_OBJECT_PENALTY:
            copy_penalty = np.zeros(scale.hole.shape, np.float32)
        return cls(pyramid, thick, octave, shifts, disorder, copy_penalty)

    def guess(self, octave: int, rng: np.random.Generator) -> tuple[Array, Mask]:
        """Return the features with the hole copied by the best shifts, and a mask of those set.

        This carries lines and lattices across a hole, which patches alone would bend. Each pixel
        comes from one shift, since a mean of several would be matched by flat patches.
        """
        scale = self.pyramid[min(octave, self.octave)]
        features, filled = scale.features.copy(), scale.known.copy()
        points = np.argwhere(scale.hole)
        objects = (
            self._novelty_at(min(octave, self.octave), *map(np.arange, filled.shape))
            > _OBJECT_NOVELTY
        )
        source = scale.source & ~dilate(objects, 2)
        order = np.argsort(jittered(self.shifts.costs, rng))
        for offset in self.offsets(min(octave, self.octave))[order]:
            usable = lands_on(source, points + offset)
            found, points = points[usable], points[~usable]
            features[*found.T], filled[*found.T] = scale.features[*(found + offset).T], True
        for _ in range(self.octave, octave):
            features, filled = halve_bytes(features), halve_all(filled)
        return features, filled

    def novelty_costs(self, octave: int, side: int, shape: tuple[int, ...]) -> Floats:
        """Return a factor on the cost of the patches that start in each 4×4 cell of the source."""
        centres = (4 * np.arange(count) + 2 + side // 2 for count in shape)
        return 1 + _NOVELTY_COST * box_sum(self._novelty_at(octave, *centres), 1) / 9

    def _novelty_at(self, octave: int, rows: Ints, columns: Ints) -> Floats:
        down, across = ((each << octave) >> self.octave for each in (rows, columns))
        return self.novelty.take(down, 0, mode="clip").take(across, 1, mode="clip")

    def offsets(self, octave: int) -> Array:
        return np.rint(self.shifts.offsets * 2.0 ** (self.octave - octave)).astype(np.int64)


def fitting_patch(source: Mask, wanted: int) -> int | None:
    """The largest patch side, up to ``wanted``, that fits in enough of the source, or None."""
    for side in (*range(wanted, _SMALLEST_PATCH, -4), _SMALLEST_PATCH):
        fitting = np.count_nonzero(patch_corners(source, side))
        if fitting >= _LEAST_USABLE_SHARE * np.count_nonzero(source):
            return side
    return None


def novelty(scale: Octave, reach: int) -> Floats:
    """Score how much each pixel differs from those within ``reach`` of the hole; 0 if it is alike.

    Without this, the ring often matches best round another object, which is then copied in.
    """
    small = scale.halved()
    near = dilate(small.hole, reach // 2 + 2) & small.known
    if near.sum() < 64:
        return np.zeros(scale.hole.shape, np.float32)
    values = small.features.astype(np.float32) - 128
    samples = some_colours(values, near, min(160, int(near.sum()) // 4))
    # A colour that few samples share belongs to an object, unless it reaches the hole's rim.
    apart = np.sort(squared_norms(samples[:, None] - samples))[:, int(_RARE * len(samples))]
    rim = some_colours(values, dilate(small.hole, 1) & small.known, 128)
    samples = np.concatenate([samples[apart <= 4 * np.quantile(apart, 0.75) + 4], rim])
    distances = distances_to_nearest(values.reshape(-1, 4), samples).reshape(near.shape)
    usual = 3 * np.quantile(distances[near], 0.75) + 4
    novel = (distances / usual - 1).clip(0, _MOST_NOVELTY).astype(np.float32) * small.known
    return double(box_sum(novel, 1) / 9, scale.hole.shape)
