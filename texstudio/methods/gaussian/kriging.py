"""Spreads a mismatch on a hole's border across the hole, as the texture's covariance would."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from texstudio.methods.contract import Progress, Working
from texstudio.methods.gaussian.model import SpotNoise
from texstudio.methods.gaussian.preconditioner import vecchia
from texstudio.numerics.arrays import Floats, Mask
from texstudio.numerics.conjugate_gradients import Iterate, conjugate_gradients

_SINGLE_PRECISION_NUGGET = 1e-5
"""Of the variance. Below it, rounding makes the covariance indefinite."""

Correction = tuple[Floats, float]
"""The kriged mismatch so far, as ``(channels, n)`` values in the hole, and the residual."""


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

    def preconditioned(self, mismatch: Floats) -> Working[Iterator[Correction]]:
        """Solve directly. The residual is the root mean square of what is left to match."""
        variance = float(self._model.autocovariances[:, 0, 0].max())
        self._nugget = max(self._nugget, _SINGLE_PRECISION_NUGGET * variance, 1e-12)
        precondition = yield from vecchia(self._points, self._model.autocovariances, self._nugget)
        iterates = conjugate_gradients(self._apply, mismatch[:, self._shuffle], precondition)
        return self._corrections(iterates, 1 / np.sqrt(mismatch.size))

    def normal_equations(self, mismatch: Floats) -> Iterator[Correction]:
        """The paper's Algorithm 5, which copes with a singular A. The residual is its norm."""

        def apply_twice(weights: Floats) -> Floats:
            once, spread = self._apply(weights), self._spread
            twice = self._apply(once)
            self._spread = spread
            return twice

        target = self._apply(mismatch[:, self._shuffle])
        return self._corrections(conjugate_gradients(apply_twice, target), 1.0)

    def _apply(self, weights: Floats) -> Floats:
        rows, columns = self._points.T
        field = np.zeros((len(weights), *self._model.shape), weights.dtype)
        field[:, rows, columns] = weights
        self._spread = self._model.covary(field)
        return self._spread[:, rows, columns] + self._nugget * weights

    def _corrections(self, iterates: Iterator[Iterate], scale: float) -> Iterator[Correction]:
        # Each iteration has just spread its direction over the box, so its picture comes free.
        rows, columns = np.nonzero(self._hole)
        correction: Floats = np.zeros((), np.float32)
        for _, residual, stride in iterates:
            correction = correction + stride * self._spread[:, rows, columns]
            yield correction, float(np.linalg.norm(residual) * scale)


@dataclass(frozen=True)
class Stopping:
    tolerance: float
    iterations: int

    def stream(
        self, corrections: Iterator[Correction], render: Callable[[Floats], Floats]
    ) -> Iterator[Progress]:
        """Each correction rendered as pixels, until the residual or the count says stop."""
        first = None
        for count, (correction, residual) in enumerate(islice(corrections, self.iterations), 1):
            first = first or residual
            done = residual <= self.tolerance
            # The residual falls about geometrically.
            fallen = 1.0 if done else np.log(first / residual) / np.log(first / self.tolerance)
            fraction = max(float(fallen), count / self.iterations)
            yield Progress(render(correction), fraction, {"residual": residual})
            if done:
                return
        if first is None or count < self.iterations:
            yield Progress(fraction=1.0)
