"""Measures and morphology of the masks that selection works on."""

import numpy as np

from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Floats, Ints, Mask
from texstudio.numerics.regions import bounding_box, box_shape


def distance_to(mask: Mask) -> Floats:
    return cv2.distanceTransform((~mask).view(np.uint8), cv2.DIST_L2, cv2.DIST_MASK_5)


def grown(mask: Mask, radius: float) -> Mask:
    return distance_to(mask) <= radius


def shrunk(mask: Mask, radius: float) -> Mask:
    return ~grown(~mask, radius)


def length(mask: Mask) -> int:
    """Return the longer side of the mask's bounding box."""
    return max(box_shape(bounding_box(mask)))


def share(mask: Mask, of: Mask) -> float:
    """Return the share of the pixels in ``of`` that are also in ``mask``."""
    return int(np.count_nonzero(mask & of)) / (int(np.count_nonzero(of)) or 1)


def overlap(first: Mask, second: Mask) -> float:
    """Return the intersection over the union."""
    return share(first & second, first | second)


def fit(found: Mask, area: Mask) -> float:
    """Return from 0 to 1 how well an object stays within ``area`` and spans it."""
    spans = (np.outer(each.any(axis=1), each.any(axis=0)) for each in (found, area))
    return share(area, found) * overlap(*spans)


def parts(mask: Mask, connectivity: int = 8) -> Ints:
    """Number the connected parts of ``mask`` from 1."""
    return cv2.connectedComponents(np.ascontiguousarray(mask).view(np.uint8), None, connectivity)[1]


def touching(mask: Mask, seeds: Mask) -> Mask:
    """Return the connected parts of ``mask`` that hold any of ``seeds``."""
    labels = parts(mask)
    kept = np.zeros(labels.max() + 1, bool)
    kept[labels[seeds & mask]] = True
    return kept[labels]


def without_holes(mask: Mask) -> Mask:
    labels = parts(np.pad(~mask, 1, constant_values=True), connectivity=4)
    return labels[1:-1, 1:-1] != labels[0, 0]


def spread_points(mask: Mask, count: int) -> list[tuple[int, int]]:
    """Return up to ``count`` pixels that lie deep inside ``mask`` and far from each other."""
    depth = distance_to(np.pad(~mask, 1, constant_values=True))[1:-1, 1:-1]
    candidates = np.argwhere(depth >= depth.max() / 2)
    depths, apart = depth[*candidates.T], np.inf
    # Among equally deep pixels, as along a stroke, the one nearest the middle comes first.
    best = np.argmax(depths - 1e-3 * np.hypot(*(candidates - candidates.mean(axis=0)).T))
    points: list[tuple[int, int]] = []
    while len(points) < count:
        points.append(tuple(candidates[best].tolist()))
        apart = np.minimum(apart, np.hypot(*(candidates - candidates[best]).T))
        best = np.argmax(apart * depths)
        if apart[best] < max(mask.shape) / 20:
            break
    return points
