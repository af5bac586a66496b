"""The compiled walk along edges."""

import numpy as np

from texstudio.numerics.arrays import Array, Floats, Mask
from texstudio.numerics.runtime.compiled import kernel

_FADED = 0.35
_SHARPEST_TURN = 0.35
_LONGEST_BREAK = 3
"""An edge may fade or turn for this many steps, as it does where another crosses it."""


@kernel
def _slope(gradient: Array, contrast: Floats, place: complex) -> complex:
    """Interpolate the gradient of the edge's own change of colour."""
    y = min(max(place.real, 0), gradient.shape[0] - 1.001)
    x = min(max(place.imag, 0), gradient.shape[1] - 1.001)
    top, left, total = int(y), int(x), 0j
    for row in (top, top + 1):
        for column in (left, left + 1):
            share = (1 - abs(y - row)) * (1 - abs(x - column))
            for channel in range(len(contrast)):
                total += share * contrast[channel] * gradient[row, column, channel]
    return total


@kernel
def walk(
    gradient: Array,
    reliable: Mask,
    contrasts: Floats,
    headings: Array,
    stride: int,
    memory: int,
    points: Array,
    strengths: Floats,
) -> None:
    """Follow each edge's crest from the first of its ``points``, and write the rest.

    ``strengths`` stays zero where the edge is unseen: turned, or faded beside its last ``memory``
    steps.
    """
    height, width = reliable.shape
    for edge in range(len(points)):
        place, heading, usual, misses = points[edge, 0], headings[edge], 0.0, 0
        for step in range(points.shape[1]):
            normal, contrast = 1j * heading, contrasts[edge]
            left = _slope(gradient, contrast, place - normal)
            middle = _slope(gradient, contrast, place)
            right = _slope(gradient, contrast, place + normal)
            before, here, after = (
                (left / normal).real,
                (middle / normal).real,
                (right / normal).real,
            )
            turned = -1j * (left + middle + right) / max(abs(left + middle + right), 1e-12)
            y, x = int(np.rint(place.real)), int(np.rint(place.imag))
            usable = 0 <= y < height and 0 <= x < width and reliable[y, x]
            if usable and here > _FADED * usual and abs(turned - heading) < _SHARPEST_TURN:
                crest = 0.5 * (after - before) / max(2 * here - before - after, 1e-9)
                place += normal * min(max(crest, -1), 1)
                heading = (heading + turned) / abs(heading + turned)
                usual += (here - usual) / min(step + 1, memory)
                strengths[edge, step], misses = here, 0
            else:
                misses += 1
            points[edge, step] = place
            if misses > _LONGEST_BREAK:
                break
            place += stride * heading
