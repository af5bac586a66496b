"""Turns a free draw of a stationary model into a draw given the known pixels."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from texstudio.methods.linear.filtering import Response, frequencies
from texstudio.methods.linear.workspace import Workspace
from texstudio.numerics.arrays import Floats
from texstudio.numerics.conjugate_gradients import Operator, conjugate_gradients
from texstudio.numerics.spectra import fast_shape, restore, transform

TOLERANCE = 3e-3


class Joining(NamedTuple):
    plane: Floats
    """Over the workspace's box. The next iteration overwrites it."""
    residual: float
    """As a part of the first."""


def conditioned(
    space: Workspace, channel: int, draw: Floats, response: Response
) -> Iterator[Joining]:
    """Add to ``draw`` the likeliest continuation of its mismatch with the known pixels.

    That solves the free pixels' block of the precision Λ, by conjugate gradients from a membrane.
    """
    plane = space.joined(channel, draw)
    yield Joining(plane, 1.0)
    grid = fast_shape(*plane.shape)
    precision = 1 / np.abs(response(*frequencies(grid))) ** 2
    precision /= precision.mean()
    # Λ's inverse over the whole torus, less the long waves that do not fit in the hole.
    preconditioner = 1 / (precision + 1 / space.thickness**2)
    places = np.flatnonzero(space.free)
    field = np.zeros(plane.shape, np.float32)

    def convolved(whole: Floats, spectrum: Floats) -> Floats:
        return restore(transform(whole, grid) * spectrum, grid, whole.shape)[space.free]

    def on_free(spectrum: Floats) -> Operator:
        def apply(values: Floats) -> Floats:
            field.ravel()[places] = values
            return convolved(field, spectrum)

        return apply

    start, target = plane[space.free], -convolved(plane - draw, precision)
    first = np.linalg.norm(target)
    yield Joining(plane, 1.0)
    for iterate in conjugate_gradients(on_free(precision), target, on_free(preconditioner)):
        plane[space.free] = start + iterate.solution
        residual = float(np.linalg.norm(iterate.residual) / first)
        yield Joining(plane, residual)
        if residual < TOLERANCE:
            return
