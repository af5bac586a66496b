"""A picture's features at each scale, and the shifts that suit its hole."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from texstudio.methods.contours.curves import as_curve
from texstudio.methods.contours.finding import Contour, find_contours, outside_patterns
from texstudio.methods.contract import FillProblem, Problem, Progress, Working
from texstudio.numerics.arrays import Array, Floats, Mask
from texstudio.numerics.colour import some_colours
from texstudio.numerics.features import Features, halve_features
from texstudio.numerics.pyramids import box_sum, double, halve_all, halve_any, halve_bytes
from texstudio.numerics.regions import bounding_box, dilate, grow_box, thickness
from texstudio.numerics.shifts import Shifts, best_shifts, jittered, lands_on

_SHIFT_COUNT = 8
_GOOD_SHIFT = 2.2
_RING_SHARE = 0.14
_LARGEST_SURVEY = 420**2
_SMALLEST_SURVEY = 48
_COVER = 0.3
_FAMILIAR_SHARE = 0.3
"""Colours and grain within this share of the hole's thickness count as its surroundings."""
_THINNEST_TO_HIDE_AN_OBJECT = 16
_MOST_NOVELTY = 30


@dataclass(frozen=True)
class Octave:
    features: Array
    known: Mask
    source: Mask
    hole: Mask

    def halved(self) -> "Octave":
        known = halve_all(self.known)
        return Octave(
            halve_features(self.features, known),
            known,
            halve_all(self.source),
            halve_any(self.hole),
        )


class FeaturePyramid:
    """The features at each octave, indexed from 0 for the finest. Each is made on first use."""

    def __init__(self, coding: Features, finest: Octave, mean: Floats) -> None:
        self._coding, self._mean = coding, mean
        self._scales = [finest]
        # Previews show the mean of whatever the three colour axes do not span.
        self._rest = mean - coding.colours(mean @ coding.matrix + coding.centre)

    @classmethod
    def build(cls, problem: Problem, known: Mask, hole: Mask) -> Working[Self]:
        yield Progress(phase="analysing the picture")
        coding = Features.fit(problem.pixels, problem.source)
        bands = []
        for band in coding.encode(problem.pixels, known):
            bands.append(band)
            yield Progress()
        mean = some_colours(problem.pixels, problem.source, 1024).mean(axis=0)
        return cls(coding, Octave(np.concatenate(bands), known, problem.source, hole), mean)

    def redrawn(self, problem: FillProblem) -> "FeaturePyramid":
        """Return the pyramid of ``problem``, which is this picture with part of its hole drawn."""
        features = self[0].features.copy()
        box = grow_box(bounding_box(self[0].hole), 8, problem.hole.shape)
        encoded = np.concatenate(list(self._coding.encode(problem.pixels[box], problem.known[box])))
        np.copyto(features[box], encoded, where=self[0].hole[box][..., None])
        finest = Octave(features, problem.known, problem.source, problem.hole)
        return FeaturePyramid(self._coding, finest, self._mean)

    def __getitem__(self, octave: int) -> Octave:
        while octave >= len(self._scales):
            self._scales.append(self._scales[-1].halved())
        return self._scales[octave]

    def preview(self, features: Array) -> Floats:
        return self._coding.colours(features) + self._rest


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
    contours: Sequence[Contour] = ()
    """The edges that cross the hole, other than the lines of a repeating pattern."""

    @classmethod
    def take(cls, problem: FillProblem) -> Working["Survey"]:
        pyramid = yield from FeaturePyramid.build(problem, problem.known, problem.hole)
        survey = yield from cls._of_shifts(problem, pyramid)
        if any(problem.periods):
            return survey
        yield Progress(phase="finding edges")
        colours, costs = pyramid[0].features, survey.shifts.costs
        found = find_contours(colours, problem.known, problem.hole, survey.thickness)
        good = as_curve(survey.offsets(0)[costs <= _GOOD_SHIFT * costs[:1]])
        return replace(
            survey,
            contours=outside_patterns(found, colours, problem.source, good),
        )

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
        toll = None
        if thick >= _THINNEST_TO_HIDE_AN_OBJECT:
            toll = novelty(scale, max(width, int(_FAMILIAR_SHARE * thick) >> octave))
        periods = problem.periods[0] / 2**octave, problem.periods[1] / 2**octave
        shifts = best_shifts(
            **vars(scale), width=width, cover=_COVER, count=_SHIFT_COUNT, toll=toll, periods=periods
        )
        disorder = 1.0
        if shifts.costs.size:
            ring = scale.features[dilate(scale.hole, width) & scale.known]
            disorder = float(shifts.costs[0] / (2 * ring.var(axis=0).sum() + 1))
        return cls(pyramid, thick, octave, shifts, disorder)

    def guess(self, octave: int, rng: np.random.Generator) -> tuple[Array, Mask]:
        """Return the features with the hole copied by the best shifts, and a mask of those set.

        This carries lines and lattices across a hole, which patches alone would bend. Each pixel
        comes from one shift, since a mean of several would be matched by flat patches.
        """
        scale = self.pyramid[min(octave, self.octave)]
        features, filled = scale.features.copy(), scale.known.copy()
        points = np.argwhere(scale.hole)
        order = np.argsort(jittered(self.shifts.costs, rng))
        for offset in self.offsets(min(octave, self.octave))[order]:
            usable = lands_on(scale.source, points + offset)
            found, points = points[usable], points[~usable]
            features[*found.T], filled[*found.T] = scale.features[*(found + offset).T], True
        for _ in range(self.octave, octave):
            features, filled = halve_bytes(features), halve_all(filled)
        return features, filled

    def offsets(self, octave: int) -> Array:
        return np.rint(self.shifts.offsets * 2.0 ** (self.octave - octave)).astype(np.int64)


def novelty(scale: Octave, reach: int) -> Floats:
    """Score how much each pixel differs from all within ``reach`` of the hole; 0 if it is alike.

    Without this, the ring often matches best round another object, which is then copied in.
    """
    small = scale.halved()
    near = dilate(small.hole, reach // 2 + 2) & small.known
    if near.sum() < 64:
        return np.zeros(scale.hole.shape, np.float32)
    values = small.features.astype(np.float32) - 128
    samples = some_colours(values, near, min(256, int(near.sum()) // 4))
    flat = values.reshape(-1, 4)
    distances = (np.square(samples).sum(axis=1)[:, None] - 2 * samples @ flat.T).min(axis=0)
    distances = (distances + np.square(flat).sum(axis=1)).reshape(near.shape)
    usual = np.quantile(distances[near], 0.95) + 4
    novel = (distances / usual - 1).clip(0, _MOST_NOVELTY).astype(np.float32) * small.known
    return double(box_sum(novel, 1) / 9, scale.hole.shape)
