"""Joins pairs of edges by curves across the hole, and gives each curve a cost.

With a pair's ends at -1 and 1, its curve is ``y = a + bx + c(x² + y²) + dx³ + ex⁴``: a circle,
however tight, with two corrections that are held small.
"""

from collections.abc import Iterator

import numpy as np

from texstudio.analysis.contours.curves import Curve, lies_on
from texstudio.analysis.contours.tracing import STEP, Edges
from texstudio.numerics.arrays import Array, Floats, Ints, Mask
from texstudio.numerics.regions import dilate

_SHORTEST_GAP = 8
_MOST_ASYMMETRY = 0.7
_MOST_TURN = 2.9
_STIFFNESS = np.diag([0, 0, 0, 0.03, 0.09]) ** 2
_GAP = np.linspace(-1, 1, 33)


def pair_edges(edges: Edges, hole: Mask, most_cost: float) -> Iterator[tuple[float, Curve]]:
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
    for index in np.flatnonzero(costs < most_cost):
        first, second = map(np.compress, weights[index] > 0, points[index])
        curve = np.r_[first[:0:-1], _GAP, second[1:]]
        for _ in range(5):
            curve = _towards(models[index, :, None], curve)
        curve = centre[index, 0] + half[index, 0] * curve
        if lies_on(near_hole, curve[len(first) - 1 :][: len(_GAP)]).mean() > 0.7:
            yield float(costs[index]), curve


def _costs(edges: Edges, pairs: Ints, models: Floats, miss: Floats) -> Floats:
    """Multiply the evidence against each pair. Departure from a circle tells the most by far."""
    gap = np.abs(np.subtract(*edges.points[pairs, 0].T))
    support = STEP * np.sqrt(edges.traced[pairs].sum(axis=2).prod(axis=1)) / gap
    contrast = np.linalg.norm(np.diff(edges.sides[pairs], axis=2), axis=(2, 3)).prod(axis=1)
    changes = np.linalg.norm(edges.sides[pairs[:, 0]] - edges.sides[pairs[:, 1], ::-1], axis=2)
    colour_change = (changes / np.sqrt(contrast + 1e-6)[:, None] + 0.1).prod(axis=1)
    departure, bend = np.hypot(models[:, 3], models[:, 4]) + 0.02, np.abs(models[:, 2]) + 0.03
    unlikeness = colour_change / edges.salience[pairs].prod(axis=1)
    return departure * bend**0.2 * (miss + 0.1) ** 0.4 * unlikeness**0.25 / support**0.75


def _facing_pairs(edges: Edges) -> Ints:
    """Return the pairs that an arc could join, and across which the colour changes the same way."""
    pairs = np.column_stack(np.triu_indices(len(edges.points), 1))
    chord = np.diff(edges.points[pairs, 0], axis=1)
    leaving, arriving = np.angle(edges.headings[pairs] * [-1, 1] * chord.conj()).T
    change = edges.sides[:, 1] - edges.sides[:, 0]
    change /= np.linalg.norm(change, axis=1, keepdims=True) + 1e-6
    return pairs[
        (np.abs(leaving + arriving) < _MOST_ASYMMETRY)
        & (np.abs(leaving - arriving) < _MOST_TURN)
        & (np.abs(chord[:, 0]) > _SHORTEST_GAP)
        & (change[pairs].prod(axis=1).sum(axis=1) < 0)
    ]


def _terms(points: Curve) -> Array:
    x, squares = points.real, points.real**2
    return np.stack([np.ones_like(x), x, squares + points.imag**2, squares * x, squares**2])


def _towards(model: Floats, points: Curve) -> Curve:
    """Take one Newton step from ``points`` towards the model's curve."""
    x, height = points.real, (model * _terms(points)).sum(axis=0)
    slope = model[1] + 2 * model[2] * points + x * x * (3 * model[3] + 4 * model[4] * x) - 1j
    return points - (height - points.imag) / slope.conj()
