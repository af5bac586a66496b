"""Draws edges through a hole, by sliding the picture beside each edge along its curve."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import ndimage

from texstudio.analysis.contours.columns import bridge, shifts_to, size, smooth_down
from texstudio.analysis.contours.curves import Curve, as_curve, as_points, sample
from texstudio.analysis.contours.strips import Strip
from texstudio.analysis.panels import KNOWN, SOURCE, ranks_of
from texstudio.numerics.arrays import Floats
from texstudio.numerics.perspective.warping import Resampler
from texstudio.records.problems import FillProblem
from texstudio.records.progress import Progress, Working

_TREND_ROWS = 6
_DISTINCT = 8
"""Detail with this many times its column's usual energy is an object, and is not copied."""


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
