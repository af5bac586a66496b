"""Keeps a part that is redone from being copied from the same place again.

The rim of the part still matches the place that the fill came from, better than it matches any
other. Left alone, a method would copy the very pixels that the user has just painted out.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from texstudio.fill.context import SMALLEST_SOURCE
from texstudio.numerics.regions import dilate, erode, grow_box
from texstudio.project.marks import mask_box
from texstudio.records.findings import Layout
from texstudio.records.marks import MASK, SOURCE, Bits, PackedMarks, marked

_SAMPLE_REACH = 24
"""A pixel is taken to have moved as the nearest sample of the fill did, if one is this near."""
_RIM = 6
_SEARCH_MARGIN = 400


def avoiding_origins(marks: PackedMarks, layouts: Sequence[Layout]) -> PackedMarks:
    """``marks`` with a source that leaves out where the fill under its mask was copied from."""
    samples = [layout.copies for layout in layouts if layout.copies is not None]
    if not samples or marks.geometry.offset or marks.geometry.wrap:
        return marks
    places, origins = np.concatenate(samples).swapaxes(0, 1)
    plane = marks.unpack()
    box = grow_box(mask_box(marks), _SEARCH_MARGIN, marks.shape)
    corner, near = np.array([box[0].start, box[1].start]), plane[box]
    hole = np.argwhere(marked(near, MASK))
    distances, nearest = KDTree(places - corner).query(hole, distance_upper_bound=_SAMPLE_REACH)
    was_copied = np.isfinite(distances)
    came_from = hole[was_copied] + np.rint(origins - places).astype(int)[nearest[was_copied]]
    came_from = came_from[((came_from >= 0) & (came_from < near.shape)).all(axis=1)]
    used = np.zeros(near.shape, bool)
    used[tuple(came_from.T)] = True
    allowed = marked(near, SOURCE) if marked(plane, SOURCE).any() else np.ones_like(used)
    left = allowed & ~marked(near, MASK) & ~dilate(used, _RIM)
    if not used.any() or 2 * left.sum() < allowed.sum() or not erode(left, SMALLEST_SOURCE).any():
        return marks
    plane &= ~Bits(SOURCE)
    near |= left * Bits(SOURCE)
    return replace(marks, tiles=PackedMarks.of(plane).tiles)
