"""Kriging: extends a mismatch on a hole's border into the hole, using the texture's covariance."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np
from scipy import linalg

from texstudio.methods.gaussian.model import SpotNoise
from texstudio.methods.gaussian.preconditioner import vecchia
from texstudio.numerics.arrays import Floats, Ints, Mask
from texstudio.numerics.conjugate_gradients import Iterate, Operator, conjugate_gradients
from texstudio.records.progress import CONJUGATE_GRADIENTS, Progress, Working

_SINGLE_PRECISION_NUGGET = 1e-5
"""The smallest δ², relative to the variance. Below it, rounding makes the system indefinite."""
_PIXELS_PER_SOLVE = 128


class Correction(NamedTuple):
    values: Floats
    """The current kriging estimate in the hole, as ``(channels, n)``."""
    metrics: dict[str, float]


class Kriging:
    """The system (A + δ²I)ψ = φ, where A is the covariance among the border's pixels."""

    def __init__(self, model: SpotNoise, hole: Mask, border: Mask, delta: float) -> None:
        self._model = model
        self._hole = hole
        self._nugget = delta**2
        places = np.argwhere(border)
        self._shuffle = np.random.default_rng(0).permutation(len(places))
        self._points = places[self._shuffle]
        self._spread: Floats = np.empty(0)
        self._precondition: Operator | None = None

    def preconditioned(self, mismatch: Floats) -> Working[Iterator[Correction]]:
        """Solve by preconditioned conjugate gradients. The residual is the RMS border mismatch."""
        self._regularize()
        self._precondition = self._precondition or (
            yield from vecchia(self._points, self._model.autocovariances, self._nugget)
        )
        iterates = conjugate_gradients(self._apply, mismatch[:, self._shuffle], self._precondition)
        return self._corrections(iterates, {"residual": mismatch.size**-0.5})

    def normal_equations(self, mismatch: Floats) -> Iterator[Correction]:
        """Run the paper's Algorithm 5, which allows a singular A. The residual is a 2-norm."""

        def apply_twice(weights: Floats) -> Floats:
            once, spread = self._apply(weights), self._spread
            twice = self._apply(once)
            self._spread = spread
            return twice

        target = self._apply(mismatch[:, self._shuffle])
        scales = {"residual": 1.0, "normalised residual": mismatch.size**-0.5}
        return self._corrections(conjugate_gradients(apply_twice, target), scales)

    def by_cholesky(self, mismatch: Floats) -> Working[Floats | None]:
        """Solve directly, as the reference of equation (14). Return None if A is singular."""
        try:
            factor = self._factor((yield from self._model.lags()))
        except linalg.LinAlgError:
            return None
        weights = linalg.cho_solve((factor, True), mismatch[:, self._shuffle].T.ravel())
        self._apply(weights.reshape(-1, len(mismatch)).T)
        return self._spread[:, self._hole]

    def variances(self, axes: Floats) -> Working[Floats]:
        """Return the hole's ``(n, channels)`` conditional variances, by a Cholesky factorization.

        ``axes`` rotates the model's channels to those that the variances are wanted in.
        """
        self._regularize()
        lags = axes @ (yield from self._model.lags()) @ axes.T
        channels = len(axes)
        factor = self._factor(lags)
        inside = np.argwhere(self._hole)
        variances = np.tile(lags[0, 0].diagonal() + self._nugget, (len(inside), 1))
        for start in range(0, len(inside), _PIXELS_PER_SOLVE):
            yield Progress(fraction=start / len(inside))
            part = slice(start, start + _PIXELS_PER_SOLVE)
            between = self._with_border(lags, inside[part]).T
            whitened = linalg.solve_triangular(factor, between, lower=True, check_finite=False)
            variances[part] -= np.square(whitened).sum(axis=0).reshape(-1, channels)
        return variances.clip(0)

    def _with_border(self, lags: Floats, points: Ints) -> Floats:
        """Return the covariance between ``points`` and the border, with channels innermost."""
        blocks = lags[*np.moveaxis(points[:, None] - self._points, 2, 0)].swapaxes(1, 2)
        return blocks.reshape(lags.shape[2] * len(points), lags.shape[2] * len(self._points))

    def _factor(self, lags: Floats) -> Floats:
        among = self._with_border(lags, self._points)
        among[np.diag_indices_from(among)] += self._nugget
        return linalg.cholesky(among.T, lower=True, overwrite_a=True)

    def _regularize(self) -> None:
        variance = float(self._model.autocovariances[:, 0, 0].max())
        self._nugget = max(self._nugget, _SINGLE_PRECISION_NUGGET * variance, 1e-12)

    def _apply(self, weights: Floats) -> Floats:
        rows, columns = self._points.T
        field = np.zeros((len(weights), *self._model.shape), weights.dtype)
        field[:, rows, columns] = weights
        self._spread = self._model.covary(field)
        return self._spread[:, rows, columns] + self._nugget * weights

    def _corrections(
        self, iterates: Iterator[Iterate], scales: dict[str, float]
    ) -> Iterator[Correction]:
        # The solver has just applied Γ to its direction, so updating the hole needs no more FFTs.
        rows, columns = np.nonzero(self._hole)
        correction: Floats = np.zeros((), np.float32)
        for _, residual, stride in iterates:
            correction = correction + stride * self._spread[:, rows, columns]
            norm = float(np.linalg.norm(residual))
            yield Correction(correction, {name: norm * scale for name, scale in scales.items()})


@dataclass(frozen=True)
class Stopping:
    tolerance: float
    iterations: int

    def stream(
        self, corrections: Iterator[Correction], render: Callable[[Floats], Floats]
    ) -> Iterator[Progress]:
        """Render each correction as pixels, until the tolerance or iteration limit is reached."""
        first = None
        for count, (values, metrics) in enumerate(islice(corrections, self.iterations), start=1):
            residual = metrics["residual"]
            first, done = first or residual, residual <= self.tolerance
            # The residual falls about geometrically.
            fallen = 1.0 if done else np.log(first / residual) / np.log(first / self.tolerance)
            fraction = max(float(fallen), count / self.iterations)
            yield Progress(
                render(values), fraction, metrics, phase=CONJUGATE_GRADIENTS, phase_iteration=count
            )
            if done:
                return
        if first is None or count < self.iterations:
            yield Progress(fraction=1.0)
