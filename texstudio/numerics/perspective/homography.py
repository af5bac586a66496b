"""Homographies: 3×3 matrices that act on points ``(row, column, 1)``.

The third coordinate of a mapped point is its weight. It is positive on the visible side of the
plane's horizon, and grows as the plane comes nearer to the camera.
"""

from typing import NamedTuple, Self

import numpy as np

from texstudio.errors import InputError
from texstudio.numerics.arrays import Array, Floats, Points, Shape

UNIT_SQUARE = np.array([[0.0, 0.0], [0.0, 1.0], [1.0, 1.0], [1.0, 0.0]])
"""Its corners run clockwise from the top left."""
EVERYWHERE = np.array([0.0, 0.0, 1.0])
"""The line at infinity, which has every point on its positive side."""
DEEPEST = 25
"""The largest ratio of distances from the camera within one hole."""
_THINNEST = 2
_FOCAL_LENGTHS = (0.3, 1.0, 6.0)
"""The shortest, the usual and the longest focal length, in diagonals of the picture."""
_LEAST_CONVERGENCE = 0.04
"""Sides that meet farther than 25 diagonals away are too nearly parallel to fix a focal length."""


class Plane(NamedTuple):
    """A flat surface in a picture."""

    straighten: Floats
    """The homography from the picture to a view in which the surface repeats by plain shifts."""
    corners: Points
    """The outline to show the user."""
    side: Floats = EVERYWHERE
    """The surface lies where ``side @ (row, column, 1)`` is positive."""
    mismatch: float = 1.0
    """How badly the straightened surface repeats: 0 for a perfect pattern, about 1 for none."""

    @classmethod
    def from_corners(cls, corners: Points) -> Self:
        return cls(np.linalg.inv(from_unit_square(upright(corners))), corners)

    def shifted(self, by: Array) -> "Plane":
        """Return this plane in coordinates to which ``by`` has been added."""
        back = affine(shift=-by)
        return Plane(self.straighten @ back, self.corners + by, self.side @ back)


def project(matrix: Floats, points: Array) -> Points:
    return (points @ matrix[:2, :2].T + matrix[:2, 2]) / weights(matrix, points)[..., None]


def weights(matrix: Floats, points: Array) -> Floats:
    return points @ matrix[2, :2] + matrix[2, 2]


def resolution(straighten: Floats, points: Array) -> Floats:
    """Return the pixels of the picture per unit of each straightened axis, at each point."""
    back = np.linalg.inv(straighten)
    steps = back[:2, :2] - points[..., None] * back[2, :2]
    return np.linalg.norm(steps, axis=-2) * weights(straighten, points)[..., None]


def affine(scale: float | Floats = 1.0, shift: Points | Shape = (0, 0)) -> Floats:
    """Return the homography that scales each axis, and then shifts."""
    matrix = np.diag([*np.broadcast_to(scale, 2), 1.0])
    matrix[:2, 2] = shift
    return matrix


def from_unit_square(corners: Points) -> Floats:
    """Return the homography that takes ``UNIT_SQUARE`` to four corners, in order."""
    first, right, opposite, below = np.column_stack([corners, np.ones(4)])
    a, b, c = np.linalg.solve(np.column_stack([below, right, -first]), opposite)
    return np.column_stack([a * below - c * first, b * right - c * first, c * first])


def check_corners(corners: Points) -> None:
    """Refuse four corners that no view of a rectangle could give."""
    before, after = corners - np.roll(corners, 1, 0), np.roll(corners, -1, 0) - corners
    turns = before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0]
    longest = np.linalg.norm([before, after, before + after], axis=2).max(axis=0)
    if not (np.abs(turns) > _THINNEST * longest).all():
        raise InputError(
            "Three of the plane's corners lie on a line, or two coincide. "
            "Put them on the four corners of a rectangle on the surface."
        )
    if turns.min() < 0 < turns.max():
        raise InputError(
            "The plane's outline crosses itself or bends inwards. "
            "Give its corners in order round a rectangle on the surface."
        )


def upright(corners: Points) -> Points:
    """Reorder corners clockwise from the top left, so that straightening does not mirror."""
    (a, b), (c, d) = corners[2] - corners[0], corners[3] - corners[1]
    clockwise = corners if a * d < b * c else corners[::-1]
    sides = np.roll(clockwise, -1, 0) - clockwise
    rightward = sides[:, 1] / np.linalg.norm(sides, axis=1)
    return np.roll(clockwise, -np.argmax(rightward - np.roll(rightward, 2)), 0)


def true_aspect(corners: Points, shape: Shape) -> float:
    """Return the width over the height of the rectangle that a picture shows at ``corners``.

    The focal length is the one at which its sides are perpendicular (Zhang and He). A usual one
    is assumed where the corners leave it undetermined, as when two sides are parallel.
    """
    centred = (corners - (np.array(shape) - 1) / 2) / np.hypot(*shape)
    down, across, _ = from_unit_square(centred).T
    shortest, focal, longest = _FOCAL_LENGTHS
    skew, depth = -down[:2] @ across[:2], down[2] * across[2]
    convergence = min(abs(side[2]) / np.hypot(*side[:2]) for side in (down, across))
    if convergence > _LEAST_CONVERGENCE and shortest**2 < skew / depth < longest**2:
        focal = np.sqrt(skew / depth)
    height, width = np.linalg.norm(np.array([down, across]) * (1, 1, focal), axis=1)
    return float(width / height)
