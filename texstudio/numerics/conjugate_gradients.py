"""Conjugate gradients, one iteration at a time."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from texstudio.numerics.arrays import Floats

Operator = Callable[[Floats], Floats]


class Iterate(NamedTuple):
    solution: Floats
    residual: Floats
    stride: float
    """The step length along the vector that the operator was last applied to."""


def conjugate_gradients(
    apply: Operator, target: Floats, precondition: Operator | None = None
) -> Iterator[Iterate]:
    """Approach the solution of ``apply(x) = target`` from zero. The caller decides when to stop.

    Both operators must be symmetric and positive. The iteration ends by itself only when rounding
    prevents further progress, or at once if the target is zero.
    """
    solution = np.zeros_like(target)
    direction = np.zeros_like(target)
    residual = target
    energy = np.inf
    floor = float(np.finfo(target.dtype).tiny) ** 0.75
    while True:
        descent = precondition(residual) if precondition else residual
        previous, energy = energy, float(np.vdot(residual, descent))
        if not energy > floor:
            return
        direction = descent + (energy / previous) * direction
        response = apply(direction)
        curvature = float(np.vdot(direction, response))
        if not curvature > floor:
            return
        stride = energy / curvature
        solution = solution + stride * direction
        residual = residual - stride * response
        yield Iterate(solution, residual, stride)
