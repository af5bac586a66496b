"""Chooses the piece of the picture to copy into each hole."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from texstudio.analysis.features import FeaturePyramid, Octave
from texstudio.numerics.arrays import Box, Ints, Mask
from texstudio.numerics.pyramids import halve_any
from texstudio.numerics.regions import box_shape, box_within, dilate, grow_box
from texstudio.numerics.shifts import best_shifts, jittered, lands_on, polish

_CANDIDATES = 6
_LEAST_REACH = 96
_LARGEST_SEARCH = 520**2


@dataclass(frozen=True)
class Piece:
    """The pixels of one connected hole and its border, and the offset to copy them from."""

    points: Ints
    offset: Ints


def choose_pieces(
    pyramid: FeaturePyramid, area: Mask, ring: int, rng: np.random.Generator
) -> Iterator[Piece | None]:
    """Yield a piece for each connected part of ``area``, or None if the part fits nowhere."""
    labels, _ = ndimage.label(area, np.ones((3, 3)))
    for label, box in enumerate(ndimage.find_objects(labels), start=1):
        window = grow_box(box, max(_LEAST_REACH, 3 * max(box_shape(box))), area.shape)
        part = np.zeros(box_shape(window), bool)
        part[box_within(box, window)] = labels[box] == label
        if pyramid[0].source[window].sum() < 4 * part.sum():
            window, part = grow_box(box, max(area.shape), area.shape), labels == label
        offset = _best_offset(
            Octave(*(each[window] for each in vars(pyramid[0]).values())), part, ring, rng
        )
        yield None if offset is None else Piece(np.argwhere(part) + _corner(window), offset)


def _corner(box: Box) -> Ints:
    return np.array([box[0].start, box[1].start])


def _best_offset(finest: Octave, part: Mask, ring: int, rng: np.random.Generator) -> Ints | None:
    """Search by FFT at a coarse scale, then refine the best offsets at each finer scale."""
    scales, parts = [finest], [part]
    while parts[-1].size > _LARGEST_SEARCH:
        scales.append(scales[-1].halved())
        parts.append(halve_any(parts[-1]))
    coarse = scales[-1]
    # Polishing moves an offset, so a coarse search leaves it room.
    room = dilate(parts[-1], 2 * (len(scales) > 1))
    width = max(3, ring >> len(scales) - 1)
    shifts = best_shifts(
        coarse.features, coarse.known, coarse.source, room, width=width, cover=1, count=_CANDIDATES
    )
    rings = [
        np.argwhere(dilate(each, max(3, ring >> octave)) & scale.known)
        for octave, (scale, each) in enumerate(zip(scales, parts, strict=True))
    ]
    inside = np.argwhere(part)
    offsets, costs = [], []
    for offset, cost in zip(shifts.offsets, shifts.costs, strict=True):
        for scale, points in zip(scales[-2::-1], rings[-2::-1], strict=True):
            offset, cost = polish(scale.features, scale.source, points, 2 * offset)
        if np.isfinite(cost) and lands_on(finest.source, inside + offset).all():
            offsets.append(offset)
            costs.append(cost + _interior_penalty(finest, rings[0], inside + offset, cost))
    return offsets[jittered(np.array(costs), rng).argmin()] if offsets else None


def _interior_penalty(scale: Octave, ring: Ints, copied: Ints, cost: float) -> float:
    """Measure how much a piece's interior differs from the ring in colour and contrast.

    Judged by its ring alone, a flat piece would often win. The penalty never exceeds the ring's
    own ``cost``, or it would rule out an exact repeat that holds an edge.
    """
    around, within = (
        scale.features[*points[:: 1 + len(points) // 4000].T].astype(np.float32)
        for points in (ring, copied)
    )
    gaps = [around.mean(0) - within.mean(0), around.std(0) - within.std(0)]
    return min(float(np.square(gaps).sum()), cost)
