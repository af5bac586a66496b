"""Fills pixels so as to lower Σ log(σ² + ε), the paper's surrogate for the Hankel rank.

Each round of reweighted least squares replaces the logarithm by its tangent, which lies above it,
and takes a few steps of conjugate gradients. So at one ε the objective never rises.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import islice

import numpy as np
from scipy import fft

from texstudio.numerics.arrays import Array, Floats, Mask
from texstudio.numerics.conjugate_gradients import conjugate_gradients
from texstudio.numerics.spectra import fast_shape, interleaved, planes

ROWS = (1,)
"""FFT axes of the paper's matrix, which has one singular value per vertical frequency."""
ROWS_AND_COLUMNS = (1, 2)
"""FFT axes of the doubly circulant matrix, which has one singular value per plane wave."""


class LogRank:
    """The objective, as a function of the pixels that are not ``fixed``."""

    def __init__(self, start: Floats, fixed: Mask, axes: tuple[int, ...], gap: int) -> None:
        """Pad ``start`` with at least ``gap`` free lines, so that opposite edges need not match.

        With ``ROWS`` exactly ``gap`` rows are added, to make a whole number of periods.
        """
        self._shape = height, width = fixed.shape
        grid = (height + gap, width) if axes == ROWS else fast_shape(height + gap, width + gap)
        self._mean = start.mean(axis=(0, 1))
        self._values = np.zeros((start.shape[2], *grid), start.dtype)
        self._values[:, :height, :width] = planes(start - self._mean)
        free = np.ones(grid, bool)
        free[:height, :width] = ~fixed
        self._places = np.flatnonzero(free)
        self._axes = axes

    @property
    def pixels(self) -> Floats:
        return interleaved(self._values[:, : self._shape[0], : self._shape[1]]) + self._mean

    @cached_property
    def _spectrum(self) -> Array:
        return fft.rfftn(self._values, axes=self._axes, norm="ortho")

    @property
    def powers(self) -> Floats:
        """The squared singular values, scaled so that white noise gives its variance."""
        others = tuple(axis for axis in range(3) if axis not in self._axes)
        power = np.square(self._spectrum.real) + np.square(self._spectrum.imag)
        return power.mean(axis=others, keepdims=True)

    def objective(self, bound: float) -> float:
        """Return the sum (22), for ε = ``bound`` in the scale of :attr:`powers`."""
        axis = self._axes[-1]
        logs = np.log((self.powers.astype(float) + bound) * self._values.size).swapaxes(0, axis)
        # The real FFT holds only one of each conjugate pair.
        return float(logs.sum() + logs[1 : (self._values.shape[axis] + 1) // 2].sum())

    def descend(self, weights: Floats, steps: int) -> Iterator[None]:
        """Run one round, yielding after each step. ``weights`` are 1 / (σ² + ε), up to a factor."""
        flat = self._values.reshape(len(self._values), -1)
        sizes = [self._values.shape[axis] for axis in self._axes]
        field = np.zeros_like(flat)

        def weigh(spectrum: Array) -> Floats:
            weighed = fft.irfftn(spectrum * weights, sizes, self._axes, "ortho", overwrite_x=True)
            return weighed.reshape(flat.shape).take(self._places, axis=1)

        def curvature(direction: Floats) -> Floats:
            for plane, part in zip(field, direction, strict=True):
                plane[self._places] = part
            return weigh(
                fft.rfftn(field.reshape(self._values.shape), axes=self._axes, norm="ortho")
            )

        start = flat.take(self._places, axis=1)
        for iterate in islice(conjugate_gradients(curvature, -weigh(self._spectrum)), steps):
            flat[:, self._places] = start + iterate.solution
            yield
        del self._spectrum
