"""Merges a mask that a task has found with what the user has painted and erased by hand."""

from dataclasses import replace

import numpy as np

from texstudio.numerics.arrays import Mask
from texstudio.project.results import Detection, Result
from texstudio.records.marks import MASK, PackedMarks, marked

_FOUND, _ADDED, _ERASED = 1, 2, 4


def with_found_mask(result: Result, found: Mask, earlier: PackedMarks | None) -> Result:
    """Put ``found`` in the result's mask. Edits made since the ``earlier`` detection hold."""
    plane = result.marks.unpack()
    mask = marked(plane, MASK)
    # Clearing the mask starts afresh, and does not count as erasing every speck.
    state = earlier.unpack() if earlier and mask.any() else np.zeros_like(plane)
    added = mask & (state & (_FOUND | _ADDED) != _FOUND)
    erased = ~mask & marked(state, _FOUND | _ERASED)
    plane = plane & ~np.uint8(MASK) | (found & ~erased | added) * np.uint8(MASK)
    state = found * np.uint8(_FOUND) | added * np.uint8(_ADDED) | erased * np.uint8(_ERASED)
    marks = replace(result.marks, tiles=PackedMarks.of(plane).tiles)
    return replace(result, marks=marks, detection=Detection(result.marks, PackedMarks.of(state)))
