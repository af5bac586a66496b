"""The uncertainty of both linear methods, against the dense posterior of a known model."""

import numpy as np
import pytest

import texstudio
from tests.methods.linear.support import METHODS, autoregression
from tests.support import square
from texstudio.methods.linear import uncertainty

SHAPE = (160, 160)
HOLE = square(SHAPE, 70, 70, 10) | square(SHAPE, 76, 77, 6)


def dense_deviation(taps):
    """Invert the hole's block of AᵀA, where each row of A is the prediction error at one site."""
    points = np.argwhere(HOLE)
    matrix = np.zeros((*SHAPE, len(points)))
    for step, weight in taps.items():
        matrix[*(points - step).T, np.arange(len(points))] = weight
    return np.sqrt(np.linalg.inv(np.tensordot(matrix, matrix, ((0, 1), (0, 1)))).diagonal())


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("far", [(-1, 1), (1, -1)])
def test_each_channel_has_the_deviation_of_the_true_model(method, far):
    taps = {(0, 0): 1, tuple(np.minimum(far, 0)): -0.6, far: -0.25}
    first, second = (autoregression(taps, SHAPE, 0.03, seed) for seed in (0, 1))
    picture = 0.5 + np.dstack([first, (first + second) / 2, first / 4 - second / 3])
    expected = 0.03 * np.outer(dense_deviation(taps), [1, 0.5**0.5, 5 / 12])
    found = texstudio.uncertainty(picture, HOLE, method)
    np.testing.assert_allclose(found[HOLE], expected, rtol=0.12)
    assert not found[~HOLE].any()


@pytest.mark.parametrize("method", METHODS)
def test_the_spread_of_many_fills_agrees_with_the_exact_map(monkeypatch, method):
    picture = 0.5 + autoregression({(0, 0): 1, (-1, 0): -0.5, (0, -1): -0.4}, (64, 64), 0.03)
    hole = square(picture.shape, 26, 26, 12)
    exact = texstudio.uncertainty(picture, hole, method)[hole]
    monkeypatch.setattr(uncertainty, "_MOST_WORK", 0)
    ratios = texstudio.uncertainty(picture, hole, method)[hole] / exact
    assert ratios.mean() == pytest.approx(1, abs=0.05)
    assert 0.03 < ratios.std() < 0.1  # The standard error of 100 samples is 7%.
