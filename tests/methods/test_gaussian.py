import pickle

import numpy as np
import pytest
from scipy import stats
from skimage import data

import texstudio
from tests.methods.dense_gaussian import dense_covariance, dense_kriging
from tests.support import grain, result_of, square
from texstudio.methods.gaussian import model as spot_noise
from texstudio.methods.gaussian.model import SpotNoise
from texstudio.methods.linear.noise import Noise
from texstudio.numerics.regions import outer_border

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
    count = 4000
    draws = np.array([result_of(model.sample(Noise((seed,)))).ravel() for seed in range(count)])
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


def test_the_preset_learns_from_the_whole_picture_and_conditions_all_holes_at_once():
    image = grain((24, 700), 1) / 255
    image[:, 150:550] = 0.5 + np.sin(np.arange(400) / 3)[:, None] / 3
    hole = square(image.shape, 8, 8, 5) | square(image.shape, 8, 680, 5)
    settings = {"output": "mean", "delta": 0.02, "tolerance": 1e-9}
    filled = texstudio.inpaint(image, hole, "gaussian", preset="As published", **settings)
    np.testing.assert_allclose(filled[hole], dense_kriging(image, hole, 3, 0.02)[0], atol=1e-4)


def test_delta_is_white_noise_in_the_hole_too():
    image = grain((80, 80), 1) / 255
    hole = square(image.shape, 20, 20, 40)
    filled = texstudio.inpaint(image, hole, "gaussian", delta=0.2, **PLAIN)
    assert filled[hole].std() == pytest.approx(np.hypot(image.std(), 0.2), rel=0.1)


def test_a_wide_border_conditions_on_every_known_pixel_as_in_figure_2():
    image = grain((12, 44), 1) / 255
    hole = square(image.shape, 4, 2, 4)
    settings = {"output": "mean", "delta": 0.02, "tolerance": 1e-8, "border": 4096}
    filled = texstudio.inpaint(image, hole, "gaussian", **settings, **PLAIN)
    everything, nearest = (dense_kriging(image, hole, width, 0.02)[0] for width in (99, 16))
    assert np.abs(filled[hole] - everything).max() < 1e-4 < np.abs(nearest - everything).max()


@pytest.mark.parametrize("stored", [True, False])
def test_the_covariance_operator_is_the_dense_matrix(monkeypatch, stored):
    monkeypatch.setattr(spot_noise, "_MOST_STORED_LAGS", stored * 10**6)
    image, points = grain((12, 10), 2) / 255, np.argwhere(np.ones((5, 4)))
    spot = np.moveaxis(image - image.mean(axis=(0, 1)), 2, 0) / np.sqrt(120)
    field = np.random.default_rng(0).normal(size=(2, 5, 4))
    expected = dense_covariance(image, np.ones((12, 10), bool), points, points) @ field.ravel()
    found = result_of(SpotNoise.fit(spot, (5, 4))).covary(field)
    np.testing.assert_allclose(found.ravel(), expected, atol=1e-12)


@pytest.mark.parametrize("exact", [True, False])
def test_the_uncertainty_is_that_of_a_dense_solve(monkeypatch, exact):
    monkeypatch.setattr("texstudio.methods.gaussian.deviation._MOST_DENSE_UNKNOWNS", exact * 1000)
    image = grain((30, 34)) // np.uint8([1, 2, 3]) / 255
    hole = square(image.shape, 9, 10, 7)
    expected = np.sqrt(dense_kriging(image, hole, 2, 0.01)[1].diagonal()).reshape(3, -1).T
    found = texstudio.uncertainty(image, hole, "gaussian", border=2, delta=0.01, **PLAIN)
    np.testing.assert_allclose(found[hole], expected, rtol=1e-3 if exact else 0.3)
    # So small a hole holds few independent values for the estimate to pool.
    assert np.mean(found[hole] / expected) == pytest.approx(1, abs=0.1)


def test_the_model_is_the_papers_mean_texton_and_covariance():
    image, source = grain((70, 80)) / 255, ~square((70, 80), 10, 10, 20)
    model = texstudio.learn(image, "gaussian", source=source, preset="As published")
    mean = image[source].mean(axis=0)
    texton = (image - mean) * source[..., None] / np.sqrt(source.sum())
    np.testing.assert_allclose(model["mean"], mean, atol=1e-6)
    np.testing.assert_allclose(model["texton"], texton, atol=1e-6)
    expected = dense_covariance(image, source, np.array([[2, 0]]), np.array([[0, 1]]))
    np.testing.assert_allclose(model["covariance"][64 + 2, 64 - 1], expected, atol=1e-6)


@pytest.mark.parametrize("solver", ["preconditioned", "normal"])
def test_a_small_hole_reports_the_error_against_a_dense_solve(solver):
    image = grain((30, 34)) / 255
    hole = square(image.shape, 9, 10, 5)
    expected, _ = dense_kriging(image, hole, 3, 0.01)
    settings = {"output": "mean", "delta": 0.01, "solver": solver, "iterations": 4, **PLAIN}
    *_, step = (
        s for s in texstudio.inpaint_steps(image, hole, "gaussian", **settings) if s.metrics
    )
    error = np.sqrt(np.square(step.image[hole] - expected).mean())
    assert step.metrics["error"] == pytest.approx(error, rel=1e-2)
    if solver == "normal":
        unknowns = 3 * outer_border(hole, 3).sum()
        normalised = step.metrics["residual"] / unknowns**0.5
        assert step.metrics["normalised residual"] == pytest.approx(normalised)


def test_the_live_kriging_part_is_the_conditional_mean_and_the_innovation_the_rest():
    image = grain((30, 34), 1) / 255
    hole = square(image.shape, 9, 10, 7)
    settings = {"delta": 0.01, "tolerance": 1e-6, **PLAIN}
    steps = [
        step for step in texstudio.inpaint_steps(image, hole, "gaussian", **settings) if step.live
    ]
    kriging, innovation, solved = (each.values.ravel() for each in steps[-1].live.figures())
    np.testing.assert_allclose(kriging, dense_kriging(image, hole, 3, 0.01)[0].ravel(), atol=1e-4)
    np.testing.assert_allclose(kriging + innovation, steps[-1].image[hole].ravel(), atol=1e-6)
    np.testing.assert_allclose(solved, steps[-1].image[hole].ravel(), atol=1e-4)
    assert np.array_equal(pickle.loads(pickle.dumps(steps[-1])).image, steps[-1].image)
    assert steps[0].live.figures()[0].values == pytest.approx(image[~hole].mean(), abs=1e-6)
