"""The stationary reciprocal process M x(k) = Fᴴ x(k−1) + F x(k+1) + e(k), on a circle of rows.

Matrices are ``(..., n, n)``, real or complex. Leading axes hold independent processes. The
precision Λ is block circulant, so an FFT down the rows leaves one small block for each angle.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import fft

from texstudio.numerics.arrays import Array, Floats

_RICCATI_DOUBLINGS = 24
_STIFFENINGS = (0.0, *(4.0**power for power in range(-10, 4)))


def adjoint(matrices: Array) -> Array:
    return matrices.conj().swapaxes(-1, -2)


@dataclass(frozen=True)
class Covariances:
    """The sufficient statistics: Σ(0) of a row with itself, and Σ(1) with the row before."""

    same: Array
    adjacent: Array

    @classmethod
    def of(cls, states: Array) -> Self:
        """Estimate by (III.4) to (III.6) from ``(frames, rows, n)`` states."""
        now, before = (each.reshape(-1, each.shape[-1]) for each in (states, np.roll(states, 1, 1)))
        return cls(now.T @ now.conj() / len(now), now.T @ before.conj() / len(now))

    def limited(self, correlation: float) -> Self:
        """Cap the canonical correlations between adjacent rows at ``correlation``."""
        root = np.linalg.cholesky(self.same)
        whitener = np.linalg.inv(root)
        left, values, right = np.linalg.svd(whitener @ self.adjacent @ adjoint(whitener))
        whitened = (left * values.clip(max=correlation)[..., None, :]) @ right
        return type(self)(self.same, root @ whitened @ adjoint(root))


@dataclass(frozen=True)
class MovingAverage:
    """The conjugate process as e(k) = w(k) + B w(k−1), where w is white with variance Q (II.6)."""

    q: Array
    b: Array

    def sample(self, white: Floats) -> Floats:
        """Shape ``(rows, n)`` white noise into an exact sample of one real process on the circle.

        Λx = e leaves x(k) = −Bᵀx(k+1) + Q⁻¹w(k), a recursion up the rows. The root of Q is the
        symmetric one, so the sample does not depend on the basis of the states.
        """
        values, axes = np.linalg.eigh(self.q)
        states = white @ (axes / np.sqrt(values)) @ axes.T
        step = -self.b
        carried = np.zeros(len(step))
        for shock in states[::-1]:
            carried = shock + carried @ step
        # To close the circle, the recursion must start from the state that it ends on.
        lap = np.linalg.matrix_power(step, len(states))
        carried = np.linalg.solve((np.eye(len(step)) - lap).T, carried)
        for state in states[::-1]:
            state += carried @ step
            carried = state
        return states


@dataclass(frozen=True)
class Reciprocal:
    m: Array
    f: Array

    @classmethod
    def closed_form(cls, covariances: Covariances) -> Self:
        """Compute the estimate for a long circle (IV.4), by way of the Markov model (IV.2).

        The paper's appendix misprints this map.
        """
        transition = covariances.adjacent @ np.linalg.inv(covariances.same)
        precision = np.linalg.inv(covariances.same - transition @ adjoint(covariances.adjacent))
        f = adjoint(transition) @ precision
        m = precision + f @ transition
        return cls((m + adjoint(m)) / 2, f)

    def blocks(self, angles: Floats) -> Array:
        """Return Λ's block at each vertical frequency in ``angles``, along a new first axis."""
        forward = np.multiply.outer(np.exp(1j * angles), self.f)
        return self.m - forward - adjoint(forward)

    def moving_average(self) -> MovingAverage:
        """Solve the Riccati equation Q = M − FᴴQ⁻¹F (II.11).

        A model fitted to a short circle may be positive only at that circle's own angles. It is
        then given a larger M until it is positive at every angle, so that any size can be drawn.
        """
        for stiffening in _STIFFENINGS:
            if (q := _riccati((1 + stiffening) * self.m, self.f)) is not None:
                return MovingAverage(q, -adjoint(self.f) @ np.linalg.inv(q))
        raise np.linalg.LinAlgError("M is not positive.")

    def smooth(self, observed: Floats, noise_variance: float) -> Floats:
        """Return the posterior mean of ``(rows, n)`` real states seen under white noise (VI)."""
        blocks = self.blocks(2 * np.pi * fft.rfftfreq(len(observed)))
        spectrum = fft.rfft(observed, axis=0)[..., None]
        smoothed = np.linalg.solve(np.eye(len(self.m)) + noise_variance * blocks, spectrum)
        return fft.irfft(smoothed[..., 0], len(observed), axis=0)


def _riccati(m: Array, f: Array) -> Array | None:
    """Solve by cyclic reduction, doubling the rows covered at each step. None means failure."""
    if m.shape[-1] == 1:
        discriminant = m.real**2 - 4 * np.abs(f) ** 2
        return (m + np.sqrt(discriminant)) / 2 if discriminant.min() > 0 else None
    q, centre, link = m, m, f
    for _ in range(_RICCATI_DOUBLINGS):
        try:
            whitener = np.linalg.inv(np.linalg.cholesky(centre))
        except np.linalg.LinAlgError:
            return None
        down, up = whitener @ link, whitener @ adjoint(link)
        if np.abs(down @ adjoint(whitener)).max() < 1e-9:
            return q
        q = q - adjoint(down) @ down
        centre = centre - adjoint(down) @ down - adjoint(up) @ up
        link = adjoint(up) @ down
    return None
