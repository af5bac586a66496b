"""The two-dimensional autoregression: its support, its fit, and its posterior."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.linalg import lapack

from texstudio.methods.linear.filtering import Response, frequencies
from texstudio.methods.linear.workspace import NOISE_FLOOR
from texstudio.numerics.arrays import Array, Floats, Ints, Mask
from texstudio.numerics.regions import erode

SITES_PER_TAP = 10
"""A model needs at least this many sites for each tap to be well determined."""
FEWEST_SITES_PER_TAP = 2
"""Below this, a block cannot be fitted by itself."""
_SPECTRUM_GRID = (96, 96)


@dataclass(frozen=True)
class Support:
    """The neighbours, or taps, from which a pixel is predicted."""

    reach: int
    steps: Ints
    """Row and column offsets of the taps, as ``(2, taps)``. The first is the predicted pixel."""

    @classmethod
    def of(cls, shape: str, reach: int) -> Self:
        right = reach if shape == "semi-causal" else 0
        window = [(row, column) for row in range(-reach, 1) for column in range(-reach, right + 1)]
        return cls(reach, np.array([step for step in reversed(window) if step <= (0, 0)]).T)

    @classmethod
    def largest_within(cls, source: Mask, shape: str, reach: int) -> Self:
        """Shrink ``reach`` until ``source`` has enough sites. A reach of 0 is white noise."""
        support = cls.of(shape, reach)
        if reach and support.sites(source).sum() < SITES_PER_TAP * support.taps:
            return cls.largest_within(source, shape, reach - 1)
        return support

    @property
    def taps(self) -> int:
        return self.steps.shape[1]

    def sites(self, mask: Mask) -> Mask:
        """Mark the pixels whose taps all lie in ``mask``."""
        return erode(mask, self.reach)

    def offsets(self, width: int) -> Ints:
        """Convert the taps' offsets to those in a flattened plane of ``width``."""
        return self.steps[0] * width + self.steps[1]

    def stencils(self, weights: Floats) -> Floats:
        """Lay ``(..., taps - 1)`` weights out as they lie round the predicted pixel."""
        stencils = np.full((*weights.shape[:-1], self.reach + 1, 2 * self.reach + 1), np.nan)
        stencils[..., *(self.steps[:, 1:] + self.reach)] = weights
        return stencils

    def products(self, plane: Floats, sites: Ints) -> Floats:
        """Sum the products of all pairs of taps over the flat indices ``sites``."""
        from texstudio.methods.autoregressive.kernels import gather

        taps = np.empty((len(sites), self.taps))
        gather(plane.ravel(), sites, self.offsets(plane.shape[1]), taps)
        return taps.T @ taps


@dataclass(frozen=True)
class Predictor:
    """The taps, weighted by ``coefficients`` (a₀ = 1), sum to noise of deviation ``sigma``."""

    coefficients: Floats
    sigma: float

    @classmethod
    def fit(cls, products: Floats, count: float) -> Self:
        """Estimate by least squares from the tap ``products`` of ``count`` sites."""
        return cls._from_factor(_factor(products, count), count, np.zeros(len(products) - 1))

    @classmethod
    def draw(cls, products: Floats, count: float, rng: np.random.Generator) -> Self:
        """Sample the posterior: σ² from an inverse gamma (5), then the coefficients (6)."""
        order = len(products) - 1
        chi_square = rng.chisquare(count - order)
        return cls._from_factor(_factor(products, count), chi_square, rng.standard_normal(order))

    @classmethod
    def _from_factor(cls, factor: Floats, freedom: float, noise: Floats) -> Self:
        sigma = factor[-1, -1] / np.sqrt(freedom)
        # With the predicted pixel last, the factor's last row holds the normal equations' right
        # side, already half solved, and its corner is the root of the least squared error.
        coefficients, _ = lapack.dtrtrs(factor, np.append(sigma * noise, factor[-1, -1]), 1, 1)
        return cls(coefficients[::-1], float(sigma))

    def response(self, support: Support, variance: float) -> Response:
        """Return the synthesis filter, damped so that its output has at most about ``variance``.

        Least squares does not promise a stable model, and an unstable one has infinite peaks.
        """
        reach = support.reach
        kernel = np.zeros((reach + 1, 2 * reach + 1), np.complex64)
        kernel[*(support.steps + reach)] = self.coefficients / self.sigma

        def whitener(down: Floats, across: Floats) -> Array:
            rows = np.exp(1j * np.outer(down, np.arange(-reach, 1)))
            columns = np.exp(1j * np.outer(np.arange(-reach, reach + 1), across))
            return rows.astype(np.complex64) @ (kernel @ columns.astype(np.complex64))

        damping = _damping(np.abs(whitener(*frequencies(_SPECTRUM_GRID))) ** 2, variance)

        def response(down: Floats, across: Floats) -> Array:
            gain = whitener(down, across)
            gain[gain == 0] = damping**0.5
            power = gain.real**2 + gain.imag**2
            return gain.conj() / (np.sqrt(power) * np.sqrt(power + damping))

        return response


def _factor(products: Floats, count: float) -> Floats:
    """Return the Cholesky factor with the taps reversed, regularized by faint white noise."""
    ridge = count * NOISE_FLOOR**2 + 1e-10 * products[0, 0]
    factor, _ = lapack.dpotrf(products[::-1, ::-1] + ridge * np.eye(len(products)), 1)
    return factor


def _damping(power: Floats, variance: float) -> float:
    """Find about the least term that, added to ``power``, bounds the output's ``variance``."""
    variance += NOISE_FLOOR**2
    damping = 1e-3 / variance
    while damping < 1 / variance and np.mean(1 / (power + damping)) > 1.1 * variance:
        damping *= 1.5
    return damping
