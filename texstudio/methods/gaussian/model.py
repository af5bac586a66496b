"""The spot-noise model: white noise convolved with the centred exemplar."""

from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import Self

import numpy as np

from texstudio.methods.contract import Progress, Working
from texstudio.numerics.arrays import Array, Floats, Shape
from texstudio.numerics.spectra import fast_shape, restore, transform, white_spectrum


@dataclass(frozen=True)
class SpotNoise:
    """A stationary Gaussian field on a box of ``shape``. Fields are ``(channels, *shape)``."""

    shape: Shape
    spot_spectrum: Array
    spot_grid: Shape
    covariance_spectrum: Array
    """The spectrum of Γ within the box's lags, as ``(channels, channels, rows, half columns)``."""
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
        down, across = (np.arange(1 - side, side) for side in shape)
        covariance = np.empty((channels, channels, grid[0], grid[1] // 2 + 1), spectra[0].dtype)
        autocovariances = np.zeros((channels, *grid), spot.dtype)
        for first, second in combinations_with_replacement(range(channels), 2):
            all_lags = restore(spectra[first] * spectra[second].conj(), spot_grid)
            yield Progress()
            lags = np.zeros(grid, spot.dtype)
            lags[np.ix_(down, across)] = all_lags[np.ix_(down, across)]
            covariance[first, second] = transform(lags, grid)
            covariance[second, first] = covariance[first, second].conj()
            if first == second:
                autocovariances[first] = lags
        return cls(shape, np.stack(spectra), spot_grid, covariance, autocovariances)

    def sample(self, rng: np.random.Generator) -> Working[Floats]:
        noise = white_spectrum(self.spot_grid, rng)
        draws = []
        for spectrum in self.spot_spectrum:
            yield Progress()
            draws.append(restore(spectrum * noise, self.spot_grid, self.shape))
        return np.stack(draws)

    def covary(self, field: Floats) -> Floats:
        """Apply the covariance operator Γ to ``field``."""
        spectra = transform(field, self.grid)
        mixed = self.covariance_spectrum[:, 0] * spectra[0]
        for channel in range(1, len(spectra)):
            mixed += self.covariance_spectrum[:, channel] * spectra[channel]
        return restore(mixed, self.grid, self.shape)
