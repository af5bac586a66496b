"""Finds the other objects round a hole, which a fill must neither copy nor continue."""

import numpy as np

from texstudio.analysis.objects import prompts
from texstudio.analysis.objects.closeup import Closeup, resized
from texstudio.analysis.objects.masks import distance_to, grown, spread_points, touching
from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Mask

_CLEAR_LEAD = 0.12
"""The lead in cosine similarity that some part of a look-alike must have. Less occurs in grass."""
_PROBES = 8
_RIM = 4
_LONG_CONTACT = 0.2
"""As a share of the rim."""
_DEEPEST_BITE = 0.03
"""The area of hole in its convex hull, over the square of the length of its contact."""


def look_alikes(closeup: Closeup, hole: Mask) -> Mask:
    """Mark what the network finds more like the object in ``hole`` than like the hole's rim.

    So the next boat is marked, but not the next pebble on a beach, since the rim has those too.
    """
    covered = resized(hole, closeup.embedding.coarse.shape[:2])
    lead = closeup.likeness(covered >= 0.8 * covered.max()) - closeup.likeness_to_rim(hole)
    spill = max(closeup.shape) / len(covered) / 2  # Of the object's own lead, out of the hole.
    # The rim is spared, since a look-alike there may go on behind, as a twig does under a bird.
    apart = ~grown(hole, spill)
    return grown(touching((lead > 0) & apart, lead > _CLEAR_LEAD), spill) & apart


def adjoining(closeup: Closeup, hole: Mask) -> Mask:
    """Mark the objects that touch ``hole`` and end there, as a bowl does at its shadow.

    What goes on behind the hole looks bitten by it: the hole enters its convex hull.
    """
    rim = grown(hole, 2 * _RIM) & ~grown(hole, _RIM)
    found, seen = np.zeros((2, *hole.shape), bool)
    for point in spread_points(rim, _PROBES) if rim.any() else ():
        if seen[point]:
            continue
        thing = prompts.sure_object(closeup, point) & ~hole
        seen |= thing
        contact, width = np.count_nonzero(rim & thing) / _RIM, 2 * distance_to(~thing).max()
        # A post that meets the hole end on is not bitten either, but it goes on behind.
        if contact > min(1.5 * width, _LONG_CONTACT * np.count_nonzero(rim) / _RIM):
            hull = np.zeros(hole.shape, np.uint8)
            cv2.fillConvexPoly(hull, cv2.convexHull(cv2.findNonZero(thing.view(np.uint8))), 1)
            found |= thing & (np.count_nonzero(hull[hole]) < _DEEPEST_BITE * contact**2)
    return grown(found, _RIM)  # Any sliver of it that stayed in the source would tint the fill.
