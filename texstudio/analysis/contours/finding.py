"""Finds the contours of a hole: the curves that the edges which it cuts follow through it."""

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
from texstudio.analysis.contours.pairing import pair_edges
from texstudio.analysis.contours.tracing import STEP, trace_edges
from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Array, Mask
from texstudio.numerics.pyramids import halve_all, halve_any, halve_bytes
from texstudio.numerics.regions import bounding_box, grow_box

_REACH = 56
"""Edges are traced at a scale where the hole is about this thick, and for this far."""
_THINNEST_HOLE = 20
_MOST_COST = 0.01
_COARSE_COST = 1.5
_SURE_COST = 0.005
_MOST_CONTOURS = 12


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
    if thickness < _THINNEST_HOLE:
        return []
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
            for cost, curve in pair_edges(edges, small, _MOST_COST / handicap):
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

    Patches keep the joints of such lines in step, where sliding along one would lose them. A sure
    curve always stays, since its copy is never bent quite the same.
    """
    curves = [each for each in contours if is_curved(each.curve) and each.cost < _SURE_COST]
    kept = [
        each for each in contours if each in curves or not _has_twin(each, colours, source, shifts)
    ]
    return kept if 2 * len(kept) > len(contours) else curves


def _has_twin(contour: Contour, colours: Array, source: Mask, shifts: Curve) -> bool:
    """Whether a shift across the contour lands most of it on an edge of the same colours."""
    curve = contour.curve
    across = shifts[np.abs((unit(shifts) / unit(curve[-1] - curve[0])).imag) > 0.4]
    if is_curved(curve):  # A short shift only slides an arc along one of its own ends.
        across = across[np.abs(across) > np.abs(curve[-1] - curve[0]) / 4]
    flanks = curve[:, None] + np.outer(normals(curve), contour.pixel * np.arange(-2, 3))
    places = flanks + np.r_[0, across][:, None, None]
    usable, values = lies_on(source, places).min(axis=2), sample(colours, places)[..., :3]
    steps = values[:, :, 2:] - values[:, :, :-2]
    own = steps[0, usable[0], 1].sum(axis=0) / max(usable[0].sum(), 1)
    alike = ((steps @ own).max(axis=2) > 0.4 * own @ own) & usable
    return bool((alike.sum(axis=1) > 0.7 * usable.sum(axis=1).clip(len(curve) / 2))[1:].any())
