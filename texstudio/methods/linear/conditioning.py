"""Turns an unconditional sample of a stationary model into a sample given the known pixels."""

from collections.abc import Iterator
from functools import partial
from itertools import islice, pairwise, product
from typing import NamedTuple

import numpy as np

from texstudio.methods.linear.filtering import Response, frequencies
from texstudio.methods.linear.workspace import Workspace
from texstudio.numerics.arrays import Box, Floats, Mask
from texstudio.numerics.conjugate_gradients import conjugate_gradients
from texstudio.numerics.regions import box_within, grow_box, thickness
from texstudio.numerics.spectra import fast_shape, restore, transform

_TOLERANCE = 3e-3
_LONGEST_SIDE = 700
_OVERLAP = 48
_RIM = 16


class Conditioned(NamedTuple):
    plane: Floats
    """The plane within the workspace's box. The next iteration overwrites it."""
    residual: float
    """The norm of the residual, relative to its starting value."""
    fraction: float


def conditioned(
    space: Workspace, channel: int, draw: Floats, response: Response, iterations: int
) -> Iterator[Conditioned]:
    """Correct ``draw`` by the conditional mean of its mismatch with the known pixels.

    Smooth interpolation gives the low frequencies. What remains lies near the rim, so a large
    hole is solved in overlapping windows along the rim.
    """
    plane = space.joined(channel, draw)
    yield Conditioned(plane, 1.0, 0.0)
    windows = list(_windows(space))
    for done, (window, free) in enumerate(windows):
        residuals = solve(plane[window], draw[window], free, response)
        for count, residual in enumerate(islice(residuals, iterations), start=1):
            # The residual falls about geometrically.
            fallen = np.log(max(residual, _TOLERANCE)) / np.log(_TOLERANCE)
            fraction = (done + max(float(fallen), count / iterations)) / len(windows)
            yield Conditioned(plane, residual, fraction)
            if residual < _TOLERANCE:
                break


def solve(plane: Floats, draw: Floats, free: Mask, response: Response) -> Iterator[float]:
    """Run conjugate gradients on the ``free`` pixels' block of the precision Λ, in place.

    Yields the norm of the residual, relative to its starting value.
    """
    grid = fast_shape(*plane.shape)
    precision = 1 / np.abs(response(*frequencies(grid))) ** 2
    precision /= precision.mean()
    # This is Λ's inverse on the whole torus, without the wavelengths that exceed the hole.
    preconditioner = 1 / (precision + 1 / thickness(free) ** 2)
    field = np.zeros(plane.shape, np.float32)

    def convolved(spectrum: Floats, whole: Floats) -> Floats:
        return restore(transform(whole, grid) * spectrum, grid, whole.shape)[free]

    def among_free(spectrum: Floats, values: Floats) -> Floats:
        field[free] = values
        return convolved(spectrum, field)

    start, target = plane[free], -convolved(precision, plane - draw)
    first = np.linalg.norm(target)
    for iterate in conjugate_gradients(
        partial(among_free, precision), target, partial(among_free, preconditioner)
    ):
        plane[free] = start + iterate.solution
        yield float(np.linalg.norm(iterate.residual) / first)


def _windows(space: Workspace) -> Iterator[tuple[Box, Mask]]:
    """Yield each window that contains part of the rim, with the pixels to solve for in it."""
    shape, known = space.free.shape, space.known[space.box]
    edges = (np.linspace(0, side, 1 - -side // _LONGEST_SIDE, dtype=int).tolist() for side in shape)
    for down, across in product(*map(pairwise, edges)):
        core = slice(*down), slice(*across)
        inner, window = (grow_box(core, reach, shape) for reach in (_OVERLAP, _OVERLAP + _RIM))
        if space.free[core].any() and known[window].any():
            free = np.zeros_like(known[window])
            free[box_within(inner, window)] = space.free[inner]
            yield window, free
