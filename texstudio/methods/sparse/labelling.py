"""Turns features into labels by logistic regression, then smooths the outlines."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from texstudio.numerics.arrays import Floats, Ints
from texstudio.records.progress import Progress, Working

_RIDGE = 0.005
_REGRESSION_STEPS = 15
_OUTLINE_STEPS = 120
_WORK_PER_STEP = 2**21


@dataclass(frozen=True)
class Classifier:
    weights: Floats
    offsets: Floats
    limits: tuple[Floats, Floats]
    """The range of the training features. Others are clipped to it, not extrapolated."""

    @classmethod
    def fit(
        cls, features: Floats, labels: Ints, importance: Floats, emphasis: Floats, classes: int
    ) -> Working[Self]:
        """Fit by accelerated Newton steps with a fixed Hessian bound, which is inverted once.

        ``importance`` weighs each row of ``features``, and ``emphasis`` each column.
        """
        importance = (importance / importance.sum()).astype(np.float32)
        mean = importance @ features
        spread = (np.sqrt(importance @ np.square(features - mean)) + 1e-3) / emphasis
        inputs = np.column_stack([(features - mean) / spread, np.ones_like(importance)])
        weighted = inputs.T * importance
        yield Progress()
        curvature = weighted @ inputs / 4 + _RIDGE * np.eye(inputs.shape[1])
        inverse = np.linalg.inv(curvature).astype(np.float32)
        targets = np.eye(classes, dtype=np.float32)[labels]
        weights = ahead = np.zeros((inputs.shape[1], classes), np.float32)
        yield Progress()
        for step in range(_REGRESSION_STEPS):
            gradient = weighted @ (targets - _softmax(inputs @ ahead)) - _RIDGE * ahead
            previous, weights = weights, ahead + inverse @ gradient
            ahead = weights + step / (step + 3) * (weights - previous)
        scaled = weights[:-1] / spread[:, None]
        return cls(
            scaled, weights[-1] - mean @ scaled, (features.min(axis=0), features.max(axis=0))
        )

    def probabilities(self, features: Floats) -> Floats:
        return _softmax(features.clip(*self.limits) @ self.weights + self.offsets)


def _softmax(scores: Floats) -> Floats:
    odds = np.exp(scores - scores.max(axis=-1, keepdims=True))
    return odds / odds.sum(axis=-1, keepdims=True)


def shorten_outlines(probabilities: Floats, smoothing: float) -> Working[Floats]:
    """Find the class memberships that minimise log loss plus ``smoothing`` × outline length.

    This is the convex relaxation of the Potts model, solved by primal–dual steps.
    """
    if smoothing < 1e-3:
        return probabilities
    shares = ahead = np.ascontiguousarray(np.moveaxis(probabilities, 2, 0))
    costs = -np.log(shares + 0.02) / smoothing  # The offset caps one cell's influence.
    down, across = np.zeros_like(shares), np.zeros_like(shares)
    for step in range(_OUTLINE_STEPS):
        down[:, :-1] += 0.5 * np.diff(ahead, axis=1)
        across[:, :, :-1] += 0.5 * np.diff(ahead, axis=2)
        length = np.maximum(np.sqrt(down * down + across * across), 1)
        down /= length
        across /= length
        divergence = down + across
        divergence[:, 1:] -= down[:, :-1]
        divergence[:, :, 1:] -= across[:, :, :-1]
        previous, shares = shares, _onto_simplex(shares + 0.25 * (divergence - costs))
        ahead = 2 * shares - previous
        if (step + 1) % max(_WORK_PER_STEP // shares.size, 1) == 0:
            yield Progress()
    return np.moveaxis(shares, 0, 2)


def _onto_simplex(values: Floats) -> Floats:
    values = values - values.max(axis=0)
    level = np.full(values.shape[1:], -1, np.float32)
    for _ in range(3):
        above = values > level
        level = ((values * above).sum(axis=0) - 1) / above.sum(axis=0, dtype=np.float32)
    return np.maximum(values - level, 0)
