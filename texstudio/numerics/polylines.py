"""Lines made of straight segments."""

import numpy as np

from texstudio.numerics.arrays import Floats, Points


def distances_to_segments(points: Points, polyline: Points) -> Floats:
    """The distance from each point to each segment, in the shape ``(..., segments)``."""
    steps = np.diff(polyline, axis=0)
    offsets = points[..., None, :] - polyline[:-1]
    along = (offsets * steps).sum(axis=-1) / np.maximum((steps**2).sum(axis=-1), 1e-12)
    return np.linalg.norm(offsets - along.clip(0, 1)[..., None] * steps, axis=-1)


def simplified(path: Points, tolerance: float) -> Points:
    """The few points of ``path`` that keep it within ``tolerance`` (Douglas and Peucker)."""
    errors = distances_to_segments(path, path[[0, -1]])
    if errors.max() <= tolerance:
        return path[[0, -1]]
    worst = int(errors.argmax())
    first, second = simplified(path[: worst + 1], tolerance), simplified(path[worst:], tolerance)
    return np.concatenate([first[:-1], second])
