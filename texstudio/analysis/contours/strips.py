"""Draws edges through a hole, by sliding the picture beside each edge along its curve.

A strip is the picture round an edge, straightened so that the edge runs down one column. Lengths
here are in columns, which lie further apart round a large hole so that the work stays bounded.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage

from texstudio.analysis.contours.curves import Curve, as_curve, as_points, normals, resample, sample
from texstudio.analysis.panels import HOLE, KNOWN, SOURCE, ranks_of
from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Array, Floats, Ints, Mask
from texstudio.numerics.perspective.warping import Resampler
from texstudio.numerics.pixelwise import squared_norms
from texstudio.records.problems import FillProblem
from texstudio.records.progress import Progress, Working

_ROW_SPACING = 2
_WIDEST = 28
_NARROWEST = 4
_PROFILE = 6
_FINE_SLACK = 3
_MOST_ROUGHNESS = 0.01
_MOST_STEP = 0.1
"""A column may vary this much along the curve, and between its ends, where white is 1."""
_AVERAGED_SHARE = 0.5
_PERIOD_SHARE = 0.7
_TREND_ROWS = 6
_DISTINCT = 8
"""Detail with this many times its column's usual energy is an object, and is not copied."""


def column_spacing(thickness: int) -> float:
    return max(1, thickness / 112)


@dataclass(frozen=True)
class Strip:
    curve: Curve
    spacing: float
    """The pixels between columns."""
    offsets: Ints
    """Each column's distance from the curve."""
    values: Floats
    ranks: Array
    """Whether each value lies in the ``HOLE``, is ``KNOWN`` or is ``SOURCE``. Otherwise 0."""

    @classmethod
    def along(cls, picture: Resampler, curve: Curve, spacing: float, slack: int) -> Self | None:
        """Cut the strip of the edge within ``slack`` of ``curve``, if any of the curve is known."""
        for reach in (slack, _FINE_SLACK) if slack else (_FINE_SLACK,):
            curve = cls._cut(picture, curve, spacing, reach + _PROFILE)._snapped(reach)
        strip = cls._cut(picture, curve, spacing, _WIDEST)
        return strip._narrowed() if strip.ranks[:, _WIDEST].max() >= KNOWN else None

    @classmethod
    def _cut(cls, picture: Resampler, curve: Curve, spacing: float, reach: int) -> Self:
        curve, offsets = resample(curve, _ROW_SPACING * spacing), np.arange(-reach, reach + 1)
        places = curve[:, None] + normals(curve)[:, None] * spacing * offsets
        return cls(curve, spacing, offsets, *picture.at(as_points(places)))

    def locate(self, points: Curve) -> tuple[Ints, Curve]:
        """Return the indices of the points that lie in the strip, and their places in it."""
        reach = np.abs(self.offsets).max() + _ROW_SPACING
        rows, distances = _nearest(self.curve / self.spacing, points / self.spacing, reach)
        near = np.flatnonzero(distances < reach - 0.5)
        rows, frames = rows[near], 1j * normals(self.curve).conj()
        for _ in range(2):  # The nearest row is approximate, so step along the tangent.
            steps = ((points[near] - self.curve[rows]) * frames[rows]).real / self.spacing
            steps = np.rint(steps / _ROW_SPACING).astype(np.intp).clip(-1, 1)
            rows = (rows + steps).clip(0, len(self.curve) - 1)
        relative = (points[near] - self.curve[rows]) * frames[rows]
        # On the outside of a corner, many points share one nearest row and fan out round it.
        along = (relative.real / (_ROW_SPACING * self.spacing)).clip(-0.6, 0.6)
        distances = np.abs(relative - along * _ROW_SPACING * self.spacing) / self.spacing
        across = np.copysign(distances, relative.imag)
        inside = (across >= self.offsets[0]) & (across <= self.offsets[-1])
        inside &= (rows + along > -0.5) & (rows + along < len(self.curve) - 0.5)
        return near[inside], (rows + along + 1j * (across - self.offsets[0]))[inside]

    def in_picture(self, places: Curve) -> Curve:
        rows = np.arange(len(self.curve))
        centre, normal = (
            np.interp(places.real, rows, z) for z in (self.curve, normals(self.curve))
        )
        return centre + normal * self.spacing * (places.imag + self.offsets[0])

    def _snapped(self, reach: int) -> Curve:
        """Move the curve sideways by up to ``reach``, to keep one place in the edge's profile.

        Otherwise the two ends of a roughly drawn guide would blend into a double edge.
        """
        known = self.ranks >= KNOWN
        rows = np.flatnonzero(known[:, _PROFILE - 2 : 2 - _PROFILE].min(axis=1))
        if not rows.size:
            return self.curve
        slopes = smooth_down(np.diff(self.values, axis=1), known[:, 1:] & known[:, :-1], 2)
        windows = sliding_window_view(slopes[rows], 2 * _PROFILE, axis=1)
        # The first guess at each row is its steepest place. Later ones match the mean profile.
        fits = np.square(windows[..., _PROFILE - 1 : _PROFILE + 1].sum(axis=3)).sum(axis=2)
        nearness = 1 - 0.3 * np.square(np.linspace(-1, 1, 2 * reach + 1))
        for _ in range(3):
            best = (fits * nearness)[:, 1:-1].argmax(axis=1) + 1
            fits = np.einsum("rmcp,cp->rm", windows, windows[np.arange(len(rows)), best].mean(0))
        before, here, after = np.take_along_axis(fits, best[:, None] + [-1, 0, 1], 1).T
        crest = (0.5 * (after - before) / np.maximum(2 * here - before - after, 1e-9)).clip(-1, 1)
        found = best - reach + crest
        moves = np.interp(
            np.arange(len(known)), rows, ndimage.median_filter(found, 5, mode="nearest")
        )
        moves = ndimage.gaussian_filter1d(moves, 2, mode="nearest")
        return self.curve + normals(self.curve) * self.spacing * moves

    def _narrowed(self) -> Self:
        """Keep the columns round the curve that change little along it, and whose ends agree."""
        known, gap = self.ranks >= KNOWN, self.ranks == HOLE
        trend = smooth_down(self.values, known, 4)
        bridged, steps = bridge(trend, known)
        step = steps.sum(axis=0, where=gap) / gap.sum(axis=0).clip(1)
        # A column with only one end is trusted only if the curve itself has only one.
        step = np.nan_to_num(step, nan=0 if np.isnan(step[_WIDEST]) else 1)
        variance = np.square(size(self.values - trend)).sum(axis=0, where=known) / known.sum(
            axis=0
        ).clip(1)
        # Where the profile is steep, a slight misplacement of the curve explains some change.
        slope = ndimage.maximum_filter1d(size(np.gradient(bridged.mean(axis=0), axis=0)), 5)
        changes = (np.sqrt(variance) > _MOST_ROUGHNESS + 0.5 * slope) | (
            step > _MOST_STEP + 1.5 * slope
        )
        unfit = (changes & (np.abs(self.offsets) > _NARROWEST)) | ~known.any(axis=0)
        stops = np.r_[-1, np.flatnonzero(unfit), len(unfit)]
        kept = slice(stops[stops < _WIDEST].max() + 1, stops[stops > _WIDEST].min())
        return replace(
            self, offsets=self.offsets[kept], values=self.values[:, kept], ranks=self.ranks[:, kept]
        )


def _nearest(curve: Curve, points: Curve, reach: int) -> tuple[Ints, Floats]:
    """Return the index of each point's nearest on ``curve``, and how far it is, to a pixel."""
    corner = complex(curve.real.min(), curve.imag.min()) - (reach + 0.5) * (1 + 1j)
    cells, marks = (np.floor(as_points(each - corner)).astype(np.intp) for each in (points, curve))
    indices = np.full(marks.max(axis=0) + reach + 1, -1)
    indices[*marks.T] = np.arange(len(curve))
    distances, labels = cv2.distanceTransformWithLabels(
        (indices < 0).view(np.uint8), cv2.DIST_L2, 5, labelType=cv2.DIST_LABEL_PIXEL
    )
    cells = cells.clip(0, np.subtract(indices.shape, 1))  # The border is out of the strip's reach.
    return indices[indices >= 0][labels[*cells.T] - 1], distances[*cells.T]


def smooth_down(values: Floats, known: Mask, reach: int) -> Floats:
    sums = _with_weights(values, known)
    for _ in range(2):
        sums = ndimage.uniform_filter1d(sums, 2 * reach + 1, axis=0, mode="constant")
    return sums[..., :-1] / np.maximum(sums[..., -1:], 1e-4)


def bridge(values: Floats, known: Mask) -> tuple[Floats, Floats]:
    """Interpolate linearly over each gap. Also return how far its ends differ: NaN if it has one.

    The deeper a point lies in a gap, the more of each end is averaged, so noise leaves no streaks.
    """
    length = len(known)
    index = np.arange(length)[:, None]
    rows, columns = np.nonzero(~known)
    before = np.maximum.accumulate(np.where(known, index, -9 * length))[~known]
    after = np.minimum.accumulate(np.where(known, index, 9 * length)[::-1])[::-1][~known]
    sums = np.pad(_with_weights(values, known).cumsum(axis=0), ((1, 0), (0, 0), (0, 0)))
    ends, shares = [], []
    for end in (before, after):
        depth = np.abs(end - rows)
        reach = (_AVERAGED_SHARE * depth).astype(int)
        start, stop = np.clip([end - reach, end + reach + 1], 0, length)
        total = sums[stop, columns] - sums[start, columns]
        ends.append(total[:, :-1] / np.maximum(total[:, -1:], 1))
        shares.append((total[:, -1:] > 0) / depth[:, None])
    bridged, steps = values.copy(), np.zeros(known.shape, np.float32)
    bridged[~known] = (shares[0] * ends[0] + shares[1] * ends[1]) / (sum(shares) + 1e-12)
    steps[~known] = np.where((before >= 0) & (after < length), size(ends[0] - ends[1]), np.nan)
    return bridged, steps


def shifts_to(usable: Mask, known: Mask) -> Ints:
    """Return the rows from each place to a usable one, or 0 if there is none.

    Shifts are whole multiples of one period where they can be, so that pieces are copied whole.
    """
    runs = np.diff(np.flatnonzero(np.diff(np.r_[False, known.mean(axis=1) > 0.7, False])))[::2]
    period = max(int(_PERIOD_SHARE * runs.max(initial=0)), 4)
    shifts = np.zeros(usable.shape, int)
    for first in (period, period // 2, period // 4):
        for shift in range(first, len(usable), period):
            shifts[shift:][usable[:-shift] & (shifts[shift:] == 0)] = -shift
            shifts[:-shift][usable[shift:] & (shifts[:-shift] == 0)] = shift
    return shifts


def size(colours: Floats) -> Floats:
    return np.sqrt(squared_norms(colours) / colours.shape[-1])


def _with_weights(values: Floats, known: Mask) -> Floats:
    weight = known[..., None].astype(np.float32)
    return np.dstack([values * weight, weight])


def draw_edges(
    problem: FillProblem, curves: Sequence[Curve], spacing: float, slack: int = 0
) -> Working[tuple[FillProblem, list[Strip]]]:
    """Return the problem that is left once a strip is drawn along each curve, and the strips."""
    picture, where = Resampler(problem.pixels, ranks_of(problem)), np.argwhere(problem.hole)
    sums, totals = np.zeros((len(where), problem.pixels.shape[2])), np.zeros(len(where))
    points, strips = as_curve(where), []
    for number, curve in enumerate(curves):
        yield Progress(phase="drawing edges", phase_iteration=number, phase_total=len(curves))
        if not (strip := Strip.along(picture, curve, spacing, slack)):
            continue
        strips.append(strip)
        chosen, places = strip.locate(points)
        if chosen.size:
            # Where strips overlap the nearer curve wins, and a thin object lies over a wide one.
            width, across = len(strip.offsets), np.abs(places.imag + strip.offsets[0])
            margin = np.minimum(places.imag, width - 1 - places.imag) + 0.1
            weights = margin / (2 + across) ** 3 / width**2
            sums[chosen] += weights[:, None] * _slide(picture, strip, places)
            totals[chosen] += weights
    pixels, hole, done = problem.pixels.copy(), problem.hole.copy(), totals > 0
    pixels[*where[done].T], hole[*where[done].T] = sums[done] / totals[done, None], False
    known = problem.known | (problem.hole & ~hole)
    return replace(problem, pixels=pixels, hole=hole, known=known), strips


def _slide(picture: Resampler, strip: Strip, places: Curve) -> Floats:
    """Copy each column's grain from along it, and interpolate its colour between its ends."""
    known, columns = strip.ranks >= KNOWN, np.arange(len(strip.offsets))
    trend = smooth_down(strip.values, known, _TREND_ROWS)
    grain = strip.values - trend
    energy = ndimage.uniform_filter(np.square(size(grain)) * known, (3, 5))
    usual = np.sort(np.where(known, energy, np.inf), axis=0)[known.sum(axis=0) // 2, columns]
    usable = (strip.ranks == SOURCE) & (energy <= _DISTINCT * usual + 1e-6)
    shifts = shifts_to(ndimage.minimum_filter(usable, 3), known)
    slid = grain[np.arange(len(known))[:, None] + shifts, columns] * (shifts != 0)[..., None]
    colour = sample(bridge(strip.values - slid, known)[0], places)
    # The grain is sampled from the picture itself, since a second resampling would soften it.
    shift = shifts[*np.rint(as_points(places)).astype(int).clip(0, np.subtract(known.shape, 1)).T]
    copied, ranks = picture.at(as_points(strip.in_picture(places + shift)))
    found = (shift != 0) & (ranks == SOURCE)
    drawn = colour + (copied - sample(trend, places + shift)) * found[:, None]
    return drawn.clip(strip.values[known].min(axis=0), strip.values[known].max(axis=0))
