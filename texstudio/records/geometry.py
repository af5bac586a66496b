"""What the user says about the scene's shape, in plain values that can be saved and compared."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from texstudio.limits import MAX_COORDINATE
from texstudio.numerics.arrays import Points

Point = tuple[float, float]
"""A place in the picture, as (row, column)."""
Polyline = tuple[Point, ...]


@dataclass(frozen=True)
class Geometry:
    plane: Polyline | Literal["auto"] | None = "auto"
    """The four corners of a rectangle on the surface, "auto" to look for planes, or None."""
    guides: tuple[Polyline, ...] = ()
    """Lines that edges must follow through the hole."""
    offset: tuple[int, int] | None = None
    """The rows and columns from the hole to the place that it is copied from."""
    wrap: bool = False
    """Whether the picture is a tile, whose opposite edges are neighbours."""


def as_points(values: Any) -> Points | None:
    """An ``(n, 2)`` array of coordinates in or near a picture, or None for anything else."""
    try:
        points = np.array(values, float)
    except (TypeError, ValueError, OverflowError):
        return None
    return points if points.shape[1:] == (2,) and (abs(points) <= MAX_COORDINATE).all() else None


def as_polyline(points: Points) -> Polyline:
    return tuple((row, column) for row, column in points.tolist())
