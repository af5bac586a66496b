"""Merges a mask that a task has found with what the user has painted and erased by hand."""

from dataclasses import replace

import numpy as np

from texstudio.numerics.arrays import Mask
from texstudio.project.results import Detection, Result
from texstudio.records.marks import MASK, Bits, PackedMarks, marked

_FOUND, _ADDED, _ERASED = 1, 2, 4


def with_found_mask(result: Result, found: Mask, earlier: PackedMarks | None) -> Result:
    """Put ``found`` in the result's mask. Edits made since the ``earlier`` detection hold."""
    plane = result.marks.unpack()
    mask = marked(plane, MASK)
    # Clearing the mask starts afresh, and does not count as erasing every speck.
    state = earlier.unpack() if earlier and mask.any() else np.zeros_like(plane)
    added = mask & (state & (_FOUND | _ADDED) != _FOUND)
    erased = ~mask & marked(state, _FOUND | _ERASED)
    plane = plane & ~Bits(MASK) | (found & ~erased | added) * Bits(MASK)
    state = found * Bits(_FOUND) | added * Bits(_ADDED) | erased * Bits(_ERASED)
    marks = replace(result.marks, tiles=PackedMarks.of(plane).tiles)
    return replace(result, marks=marks, detection=Detection(result.marks, PackedMarks.of(state)))


def has_hand_edits(state: PackedMarks, marks: PackedMarks) -> bool:
    """Whether the mask of ``marks`` differs from what was found."""
    return not np.array_equal(marked(state.unpack(), _FOUND), marked(marks.unpack(), MASK))
