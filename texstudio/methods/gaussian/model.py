"""The spot-noise model: white noise convolved with the centred exemplar."""

from dataclasses import dataclass
from itertools import combinations_with_replacement
from math import prod
from typing import Self

import numpy as np

from texstudio.methods.linear.noise import Noise
from texstudio.numerics.arrays import Array, Floats, Shape
from texstudio.numerics.spectra import fast_shape, restore, transform
from texstudio.records.progress import Progress, Working

_MOST_STORED_LAGS = 2**27


@dataclass(frozen=True)
class SpotNoise:
    """A stationary Gaussian field on a box of ``shape``. Fields are ``(channels, *shape)``."""

    shape: Shape
    spot_spectrum: Array
    spot_grid: Shape
    covariance_spectrum: Array | None
    """The spectrum of Γ within the box's lags, as ``(channels, channels, rows, half columns)``.
    It is None if that would take too much memory."""
    autocovariances: Floats
    """The autocovariance of each channel, with negative lags wrapped round ``grid``."""

    @property
    def grid(self) -> Shape:
        return self.autocovariances.shape[1], self.autocovariances.shape[2]

    @classmethod
    def fit(cls, spot: Floats, shape: Shape) -> Working[Self]:
        channels, height, width = spot.shape
        # This torus is large enough that no lag within the box is aliased.
        spot_grid = fast_shape(height + shape[0], width + shape[1])
        grid = fast_shape(2 * shape[0], 2 * shape[1])
        spectra = []
        for plane in spot:
            spectra.append(transform(plane, spot_grid))
            yield Progress()
        covariance = None
        if channels**2 * prod(grid) <= _MOST_STORED_LAGS:
            half = (grid[0], grid[1] // 2 + 1)
            covariance = np.empty((channels, channels, *half), spectra[0].dtype)
        autocovariances = np.zeros((channels, *grid), spot.dtype)
        model = cls(shape, np.stack(spectra), spot_grid, covariance, autocovariances)
        for first, second in combinations_with_replacement(range(channels), 2):
            lags = model._lags_between(first, second, grid, is_stored=False)
            yield Progress()
            if first == second:
                autocovariances[first] = lags
            if covariance is not None:
                covariance[first, second] = transform(lags, grid)
                covariance[second, first] = covariance[first, second].conj()
        return model

    def lags(self) -> Working[Floats]:
        """Return Γ(h) as ``(rows, columns, channels, channels)``, to index by a signed lag h."""
        grid, channels = (2 * self.shape[0] - 1, 2 * self.shape[1] - 1), len(self.spot_spectrum)
        lags = np.empty((*grid, channels, channels))
        for first, second in np.ndindex(channels, channels):
            lags[..., first, second] = self._lags_between(first, second, grid, is_stored=True)
            yield Progress()
        return lags

    def _lags_between(self, first: int, second: int, grid: Shape, *, is_stored: bool) -> Floats:
        if is_stored and self.covariance_spectrum is not None:  # Its grid is the smaller.
            every = restore(self.covariance_spectrum[first, second], self.grid)
        else:
            cross_spectrum = self.spot_spectrum[first] * self.spot_spectrum[second].conj()
            every = restore(cross_spectrum, self.spot_grid)
        within_box = np.ix_(*(np.arange(1 - side, side) for side in self.shape))
        lags = np.zeros(grid, self.autocovariances.dtype)
        lags[within_box] = every[within_box]
        return lags

    def sample(self, noise: Noise) -> Working[Floats]:
        """Draw F(x) = Σ t(z) W(x − z). The origin of ``noise`` is the box's place in the spot.

        W is indexed by the step from z to x, which stays the same however the picture is cropped.
        """
        (height, width), (rows, columns) = self.shape, self.spot_grid
        white = noise.moved(height - rows, width - columns).field(self.spot_grid)
        excitation = transform(np.roll(white, self.shape, (0, 1)), self.spot_grid)
        draws = []
        for spectrum in self.spot_spectrum:
            yield Progress()
            draws.append(restore(spectrum * excitation, self.spot_grid, self.shape))
        return np.stack(draws)

    def covary(self, field: Floats) -> Floats:
        """Apply the covariance operator Γ to ``field``."""
        if self.covariance_spectrum is None:  # Algorithm 3 needs less memory, but larger FFTs.
            noise = (self.spot_spectrum.conj() * transform(field, self.spot_grid)).sum(axis=0)
            return restore(self.spot_spectrum * noise, self.spot_grid, self.shape)
        spectra = transform(field, self.grid)
        mixed = self.covariance_spectrum[:, 0] * spectra[0]
        for channel in range(1, len(spectra)):
            mixed += self.covariance_spectrum[:, channel] * spectra[channel]
        return restore(mixed, self.grid, self.shape)
