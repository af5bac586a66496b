"""Vecchia's approximation: each point is predicted from its nearest earlier points alone."""

from functools import cache

import numpy as np

from texstudio.numerics.arrays import Floats, Ints
from texstudio.numerics.conjugate_gradients import Operator
from texstudio.records.progress import Progress, Working

_NEIGHBOURS = 12
_SPIRAL_RADIUS = 20
_POINTS_PER_YIELD = 8192


def vecchia(points: Ints, autocovariances: Floats, nugget: float) -> Working[Operator]:
    """Build an approximate inverse of each channel's covariance among ``(n, 2)`` points.

    The points must be in random order, so that the early ones capture long-range correlation.
    """
    from texstudio.methods.gaussian import kernels

    count = len(points)
    order = np.full(points.max(axis=0) + 1, count, np.int32)
    order[points[:, 0], points[:, 1]] = np.arange(count)
    neighbours = np.empty((count, _NEIGHBOURS), np.int32)
    factors = np.zeros((len(autocovariances), count, _NEIGHBOURS + 1), np.float32)
    for start in range(0, count, _POINTS_PER_YIELD):
        stop = min(start + _POINTS_PER_YIELD, count)
        kernels.nearest_earlier(points, order, _spiral(), start, stop, neighbours)
        for lags, rows in zip(autocovariances, factors, strict=True):
            kernels.factor_rows(points, neighbours, lags, nugget, start, stop, rows)
        yield Progress()

    def precondition(values: Floats) -> Floats:
        result = np.zeros(values.shape, values.dtype)
        for rows, plane, out in zip(factors, np.ascontiguousarray(values), result, strict=True):
            kernels.apply_factor(rows, neighbours, plane, out)
        return result

    return precondition


@cache
def _spiral() -> Ints:
    side = 2 * _SPIRAL_RADIUS + 1
    offsets = np.indices((side, side)).reshape(2, -1).T - _SPIRAL_RADIUS
    distances = np.hypot(*offsets.T)
    return offsets[np.argsort(distances, kind="stable")[1 : (distances <= _SPIRAL_RADIUS).sum()]]
