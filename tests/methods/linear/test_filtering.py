import numpy as np
import pytest
from scipy import ndimage

from tests.methods.linear.support import autoregression, fill_problem
from tests.support import result_of, square
from texstudio.methods.linear import conditioning, filtering
from texstudio.methods.linear.workspace import Workspace
from texstudio.numerics.colour import ColourBasis

TAPS = {(0, 0): 1, (-1, 0): -0.6, (0, -1): -0.3}


def response(down, across):
    return 1 / (1 - 0.6 * np.exp(-1j * down)[:, None] - 0.3 * np.exp(-1j * across))


def test_filtering_in_strips_is_a_convolution_that_wraps(monkeypatch):
    monkeypatch.setattr(filtering, "PIXELS_PER_YIELD", 100)
    noise = np.random.default_rng(0).normal(size=(23, 31)).astype(np.float32)
    texture = result_of(filtering.filter_on_torus(noise, response, noise.shape))
    whitened = ndimage.correlate(texture, [[0, -0.6, 0], [-0.3, 1, 0], [0, 0, 0]], mode="wrap")
    np.testing.assert_allclose(whitened, noise, atol=1e-4)


def test_the_residual_is_the_noise_that_made_the_source():
    texture = autoregression(TAPS, (60, 60)).astype(np.float32)
    source = ~square(texture.shape, 20, 20, 10)
    residual = result_of(filtering.Residual.of(texture[None], source, [response]))
    noise = np.random.default_rng(0).normal(size=(60, 60))
    assert residual.valid.sum() > 1000
    np.testing.assert_allclose(residual.planes[0][residual.valid], noise[residual.valid], atol=1e-4)


def test_conditioning_equals_dense_kriging_from_the_covariance():
    shape, rng = (16, 18), np.random.default_rng(1)
    plane, draw = rng.normal(size=(2, *shape)).astype(np.float32)
    free = square(shape, 4, 5, 6)
    lags = np.fft.irfft2(np.abs(response(*filtering.frequencies(shape))) ** 2, shape)
    rows, columns = np.indices(shape).reshape(2, -1)
    covariance = lags[rows[:, None] - rows, columns[:, None] - columns]
    inside = free.ravel()
    weights = np.linalg.solve(covariance[~inside][:, ~inside], (plane - draw)[~free])
    expected = draw[free] + covariance[inside][:, ~inside] @ weights
    for residual in conditioning.solve(plane, draw, free, response):
        if residual < 1e-6:
            break
    np.testing.assert_allclose(plane[free], expected, atol=1e-4)


def test_windows_along_the_rim_agree_with_one_solve(monkeypatch):
    texture = 0.5 + autoregression(TAPS, (260, 260), 0.03)
    problem = fill_problem(texture, square(texture.shape, 30, 30, 200))
    basis = ColourBasis.fit(problem.pixels[problem.source])
    space = result_of(Workspace.of(problem, basis, even_out=False))
    draw = autoregression(TAPS, space.hole.shape, 0.03, seed=1).astype(np.float32)
    *_, whole = conditioning.conditioned(space, 0, draw, response, 100)
    monkeypatch.setattr(conditioning, "_LONGEST_SIDE", 90)
    *_, pieced = conditioning.conditioned(space, 0, draw, response, 100)
    assert pieced.fraction == pytest.approx(1)
    assert 0 < np.abs(pieced.plane - whole.plane).max() < 0.2 * texture.std()
