import numpy as np
import pytest

from tests.methods.linear.support import autoregression
from texstudio.methods.autoregressive.colour import colour_basis
from texstudio.methods.autoregressive.model import Predictor, Support
from texstudio.methods.linear.filtering import frequencies

TAPS = {(0, 0): 1, (0, -1): -0.5, (-1, 0): -0.4, (-1, -1): 0.25, (-1, 1): -0.15}


def statistics(support, plane):
    sites = np.flatnonzero(support.sites(np.ones(plane.shape, bool)))
    return support.products(plane.astype(np.float32), sites), sites


@pytest.mark.parametrize(
    ("shape", "reach", "order"), [("causal", 1, 3), ("semi-causal", 1, 4), ("semi-causal", 2, 12)]
)
def test_supports_are_those_of_the_papers_figure_1(shape, reach, order):
    first, *others = map(tuple, Support.of(shape, reach).steps.T)
    assert first == (0, 0)
    assert len(set(others)) == order
    assert all(step < (0, 0) for step in others)


def test_the_support_shrinks_to_what_the_source_can_determine():
    reaches = [
        Support.largest_within(np.ones((side, side), bool), "semi-causal", 4).reach
        for side in (2, 12, 64)
    ]
    assert reaches == [0, 1, 4]


def test_least_squares_recovers_known_coefficients():
    support = Support.of("semi-causal", 2)
    products, sites = statistics(support, autoregression(TAPS, (200, 200), 0.05))
    model = Predictor.fit(products, len(sites))
    expected = [TAPS.get(tuple(step), 0) for step in support.steps.T]
    np.testing.assert_allclose(model.coefficients, expected, atol=0.02)
    assert model.sigma == pytest.approx(0.05, rel=0.02)


def test_draws_follow_the_posterior_of_equations_5_and_6():
    support, plane = Support.of("semi-causal", 1), autoregression(TAPS, (8, 8))
    products, sites = statistics(support, plane)
    taps = plane.ravel()[sites[:, None] + support.offsets(8)]
    weights, (error,), *_ = np.linalg.lstsq(taps[:, 1:], -taps[:, 0])
    variance = error / (len(sites) - 4 - 2)
    covariance = variance * np.linalg.inv(taps[:, 1:].T @ taps[:, 1:])
    rng = np.random.default_rng(0)
    draws = [Predictor.draw(products, len(sites), rng) for _ in range(8000)]
    coefficients = np.array([draw.coefficients[1:] for draw in draws])
    assert np.mean([draw.sigma**2 for draw in draws]) == pytest.approx(variance, rel=0.015)
    np.testing.assert_allclose(coefficients.mean(axis=0), weights, atol=0.01)
    np.testing.assert_allclose(np.cov(coefficients.T), covariance, atol=0.06 * covariance.max())


def test_an_unstable_model_is_damped_to_the_variance_of_its_picture():
    support = Support.of("causal", 1)
    unstable = Predictor(np.array([1, -0.7, -0.7, 0]), 1.0)
    gain = unstable.response(support, 4.0)(*frequencies((256, 256)))
    assert np.mean(np.abs(gain) ** 2) == pytest.approx(4, rel=0.25)


def test_yuv_planes_start_with_luma_and_can_be_undone():
    colours = np.random.default_rng(0).random((50, 5), np.float32)
    basis = colour_basis("yuv", colours)
    luma = colours[:, :3] @ [0.299, 0.587, 0.114]
    np.testing.assert_allclose(basis.decorrelate(colours)[:, 0], luma - luma.mean(), atol=1e-5)
    np.testing.assert_allclose(basis.restore(basis.decorrelate(colours)), colours, atol=1e-5)
