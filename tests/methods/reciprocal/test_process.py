import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg, optimize

from tests.support import result_of
from texstudio.methods.reciprocal.likelihood import maximum_likelihood, on_circle
from texstudio.methods.reciprocal.process import Covariances, Reciprocal, adjoint
from texstudio.methods.reciprocal.scalar import scalar_figures

PAPERS = Reciprocal(np.array([[1.25]]), np.array([[-0.5]]))
seeds = st.integers(0, 10_000)


def random_model(seed, size=3, dtype=float):
    rng = np.random.default_rng(seed)
    root, f = rng.normal(size=(2, size, size))
    if dtype is complex:
        f = f + 1j * rng.normal(size=f.shape)
    m = (np.eye(size) + 0.1 * root @ root.T).astype(dtype)
    return Reciprocal(m, 0.48 * f / np.linalg.norm(f, 2))


def dense(model, rows):
    """Λ as (II.7) writes it."""
    forward = np.kron(np.roll(np.eye(rows), 1, axis=1), model.f)
    return np.kron(np.eye(rows), model.m) - forward - adjoint(forward)


def dense_covariances(model, rows):
    size, covariance = len(model.m), np.linalg.inv(dense(model, rows))
    return Covariances(covariance[:size, :size], covariance[size : 2 * size, :size])


@pytest.mark.parametrize(
    ("rows", "same", "adjacent"),
    [(4, 1.5111, -0.8889), (10, 1.33594, -0.66993), (99, 4 / 3, -2 / 3)],
)
def test_the_numbers_behind_figure_3(rows, same, adjacent):
    found = result_of(on_circle(PAPERS, rows)).covariances
    assert (found.same.item(), found.adjacent.item()) == pytest.approx((same, adjacent), abs=2e-5)


@given(seeds, st.integers(3, 9), st.sampled_from([float, complex]))
def test_blocks_by_fft_give_the_dense_covariances_and_determinant(seed, rows, dtype):
    model = random_model(seed, dtype=dtype)
    circle, expected = result_of(on_circle(model, rows)), dense_covariances(model, rows)
    np.testing.assert_allclose(circle.covariances.same, expected.same, atol=1e-10)
    np.testing.assert_allclose(circle.covariances.adjacent, expected.adjacent, atol=1e-10)
    assert rows * circle.log_determinant == pytest.approx(np.linalg.slogdet(dense(model, rows))[1])


def test_the_closed_form_is_the_markov_models_precision():
    rng = np.random.default_rng(0)
    transition, root = 0.3 * rng.normal(size=(2, 3, 3))
    same = linalg.solve_discrete_lyapunov(transition, np.eye(3) + root @ root.T)
    model = Reciprocal.closed_form(Covariances(same, transition @ same))
    found = dense_covariances(model, 120)
    np.testing.assert_allclose(found.same, same, atol=1e-9)
    np.testing.assert_allclose(found.adjacent, transition @ same, atol=1e-9)


def test_as_in_figure_4_the_closed_form_worsens_towards_the_unit_circle():
    errors = []
    for pole in (0.1, 0.5, 0.8, 0.95):
        model = Reciprocal(np.array([[1 + pole**2]]), np.array([[-pole]]))
        observed = dense_covariances(model, 10)
        errors.append(abs(Reciprocal.closed_form(observed).f.item() + pole))
        assert result_of(maximum_likelihood(observed, 10)).f.item() == pytest.approx(-pole, 1e-5)
    assert errors == sorted(errors)
    assert errors[0] < 1e-8 < 0.05 < errors[-1]


@given(seeds, st.integers(3, 8), st.sampled_from([float, complex]))
def test_maximum_likelihood_inverts_the_covariances_of_a_short_circle(seed, rows, dtype):
    model = random_model(seed, dtype=dtype)
    found = result_of(maximum_likelihood(dense_covariances(model, rows), rows))
    np.testing.assert_allclose([found.m, found.f], [model.m, model.f], atol=1e-4)


def test_the_papers_scalar_example_reaches_the_top_of_the_dense_likelihood():
    truth = Reciprocal(np.array([[1.25]]), np.array([[-0.25]]))
    rng = np.random.default_rng(0)
    frames = rng.multivariate_normal(np.zeros(15), np.linalg.inv(dense(truth, 15)), 30)

    def cost(values):
        precision = dense(Reciprocal(*values.reshape(2, 1, 1)), 15)
        return np.vdot(frames @ precision, frames) / 30 - np.linalg.slogdet(precision)[1]

    best = optimize.minimize(cost, [1.0, 0.0], method="Nelder-Mead", options={"xatol": 1e-7}).x
    found = result_of(maximum_likelihood(Covariances.of(frames[..., None]), 15))
    assert (found.m.item(), found.f.item()) == pytest.approx(best, abs=1e-5)
    assert best == pytest.approx([1.25, -0.25], abs=0.2)


@given(seeds, st.integers(1, 4), st.sampled_from([float, complex]))
def test_the_moving_average_form_satisfies_ii_10_and_is_stable(seed, size, dtype):
    model = random_model(seed, size, dtype)
    form = model.moving_average()
    np.testing.assert_allclose(form.q + form.b @ form.q @ adjoint(form.b), model.m, atol=1e-10)
    np.testing.assert_allclose(-form.q @ adjoint(form.b), model.f, atol=1e-10)
    assert np.abs(np.linalg.eigvals(form.b)).max() < 1


@pytest.mark.parametrize("size", [1, 2])
def test_a_model_that_is_positive_only_on_its_own_circle_can_still_be_drawn(size):
    model = Reciprocal(np.eye(size), -0.55 * np.eye(size))
    assert result_of(on_circle(model, 3))
    assert result_of(on_circle(model, 4)) is None
    assert np.isfinite(model.moving_average().sample(np.ones((50, size)))).all()


@pytest.mark.parametrize("rows", [1, 2, 5])
def test_a_sample_has_exactly_the_covariance_of_the_circle(rows):
    model = random_model(0)
    form = model.moving_average()
    root = np.array([form.sample(each.reshape(rows, 3)).ravel() for each in np.eye(3 * rows)])
    np.testing.assert_allclose(root.T @ root, np.linalg.inv(dense(model, rows)), atol=1e-9)


@given(seeds, st.integers(1, 9), st.floats(0.01, 10))
def test_the_smoother_equals_a_dense_solve(seed, rows, variance):
    model = random_model(seed)
    observed = np.random.default_rng(seed).normal(size=(rows, 3))
    covariance = np.linalg.inv(dense(model, rows))
    weights = np.linalg.solve(covariance + variance * np.eye(3 * rows), observed.ravel())
    np.testing.assert_allclose(model.smooth(observed, variance).ravel(), covariance @ weights, 1e-6)


def test_the_scalar_figures_recover_the_papers_example():
    model, rng = Reciprocal(np.eye(1) * 1.25, np.eye(1) * -0.25), np.random.default_rng(0)
    frames = rng.multivariate_normal(np.zeros(15), np.linalg.inv(dense(model, 15)), 2000)
    surface, path, circles, poles = scalar_figures(frames)
    m, f = path.values[:, -1] / frames.var()
    assert (m, f) == pytest.approx((1.25, -0.25), abs=0.03)
    row, column = np.unravel_index(surface.values.argmax(), surface.values.shape)
    q, b = surface.y[row] / frames.var(), surface.x[column]
    assert (q * (1 + b**2), -q * b) == pytest.approx((m, f), abs=0.05)
    assert circles.values[:, -1] == pytest.approx([1, -0.209], abs=0.02)
    errors = np.abs(poles.values[3] / poles.values[1] - 1)
    assert errors[0] < 1e-6 < 0.1 < errors[-1]


def test_dempsters_iterations_are_steps_with_a_rising_likelihood():
    observed = dense_covariances(random_model(0), 4)
    steps = [each for each in maximum_likelihood(observed, 4) if each.metrics]
    assert [each.phase_iteration for each in steps] == list(range(1, len(steps) + 1))
    best = np.linalg.slogdet(dense(random_model(0), 4))[1] / 12 - 1
    first, *_, last = (each.metrics["log-likelihood"] for each in steps)
    assert first < last
    assert last == pytest.approx(best)
