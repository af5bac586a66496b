"""Finds the edges that end at a hole, and follows each one away from it."""

from dataclasses import dataclass

import numpy as np

from texstudio.analysis.contours.curves import Curve, as_curve, sample, unit
from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Array, Floats, Mask
from texstudio.numerics.regions import dilate, some_points

STEP = 2
_CLEARANCE = 2
"""Nearer than this to unknown pixels, a gradient is not reliable."""
_MOST_EDGES = 48
_WEAKEST = 0.5
_FIRST_STEPS = 5
_EDGE_WIDTH = 2.5
_LEAST_UNEVENNESS = 0.25
"""Across a true edge, the slope of the colour varies by at least this share."""
_LEFT_AND_RIGHT = np.array([-1, 1])


@dataclass(frozen=True)
class Edges:
    """Edges traced away from the hole. Each array has a row for each edge."""

    points: Curve
    """``(edges, steps)`` points, ``STEP`` apart."""
    traced: Mask
    """The points at which the edge was seen."""
    headings: Curve
    changes: Floats
    """The unit change of colour from the left of the edge to its right."""
    salience: Floats
    """The edge's gradient, over that of the usual edge on the rim."""


def trace_edges(colours: Array, known: Mask, hole: Mask, steps: int) -> Edges:
    """Start at the strongest edges on a ring round the hole, and walk along their crests."""
    from texstudio.analysis.contours.kernels import walk

    weighted = np.zeros((*known.shape, 4), np.uint8)
    weighted = cv2.copyTo(cv2.cvtColor(colours, cv2.COLOR_RGB2RGBA), known.view(np.uint8), weighted)
    *sums, weight = cv2.split(cv2.GaussianBlur(weighted.astype(np.float32), (7, 7), 1))
    smooth = cv2.merge([255 * each / np.maximum(weight, 1e-3) for each in sums])
    gradient = np.empty(smooth.shape, np.complex64)
    gradient.real, gradient.imag = (
        cv2.Sobel(smooth, -1, 1 - down, down, ksize=1, scale=0.5, borderType=cv2.BORDER_REPLICATE)
        for down in (1, 0)
    )
    reliable = ~dilate(~known, _CLEARANCE)
    place, heading, contrast = _starts(gradient, reliable, hole)
    points, strengths = np.zeros((len(place), steps), complex), np.zeros((len(place), steps))
    points[:, 0] = place
    walk(gradient, reliable, contrast, heading, STEP, _FIRST_STEPS, points, strengths)
    long = (strengths[:, :_FIRST_STEPS] > 0).sum(axis=1) >= _FIRST_STEPS - 1
    long[long] = ~_is_ramp(smooth, points[long, _FIRST_STEPS - 2 : _FIRST_STEPS])
    first = points[long, :_FIRST_STEPS]
    strength = np.median(strengths[:, :_FIRST_STEPS], axis=1)
    salience = strength[long] / (np.median(strength[long]) if long.any() else 1)
    headings = unit(first[:, -1] - first[:, 0])
    return Edges(points[long], strengths[long] > 0, headings, contrast[long], salience)


def _is_ramp(smooth: Floats, ends: Curve) -> Mask:
    """Tell which traced edges are only a smooth gradient: colour changes evenly across them.

    ``ends`` holds two consecutive points of each edge.
    """
    across = 1j * unit(np.diff(ends, axis=1)) * _EDGE_WIDTH * np.array([-3, -1, 1, 3])
    changes = np.diff(sample(smooth, ends[:, 1:] + across), axis=1)
    unevenness = np.linalg.norm(np.ptp(changes, axis=1), axis=1)
    return unevenness < _LEAST_UNEVENNESS * np.linalg.norm(changes[:, 1], axis=1)


def _starts(gradient: Array, reliable: Mask, hole: Mask) -> tuple[Curve, Curve, Floats]:
    """Return each edge's place, its heading away from the hole, and its unit change of colour."""
    ring = some_points(dilate(hole, _CLEARANCE + 1) & reliable, hole.size)
    slopes, place = gradient[*ring.T], as_curve(ring)
    normal = unit(np.sqrt(np.square(slopes).sum(axis=1)))
    contrast = (slopes * normal.conj()[:, None]).real
    strength = np.linalg.norm(contrast, axis=1)
    contrast /= np.maximum(strength, 1e-6)[:, None]
    beside = sample(gradient, place[:, None] + np.outer(normal, _LEFT_AND_RIGHT))
    rivals = (np.einsum("eoc,ec->oe", beside, contrast) * normal.conj()).real
    crests = np.flatnonzero(strength > np.maximum(rivals.max(axis=0), _WEAKEST))
    crests = crests[np.argsort(-strength[crests], kind="stable")][: 8 * _MOST_EDGES]
    place, normal, contrast = place[crests], normal[crests], contrast[crests]
    same = np.outer(normal, normal.conj()).real * (contrast @ contrast.T) > 0.5
    same &= np.abs(place[:, None] - place) < _EDGE_WIDTH
    kept = np.flatnonzero(~np.tril(same, -1).any(axis=1))[:_MOST_EDGES]
    place, heading = place[kept], -1j * normal[kept]
    closeness = cv2.blur(hole.astype(np.float32), (4 * _CLEARANCE + 5,) * 2)[..., None]
    ahead, behind = (sample(closeness, place + way * heading)[:, 0] for way in (STEP, -STEP))
    outwards = np.where(ahead < behind, 1, -1)
    return place, heading * outwards, contrast[kept] * outwards[:, None]
