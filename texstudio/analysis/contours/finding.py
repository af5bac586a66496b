"""Finds the contours of a hole: the curves that the edges which it cuts follow through it.

With a pair of edges' ends at -1 and 1, its curve is ``y = a + bx + c(x² + y²) + dx³ + ex⁴``: a
circle, however tight, with two corrections that are held small.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from texstudio.analysis.contours.curves import (
    Curve,
    is_curved,
    lies_on,
    normals,
    resample,
    sample,
    unit,
)
from texstudio.analysis.contours.tracing import STEP, Edges, trace_edges
from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Array, Floats, Ints, Mask
from texstudio.numerics.pyramids import halve_all, halve_any, halve_bytes
from texstudio.numerics.regions import bounding_box, dilate, grow_box

_REACH = 56
"""Edges are traced at a scale where the hole is about this thick, and for this far."""
_MAX_COST = 0.047
_COARSE_COST = 1.2
_MOST_IMBALANCE = 2
"""More counts no further against a pair, since a highlight may lie on one end."""
_SURE_COST = 0.031
_MOST_CONTOURS = 12
_SHORTEST_GAP = 8
_MOST_ASYMMETRY = 0.7
_MOST_TURN = 2.9
_STIFFNESS = np.diag([0, 0, 0, 0.03, 0.09]) ** 2
_GAP = np.linspace(-1, 1, 33)


@dataclass(frozen=True, eq=False)
class Contour:
    curve: Curve
    cost: float
    pixel: int
    """The size of a pixel at the scale where it was traced."""


def find_contours(colours: Array, known: Mask, hole: Mask, thickness: int) -> list[Contour]:
    """Return the contours, surest first. ``colours`` are the features of a picture.

    Edges are traced at two scales, since a blurred or ragged edge shows only at the coarser.
    """
    finest = max(0, round(np.log2(thickness / _REACH)))
    box = grow_box(bounding_box(hole), _REACH << finest, hole.shape)
    corner = complex(box[0].start - 0.5, box[1].start - 0.5)
    colours, known, small = colours[box], known[box], hole[box]
    candidates = []
    for octave in range(finest + 2):
        if octave >= finest and min(known.shape) > 1:
            pixel, handicap = 2**octave, _COARSE_COST ** (octave - finest)
            edges = trace_edges(
                cv2.cvtColor(colours, cv2.COLOR_RGBA2RGB),
                known,
                small,
                (_REACH << finest) // (STEP * pixel),
            )
            for cost, curve in pair_edges(edges, small, _MAX_COST / handicap):
                placed = resample(corner + pixel * (curve + 0.5 + 0.5j), 2**finest)
                candidates.append(Contour(placed, cost * handicap, pixel))
        colours, known, small = halve_bytes(colours), halve_all(known), halve_any(small)
    return _compatible(candidates, hole)


def _compatible(candidates: list[Contour], hole: Mask) -> list[Contour]:
    """Drop each curve whose end a surer one has taken, and each unsure one that crosses one."""
    contours: list[Contour] = []
    for each in sorted(candidates, key=lambda each: each.cost):
        inside = each.curve[lies_on(hole, each.curve)]
        if inside.size and len(contours) < _MOST_CONTOURS:
            taken = np.concatenate([[np.inf], *(other.curve for other in contours)])
            apart = np.abs(inside[:, None] - taken).min(axis=1) / each.pixel
            if min(apart[0], apart[-1]) > 2 and (apart.min() > 1 or each.cost < _SURE_COST):
                contours.append(each)
    return contours


def outside_patterns(
    contours: list[Contour], colours: Array, source: Mask, shifts: Curve
) -> list[Contour]:
    """Drop the contours that one of ``shifts`` repeats, as it does a wall's courses.

    Patches keep the joints of such lines in step, where sliding along one would lose them. A curve
    stays, since its copy is never bent quite the same. Amid a pattern, only a sure one does.
    """
    curves = [each for each in contours if is_curved(each.curve)]
    kept = [
        each for each in contours if each in curves or not _has_twin(each, colours, source, shifts)
    ]
    sure = [each for each in curves if each.cost < _SURE_COST]
    return kept if 2 * len(kept) > len(contours) else sure


def _has_twin(contour: Contour, colours: Array, source: Mask, shifts: Curve) -> bool:
    """Whether a shift across the contour lands most of it on an edge of the same colours."""
    curve = contour.curve
    across = shifts[np.abs((unit(shifts) / unit(curve[-1] - curve[0])).imag) > 0.4]
    flanks = curve[:, None] + np.outer(normals(curve), contour.pixel * np.arange(-2, 3))
    places = flanks + np.r_[0, across][:, None, None]
    usable, values = lies_on(source, places).min(axis=2), sample(colours, places)[..., :3]
    steps = values[:, :, 2:] - values[:, :, :-2]
    own = steps[0, usable[0], 1].sum(axis=0) / max(usable[0].sum(), 1)
    alike = ((steps @ own).max(axis=2) > 0.4 * own @ own) & usable
    return bool((alike.sum(axis=1) > 0.7 * usable.sum(axis=1).clip(len(curve) / 2))[1:].any())


def pair_edges(edges: Edges, hole: Mask, max_cost: float) -> Iterator[tuple[float, Curve]]:
    """Yield the cost and the curve of each plausible pair of edges."""
    pairs = _facing_pairs(edges)
    start, end = edges.points[pairs, 0].T[..., None, None]
    centre, half = (start + end) / 2, (end - start) / 2
    points = (edges.points[pairs] - centre) / half
    along = STEP * np.arange(points.shape[2]) / np.maximum(np.abs(half), 6 * STEP)
    weights = edges.traced[pairs] * (along < 1) * np.exp(-along)
    weights /= np.linalg.norm(weights, axis=(1, 2), keepdims=True)
    terms = _terms(points) * weights
    models = np.linalg.solve(
        np.einsum("ipes,jpes->pij", terms, terms) + _STIFFNESS,
        np.einsum("ipes,pes->pi", terms, points.imag * weights)[..., None],
    )[..., 0]
    misses = (_towards(models.T[..., None, None], points) - points) * half
    costs = _costs(edges, pairs, models, np.linalg.norm(misses * weights, axis=(1, 2)))
    near_hole = dilate(hole, 4)
    for index in np.flatnonzero(costs < max_cost):
        first, second = map(np.compress, weights[index] > 0, points[index])
        curve = np.r_[first[:0:-1], _GAP, second[1:]]
        for _ in range(5):
            curve = _towards(models[index, :, None], curve)
        curve = centre[index, 0] + half[index, 0] * curve
        if lies_on(near_hole, curve[len(first) - 1 :][: len(_GAP)]).mean() > 0.7:
            yield float(costs[index]), curve


def _costs(edges: Edges, pairs: Ints, models: Floats, miss: Floats) -> Floats:
    """Multiply the evidence against each pair. Departure from a circle tells the most by far.

    The powers are a logistic fit to whether the edge really ran through a hole cut in a photo.
    A bold edge is favoured besides, since its loss shows most. Some arc joins nearly any two edges,
    so a pair must be surer if one end is much the fainter.
    """
    gap = np.abs(np.subtract(*edges.points[pairs, 0].T))
    support = STEP * np.sqrt(edges.traced[pairs].sum(axis=2).prod(axis=1)) / gap
    departure = np.hypot(models[:, 3], models[:, 4]) + 0.02
    rivalry = len(pairs) ** 0.1 / edges.salience[pairs].prod(axis=1).clip(1) ** 0.2
    fainter, bolder = np.sort(edges.salience[pairs]).T
    imbalance = np.sqrt((bolder / fainter).clip(max=_MOST_IMBALANCE))
    return imbalance * departure * (miss + 0.1) ** 0.3 * rivalry / support**0.4


def _facing_pairs(edges: Edges) -> Ints:
    """Return the pairs that an arc could join, and across which the colour changes the same way."""
    pairs = np.column_stack(np.triu_indices(len(edges.points), 1))
    chord = np.diff(edges.points[pairs, 0], axis=1)
    leaving, arriving = np.angle(edges.headings[pairs] * [-1, 1] * chord.conj()).T
    return pairs[
        (np.abs(leaving + arriving) < _MOST_ASYMMETRY)
        & (np.abs(leaving - arriving) < _MOST_TURN)
        & (np.abs(chord[:, 0]) > _SHORTEST_GAP)
        & (edges.changes[pairs].prod(axis=1).sum(axis=1) < 0)
    ]


def _terms(points: Curve) -> Array:
    x, squares = points.real, points.real**2
    return np.stack([np.ones_like(x), x, squares + points.imag**2, squares * x, squares**2])


def _towards(model: Floats, points: Curve) -> Curve:
    """Take one Newton step from ``points`` towards the model's curve."""
    x, height = points.real, (model * _terms(points)).sum(axis=0)
    slope = model[1] + 2 * model[2] * points + x * x * (3 * model[3] + 4 * model[4] * x) - 1j
    return points - (height - points.imag) / slope.conj()
