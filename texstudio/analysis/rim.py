"""Finds what on a hole's rim belongs to an object, and so must not colour the fill."""

from dataclasses import replace

import numpy as np

from texstudio.analysis.objects.masks import touching
from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Floats, Mask
from texstudio.numerics.colour import some_colours
from texstudio.numerics.pyramids import box_sum
from texstudio.numerics.regions import bounding_box, depth, dilate, grow_box
from texstudio.records.problems import FillProblem

FRINGE_WIDTH = 4
_RING_SPACING = 4
_CELL = 8
_FAINTEST_FRINGE = 4 / 255
_FAINTEST_SUBJECT = 16 / 255
_SUBJECT_REACH = 16
_SAMPLES = 128


def without_objects_on_rim(problem: FillProblem) -> FillProblem:
    """Grow the hole over any fringe, and forget any subject that touches it."""
    box = grow_box(bounding_box(problem.hole), _SUBJECT_REACH, problem.hole.shape)
    hole, known = problem.hole[box], problem.known[box]
    excluded = problem.known & ~problem.source
    subject = _subject(problem) if excluded[box].any() else np.zeros_like(excluded)
    fringe = _fringe(problem.pixels[box], hole, known & ~subject[box])
    ignored = subject[box] | fringe
    if not ignored.any() or 2 * (ignored & problem.source[box]).sum() > problem.source.sum():
        return problem
    pixels, grown, trusted = problem.pixels.copy(), problem.hole.copy(), problem.known.copy()
    grown[box], trusted[box] = hole | fringe, known & ~ignored
    if subject.any():  # It goes on beyond the pixels that were tested.
        trusted &= ~touching(excluded, subject) | dilate(problem.hole, _SUBJECT_REACH)
    pixels[problem.known & ~trusted] = 0
    return replace(
        problem, pixels=pixels, hole=grown, known=trusted, source=problem.source & trusted
    )


def _fringe(pixels: Floats, hole: Mask, known: Mask) -> Mask:
    """Mark the edge that a tight mask leaves of an object.

    Three thin rings are averaged along the rim. In a fringe, the first differs from the second far
    more than the second does from the third.
    """
    near = dilate(hole, 2 * _RING_SPACING + 2) & known
    if not near.any():
        return near
    rows, columns = np.nonzero(near)
    distance = depth(~hole)[near].astype(np.intp) - 1
    ring, on_ring = distance // _RING_SPACING, distance % _RING_SPACING < 2
    shape = (len(hole) // _CELL + 1, hole.shape[1] // _CELL + 1, 3)
    cells = np.ravel_multi_index((rows // _CELL, columns // _CELL, ring), shape)
    counts, *sums = (
        box_sum(np.bincount(cells, on_ring * values, np.prod(shape)).reshape(shape), 1)
        for values in (1.0, *pixels[rows, columns].T)
    )
    seen = counts.min(axis=2) >= 2 * _CELL
    if not seen.any():
        return hole & known
    means = np.stack([each[seen] for each in sums]) / counts[seen]
    inner, outer = np.abs(np.diff(means)).max(axis=0).T
    votes = np.zeros(seen.shape)
    votes[seen] = (inner > 2 * outer + 3 * np.median(outer) + _FAINTEST_FRINGE) - 0.5
    is_fringe = box_sum(votes, 3) > 1  # A fringe runs along the rim, where a pebble only meets it.
    # A fringe that is too faint to tell from texture at any one place still shows all round.
    if np.median(inner) > 1.8 * np.median(outer) + _FAINTEST_FRINGE / 2:
        is_fringe[:] = True
    near[rows, columns] = dilate(is_fringe, 2)[rows // _CELL, columns // _CELL]
    return near & dilate(hole, FRINGE_WIDTH)


def _subject(problem: FillProblem) -> Mask:
    """Mark the pixels near the hole that are neither in the source nor of a colour like it."""
    near = dilate(problem.hole, _SUBJECT_REACH) & problem.known
    beside = near & problem.source
    reference = beside if 4 * beside.sum() > near.sum() else problem.source
    samples = some_colours(problem.pixels, reference, _SAMPLES)
    unlikeness = cv2.batchDistance(problem.pixels[near], samples, cv2.CV_32F, K=1)[0][:, 0]
    # A source in another light is unlike all of the rim, and the fill must take the rim's light.
    unlike = np.zeros_like(near)
    unlike[near] = unlikeness > 2 * np.quantile(unlikeness, 0.2) + _FAINTEST_SUBJECT
    unlike &= ~problem.source
    solid = box_sum(unlike.astype(np.float32), 2) > 12
    return dilate(solid, FRINGE_WIDTH) & problem.known & ~problem.source
