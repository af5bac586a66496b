"""Turns the vectors of a normal map along with its pixels.

A Jacobian here is ``(..., 2, 2)``: how the row and column in the source change with the row and
column in the result. Only its turn and flip are used, since stretching a view tilts no surface.
"""

import numpy as np

from texstudio.numerics.arrays import Array, Floats, Points
from texstudio.numerics.perspective.homography import project, weights

_LARGEST_SAMPLE = 256
_CLEAR_CORRELATION = 0.1


def homography_jacobian(matrix: Floats, points: Points) -> Floats:
    """Return the Jacobian of ``matrix`` at ``(..., 2)`` points."""
    steps = matrix[:2, :2] - project(matrix, points)[..., None] * matrix[2, :2]
    return steps / weights(matrix, points)[..., None, None]


def turn_normal_map(pixels: Array, jacobian: Floats, *, green_up: bool = True) -> Array:
    """Turn ``(..., channels)`` encoded normals that were copied under ``jacobian``."""
    (a, b), (c, d) = np.moveaxis(jacobian, (-2, -1), (0, 1))
    handedness = np.sign(a * d - b * c)
    angle = np.arctan2(c - handedness * b, a + handedness * d)
    is_integer, green = pixels.dtype.kind == "u", -1 if green_up else 1
    zero = np.iinfo(pixels.dtype).max / 2 if is_integer else 0.5 * (not (pixels < 0).any())
    down, right = green * (pixels[..., 1] - zero), pixels[..., 0] - zero
    red = zero + handedness * (np.cos(angle) * right - np.sin(angle) * down)
    turned = np.stack([red, zero + green * (np.cos(angle) * down + np.sin(angle) * right)], axis=-1)
    result = pixels.copy()
    result[..., :2] = turned.round().clip(0, 2 * zero) if is_integer else turned
    return result


def inverted(values: Array) -> Array:
    """Swap black and white."""
    return ~values if values.dtype.kind == "u" else 1 - values


def with_green_flipped(pixels: Array) -> Array:
    """Turn OpenGL's normals into DirectX's, or back."""
    return np.dstack([pixels[..., 0], inverted(pixels[..., 1]), pixels[..., 2:]])


def is_green_up(pixels: Array) -> bool:
    """Tell OpenGL's normal maps from DirectX's: only one reading is the slope of a surface.

    A map that does not show which it is, such as a flat one, counts as OpenGL's.
    """
    top, left = (max(side - _LARGEST_SAMPLE, 0) // 2 for side in pixels.shape[:2])
    part = np.nan_to_num(pixels[top:, left:][:_LARGEST_SAMPLE, :_LARGEST_SAMPLE, :2].astype("f4"))
    if min(part.shape[:2]) < 2:
        return True
    red_down, green_across = np.gradient(part[..., 0], axis=0), np.gradient(part[..., 1], axis=1)
    bound = np.linalg.norm(red_down) * np.linalg.norm(green_across)
    return bool(np.vdot(red_down, green_across) <= _CLEAR_CORRELATION * bound)
