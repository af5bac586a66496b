"""Compares places by the network's features, to tell objects from what surrounds a mask."""

import numpy as np

from texstudio.analysis.objects.closeup import Closeup, resized
from texstudio.analysis.objects.masks import grown, touching
from texstudio.numerics.arrays import Floats, Mask
from texstudio.numerics.regions import dilate

_CLOSEST = 5
"""A place is compared with the fifth of a region that is most like it."""
_CLEARLY = 0.12
"""The lead in cosine similarity that some part of a neighbour must have. Less occurs in grass."""


def neighbours(closeup: Closeup, hole: Mask) -> Mask:
    """Mark what is more like the object in ``hole`` than like the hole's rim.

    So the next boat is marked, but not the next pebble on a beach, since the rim has those too.
    """
    covered = _covered_cells(closeup, hole)
    lead = _likeness(closeup, covered >= 0.8 * covered.max()) - likeness_to_rim(closeup, hole)
    # The object's own lead spills a little way out of the hole.
    half_cell = max(closeup.shape) / len(covered) / 2
    return grown(touching((lead > 0) & ~grown(hole, half_cell), lead > _CLEARLY), half_cell) & ~hole


def likeness_to_rim(closeup: Closeup, mask: Mask) -> Floats:
    """Return how much each pixel is like those just outside ``mask``, from -1 to 1."""
    touched = _covered_cells(closeup, mask) > 0.15
    rim = dilate(touched, 2) & ~touched
    return _likeness(closeup, rim) if rim.any() else np.ones(closeup.shape, np.float32)


def _covered_cells(closeup: Closeup, mask: Mask) -> Floats:
    return resized(mask.astype(np.float32), closeup.embedding.coarse.shape[:2])


def _likeness(closeup: Closeup, cells: Mask) -> Floats:
    features = closeup.embedding.coarse - closeup.embedding.coarse.mean(axis=(0, 1))
    features /= np.linalg.norm(features, axis=2, keepdims=True)
    closest = np.sort(features @ features[cells].T)[..., -max(cells.sum() // _CLOSEST, 1) :]
    return resized(closest.mean(axis=-1), closeup.shape)
