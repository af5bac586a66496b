"""Exact maximum likelihood on a circle of N rows: Dempster's covariance selection."""

from typing import NamedTuple

import numpy as np

from texstudio.methods.reciprocal.process import Covariances, Reciprocal
from texstudio.records.progress import Progress, Working

_ITERATIONS = 200
_MEMORY = 8
_TOLERANCE = 1e-13
"""The slope of the log-likelihood at which to stop: about the square of the relative error."""
_WORK = 20_000_000
_LEAST_WORK_PER_BLOCK = 200


class CircleStatistics(NamedTuple):
    """The statistics of a model on a circle of N rows."""

    covariances: Covariances
    log_determinant: float
    """The log-determinant of Λ, divided by N."""


def identify(observed: Covariances, rows: int, estimator: str) -> Working[Reciprocal]:
    if estimator == "exact":
        return (yield from maximum_likelihood(observed, rows))
    return Reciprocal.closed_form(observed)


def on_circle(model: Reciprocal, rows: int) -> Working[CircleStatistics | None]:
    """Compute the statistics from Λ's blocks. Return None if Λ is not positive definite."""
    angles = 2 * np.pi * np.arange(rows) / rows
    weights = np.full(rows, 1 / rows)
    if is_real := np.isrealobj(model.f):
        angles, weights = angles[: rows // 2 + 1], weights[: rows // 2 + 1]
        weights[1 : (rows + 1) // 2] *= 2
    size = model.m.shape[-1]
    batch = max(_WORK // (model.m.size // size**2 * (size**3 + _LEAST_WORK_PER_BLOCK)), 1)
    lags = np.zeros((2, *model.m.shape), complex)
    log_determinant = 0.0
    for start in range(0, len(angles), batch):
        angle, weight = angles[start : start + batch], weights[start : start + batch]
        blocks = model.blocks(angle)
        try:
            diagonals = np.linalg.cholesky(blocks).diagonal(axis1=-2, axis2=-1).real
        except np.linalg.LinAlgError:
            return None
        log_determinant += 2 * np.tensordot(weight, np.log(diagonals), 1).sum()
        lags += np.tensordot([weight, weight * np.exp(1j * angle)], np.linalg.inv(blocks), 1)
        yield Progress()
    return CircleStatistics(Covariances(*(lags.real if is_real else lags)), log_determinant)


def maximum_likelihood(
    observed: Covariances, rows: int, start: Reciprocal | None = None
) -> Working[Reciprocal]:
    """Find the model whose Σ(0) and Σ(1) on the circle equal those ``observed``.

    Each step adds the closed form of the observed covariances and subtracts that of the model's.
    That is iterative proportional scaling on all pairs of rows at once, an ascent direction.
    It starts from the closed form, unless given a ``start``. Its metrics are means over the states.
    """

    def slope(step: Reciprocal, circle: CircleStatistics) -> float:
        return _energy(step, circle.covariances) - _energy(step, observed)

    goal = Reciprocal.closed_form(observed)
    model = start or goal
    circle = yield from on_circle(model, rows)
    assert circle, "The closed form is positive at every angle."
    likelihoods = [circle.log_determinant - _energy(model, observed)]
    stride = 1.0
    for count in range(1, _ITERATIONS + 1):
        reached = Reciprocal.closed_form(circle.covariances)
        step = Reciprocal(goal.m - reached.m, goal.f - reached.f)
        before = slope(step, circle)
        while True:
            if min(stride, 1) * before < _TOLERANCE * model.m.size:
                return model
            trial = Reciprocal(model.m + stride * step.m, model.f + stride * step.f)
            if there := (yield from on_circle(trial, rows)):
                likelihood = there.log_determinant - _energy(trial, observed)
                if likelihood > min(likelihoods[-_MEMORY:]):
                    break
            stride /= 4
        model, circle = trial, there
        likelihoods.append(likelihood)
        m, f = (each.diagonal(axis1=-2, axis2=-1).real for each in (model.m, model.f))
        metrics = {"log-likelihood": likelihood / m.size, "M": m.mean(), "F": f.mean()}
        yield Progress(metrics=metrics, phase="maximum likelihood", phase_iteration=count)
        # Barzilai and Borwein's step length: the one that would have been best for the last step.
        # It converges much sooner, provided that the likelihood may fall now and then.
        stride *= before / max(before - slope(step, circle), 1e-4 * before)
    return model


def _energy(model: Reciprocal, covariances: Covariances) -> float:
    """Return the expectation of xᴴΛx per row, which is the traces of (III.3)."""
    products = model.m @ covariances.same - 2 * model.f @ covariances.adjacent
    return float(products.trace(axis1=-2, axis2=-1).sum().real)
