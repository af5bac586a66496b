import numpy as np
import pytest
from scipy import stats
from skimage import data

import texstudio
from tests.methods.dense_gaussian import dense_covariance, dense_kriging
from tests.support import grain, result_of, square
from texstudio.methods.gaussian.model import SpotNoise

PLAIN = {"lighting": False, "histogram": False, "soft_edges": False}


@pytest.mark.parametrize("solver", ["preconditioned", "normal"])
def test_matches_a_dense_cholesky_solve_in_the_papers_64_pixel_experiment(solver):
    image = data.coffee()[20:84, 500:564] / 255
    hole = square(image.shape, 26, 26, 11)
    expected, _ = dense_kriging(image, hole, 3, 0.01)
    filled = texstudio.inpaint(
        image,
        hole,
        "gaussian",
        output="mean",
        solver=solver,
        delta=0.01,
        tolerance=1e-8,
        iterations=3000,
        **PLAIN,
    )
    assert np.abs(filled[hole] - expected).max() < 2e-4


def test_samples_have_the_models_covariance():
    image = grain((12, 10), 2) / 255
    everywhere = np.ones((12, 10), bool)
    spot = np.moveaxis(image - image.mean(axis=(0, 1)), 2, 0) / np.sqrt(120)
    model = result_of(SpotNoise.fit(spot, (3, 4)))
    rng, count = np.random.default_rng(1), 4000
    draws = np.array([result_of(model.sample(rng)).ravel() for _ in range(count)])
    points = np.argwhere(np.ones((3, 4)))
    expected = dense_covariance(image, everywhere, points, points)
    assert np.abs(np.cov(draws.T) - expected).max() < 4.5 * expected.max() * np.sqrt(2 / count)


def test_conditional_samples_have_the_conditional_mean_and_covariance():
    image = grain((20, 20), 1) / 255
    hole, count = square(image.shape, 8, 8, 3), 400
    mean, covariance = dense_kriging(image, hole, 1, 0.02)
    draws = np.array(
        [
            texstudio.inpaint(
                image, hole, "gaussian", seed=seed, border=1, delta=0.02, tolerance=1e-5, **PLAIN
            )[hole].ravel()
            for seed in range(count)
        ]
    )
    spread = covariance.diagonal()
    assert (np.abs(draws.mean(axis=0) - mean.ravel()) < 4 * np.sqrt(spread / count)).all()
    assert np.abs(np.cov(draws.T) - covariance).max() < 4 * spread.max() * np.sqrt(2 / count)


def test_streams_a_falling_residual_and_stops_at_the_tolerance():
    image = data.gravel()[:128, :128]
    steps = texstudio.inpaint_steps(
        image, square(image.shape, 40, 40, 40), "gaussian", tolerance=1e-4
    )
    residuals = [step.metrics["residual"] for step in steps if step.metrics]
    assert 2 < len(residuals) < 60
    assert residuals[-1] <= 1e-4 < min(residuals[:-1])


def test_the_iteration_limit_holds():
    image = grain((48, 48))
    steps = texstudio.inpaint_steps(
        image, square(image.shape, 15, 15, 15), "gaussian", preset="As published", iterations=7
    )
    assert sum("residual" in step.metrics for step in steps) == 7


def test_a_learning_region_keeps_a_far_texture_out():
    image = grain((160, 160), 1)
    image[:, :110] = image[:, :110] // 8 + 112
    hole = square(image.shape, 60, 30, 40)
    near, everything = (
        texstudio.inpaint(image, hole, "gaussian", region=region)[hole].std() for region in (20, 0)
    )
    assert near == pytest.approx(image[hole].std(), rel=0.25)
    assert everything > 1.5 * near


def test_matching_tones_keeps_a_skewed_grain_skewed():
    image = np.random.default_rng(0).exponential(0.08, (128, 128)).clip(0, 1) + 1
    hole = square(image.shape, 34, 34, 60)
    matched, plain = (
        stats.skew(texstudio.inpaint(image, hole, "gaussian", histogram=on)[hole])
        for on in (True, False)
    )
    assert matched > 1.5
    assert abs(plain) < 0.3
