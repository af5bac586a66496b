import numpy as np
import pytest

import texstudio
from tests.methods.linear.support import autoregression, roughness
from tests.support import grain, result_of
from texstudio.methods.linear.filtering import frequencies
from texstudio.methods.reciprocal import subspace, waves
from texstudio.methods.reciprocal.settings import ReciprocalSettings
from texstudio.records.inputs import Inputs
from texstudio.records.model_cache import ModelCache
from texstudio.tasks.registry import TASKS
from texstudio.tasks.run import finish, run


@pytest.mark.parametrize("estimator", ["closed-form", "exact"])
@pytest.mark.parametrize("turned", [False, True])
def test_a_known_spectrum_is_found_in_either_direction_through_a_ragged_source(estimator, turned):
    plane = autoregression({(0, 0): 1, (-1, 0): -0.6, (-1, 2): -0.3}, (300, 300))
    down, across = frequencies((16, 16))
    first, second = np.meshgrid(down, across, indexing="ij")[:: -1 if turned else 1]
    expected = 1 / np.abs(1 - np.exp(-1j * first) * (0.6 + 0.3 * np.exp(2j * second)))
    source = (np.indices(plane.shape) % 60 > 15).any(axis=0)
    plane = np.where(source, plane.T if turned else plane, 99).astype(np.float32)
    response = result_of(waves.fit([plane], source, ReciprocalSettings(estimator=estimator)))
    np.testing.assert_allclose(np.abs(response(down, across)), expected, rtol=0.2)


@pytest.mark.parametrize("rows", [11, 12])
def test_c_spans_the_leading_singular_vectors_of_the_explicit_covariances(rows):
    frames = np.random.default_rng(0).normal(size=(2, rows, 7))
    lags = [np.einsum("tki,tkj->ij", np.roll(frames, -lag, 1), frames) for lag in range(rows)]
    expected = np.linalg.svd(np.hstack(lags))[0][:, :3]
    output = subspace.output_matrix(sum(subspace.squared_covariances(frames)), 3, 2 * rows)
    np.testing.assert_allclose(output @ output.T, expected @ expected.T, atol=1e-9)


@pytest.mark.parametrize("estimator", ["closed-form", "exact"])
def test_several_frames_identify_c_m_and_f(estimator):
    rng, rows = np.random.default_rng(0), 20
    output = np.linalg.qr(rng.normal(size=(9, 2)))[0]
    m, f = np.array([[1.3, 0.2], [0.2, 1.0]]), np.array([[0.3, 0.2], [-0.1, -0.3]])
    forward = np.kron(np.roll(np.eye(rows), 1, axis=1), f)
    covariance = np.linalg.inv(np.kron(np.eye(rows), m) - forward - forward.T)
    states = rng.multivariate_normal(np.zeros(2 * rows), covariance, 400).reshape(-1, rows, 2)
    found = result_of(subspace.RowModel.fit(states @ output.T, 2, estimator))
    change, q, b = output.T @ found.output, found.form.q, found.form.b
    np.testing.assert_allclose(change @ change.T, np.eye(2), atol=1e-6)
    np.testing.assert_allclose(change @ (q + b @ q @ b.T) @ change.T, m, atol=0.06)
    np.testing.assert_allclose(change @ -q @ b.T @ change.T, f, atol=0.06)


@pytest.mark.parametrize("basis", ["fourier", "svd"])
def test_synthesis_learns_from_every_frame_even_with_a_cache(basis):
    calm = grain((48, 48), 1)
    rough = np.random.default_rng(0).integers(50, 200, calm.shape, np.uint8)
    settings = {"preset": "As published", "basis": basis, "width": 64, "height": 64}
    recipe, models = TASKS["synthesize"].recipe("reciprocal", settings), ModelCache()
    alone, together = (
        finish(run(recipe, Inputs((calm,), frames=frames), models=models)).image
        for frames in [(), (rough,)]
    )
    pooled = np.hypot(roughness(calm, 0), roughness(rough, 0)) / 2**0.5
    assert roughness(together, 0) == pytest.approx(pooled, rel=0.2)
    assert roughness(alone, 0) < 0.7 * pooled


def test_a_fill_streams_a_falling_residual():
    image = grain((90, 90))
    hole = np.hypot(*(np.indices((90, 90)) - 45)) < 20
    steps = list(texstudio.inpaint_steps(image, hole, "reciprocal"))
    residuals = [step.metrics["residual"] for step in steps if step.metrics]
    assert residuals[0] == 1
    assert residuals[-1] < 0.01
    assert steps[-1].fraction == 1


def test_at_the_exemplars_width_the_preset_makes_one_draw_of_y_equal_to_cx():
    frames = [grain((40, 600), 1, seed)[..., 0] / 255 for seed in range(3)]
    settings = {"frames": frames[1:], "preset": "As published", "states": 12}
    made = texstudio.synthesize(frames[0], (90, 600), "reciprocal", **settings)
    model = texstudio.learn(frames[0], "reciprocal", **settings)
    rows, (output,) = made - model["mean"], model["C"]
    assert output.shape == (600, 12)
    assert np.abs(rows - rows @ output @ output.T).max() < 1e-3 * rows.std()


def test_the_models_singular_values_are_those_of_the_explicit_covariances():
    picture = grain((16, 20), 1)[..., 0] / 255
    centred = picture - picture.mean()
    lags = [np.roll(centred, -lag, 0).T @ centred / 16 for lag in range(16)]
    model = texstudio.learn(picture, "reciprocal", preset="As published")
    expected = np.linalg.svd(np.hstack(lags))[1]
    np.testing.assert_allclose(model["singular_values"][0], expected, atol=1e-5)


@pytest.mark.parametrize("turned", [False, True])
def test_the_fourier_model_has_the_m_and_f_of_a_known_markov_field(turned):
    plane = 0.5 + autoregression({(0, 0): 1, (-1, 0): -0.7}, (256, 256), 0.05)
    direction = "columns" if turned else "rows"
    model = texstudio.learn(plane.T if turned else plane, "reciprocal", direction=direction, span=8)
    np.testing.assert_allclose(model["M"], 1.49 / 0.05**2, rtol=0.1)
    np.testing.assert_allclose(model["F"], 0.7 / 0.05**2, rtol=0.1)
    assert model["turned"].tolist() == [turned]


def test_the_cap_on_correlations_keeps_the_contrast_of_perfect_streaks():
    streaks = np.tile(grain((1, 64), 1)[..., 0] / 255, (256, 1))
    made = [
        texstudio.synthesize(streaks, (256, 64), "reciprocal", seed=seed, preset="As published")
        for seed in range(24)
    ]
    assert 0.5 < np.std(made) / streaks.std() < 2
