"""Lines made of straight segments."""

import numpy as np

from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Floats, Points


def distances_to_segments(points: Points, polyline: Points) -> Floats:
    """The distance from each point to each segment, in the shape ``(..., segments)``."""
    steps = np.diff(polyline, axis=0)
    offsets = points[..., None, :] - polyline[:-1]
    along = (offsets * steps).sum(axis=-1) / np.maximum((steps**2).sum(axis=-1), 1e-12)
    return np.linalg.norm(offsets - along.clip(0, 1)[..., None] * steps, axis=-1)


def simplified(path: Points, tolerance: float) -> Points:
    """The few points of ``path`` that keep it within ``tolerance`` (Douglas and Peucker)."""
    kept = cv2.approxPolyDP(path.astype(np.float32), tolerance, False)[:, 0]
    return np.concatenate([path[:1], kept[1:-1], path[-1:]])
