"""Finds the objects round a hole, which a fill must not copy into it."""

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
    """Mark what the network finds more like the object in ``hole`` than like the hole's rim.

    So the next boat is marked, but not the next pebble on a beach, since the rim has those too.
    """
    features = closeup.embedding.coarse - closeup.embedding.coarse.mean(axis=(0, 1))
    features /= np.linalg.norm(features, axis=2, keepdims=True)
    covered = resized(hole.astype(np.float32), features.shape[:2])
    inside, touched = covered >= 0.8 * covered.max(), covered > 0.15
    rim = dilate(touched, 2) & ~touched
    if not rim.any():
        return np.zeros_like(hole)
    lead = resized(_likeness(features, inside) - _likeness(features, rim), closeup.shape)
    # The object's own lead spills a little way out of the hole.
    cell = max(closeup.shape) / len(features)
    apart = ~grown(hole, cell / 2)
    return grown(touching((lead > 0) & apart, lead > _CLEARLY), cell / 2) & ~hole


def _likeness(features: Floats, region: Mask) -> Floats:
    similarities = np.sort(features @ features[region].T)
    return similarities[..., -max(region.sum() // _CLOSEST, 1) :].mean(axis=-1)
