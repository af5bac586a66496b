import numpy as np
import pytest
from skimage import data

import texstudio
from tests.methods.linear.support import autoregression
from tests.support import grain
from texstudio.methods.reciprocal import smoothing
from texstudio.methods.reciprocal.process import Covariances, Reciprocal
from texstudio.records.inputs import Inputs
from texstudio.tasks.registry import TASKS
from texstudio.tasks.run import finish, run


def noisy(truth, sigma):
    return truth + np.random.default_rng(1).normal(0, sigma, truth.shape)


def gain_in_decibels(before, after, truth):
    return 10 * np.log10(np.mean((before - truth) ** 2) / np.mean((after - truth) ** 2))


@pytest.mark.parametrize("axis", [0, 1])
def test_the_windowed_smoother_equals_a_dense_solve_at_each_frequency(axis):
    window = np.random.default_rng(0).normal(size=(8, 8))
    spectrum = np.fft.fft2(window, norm="ortho")
    precision = smoothing.precision(np.abs(spectrum[..., None]) ** 2, 0.0, axis)[..., 0]
    smoothed = np.fft.ifft(spectrum / (1 + precision), axis=axis, norm="ortho")
    states = np.fft.fft(window, axis=1 - axis, norm="ortho")
    for line, found in zip(
        *(np.moveaxis(each, axis, 1) for each in (states, smoothed)), strict=True
    ):
        model = Reciprocal.closed_form(Covariances.of(line[None, :, None]))
        forward = model.f * np.roll(np.eye(8), 1, axis=1)
        dense = model.m * np.eye(8) - forward - forward.conj().T
        np.testing.assert_allclose(found, np.linalg.solve(np.eye(8) + dense, line), atol=1e-5)


def test_it_comes_near_the_wiener_filter_that_knows_the_true_spectrum():
    truth = autoregression({(0, 0): 1, (-1, 0): -0.6, (0, -1): -0.35}, (192, 192))
    observed = noisy(truth, 2.0)
    wave = np.exp(-2j * np.pi * np.fft.fftfreq(192))
    precision = np.abs(1 - 0.6 * wave[:, None] - 0.35 * wave) ** 2
    best = np.fft.ifft2(np.fft.fft2(observed) / (1 + 4 * precision)).real
    ours = texstudio.denoise(observed, 2.0)
    assert -0.6 < gain_in_decibels(best, ours, truth) < 0


@pytest.mark.parametrize(("parameters", "least"), [({}, 9), ({"preset": "As published"}, 4)])
@pytest.mark.parametrize("sigma", [0.1, None])
def test_a_real_photo_gets_cleaner(parameters, least, sigma):
    truth = data.chelsea()[60:190, 120:260] / 255
    observed = noisy(truth, 0.1)
    result = texstudio.denoise(observed, sigma, **parameters)
    assert gain_in_decibels(observed, result, truth) > least


@pytest.mark.parametrize("shape", [(1, 1), (2, 2), (1, 40), (33, 5, 3), (270, 17, 5)])
@pytest.mark.parametrize("window", [17, 64])
def test_windows_add_up_to_the_picture_when_there_is_next_to_no_noise(shape, window):
    image = np.random.default_rng(0).random(shape)
    np.testing.assert_allclose(texstudio.denoise(image, 1e-5, window=window), image, atol=1e-3)
    assert np.isfinite(texstudio.denoise(image, window=window, basis="svd")).all()


@pytest.mark.parametrize(("dtype", "unit"), [(np.uint8, 1), (np.uint16, 257), (np.float32, 3.5)])
def test_sigma_is_given_and_reported_in_the_pictures_own_units(dtype, unit):
    observed = noisy(grain((96, 96)), 12).round().clip(0, 255)
    expected = texstudio.denoise(observed / 255, 12 / 255) * 255
    image = (observed * unit).astype(dtype)
    result = texstudio.denoise(image, 12 * unit)
    assert result.dtype == dtype
    np.testing.assert_allclose(result / unit, expected, atol=0.6)
    note = finish(run(TASKS["denoise"].recipe(), Inputs((image,)))).note
    assert float(note.split("σ = ")[1].split(",")[0]) == pytest.approx(12 * unit, rel=0.1)


def test_alpha_and_the_other_maps_are_left_alone():
    image, other = grain((40, 40), 4), grain((40, 40), 1)
    step = finish(run(TASKS["denoise"].recipe(None, {"sigma": 20}), Inputs((image, other))))
    np.testing.assert_array_equal(step.image[..., 3], image[..., 3])
    np.testing.assert_array_equal(step.maps[1], other)
    assert (step.image[..., :3] != image[..., :3]).mean() > 0.5


def test_a_flat_picture_comes_back_unchanged():
    flat = np.full((20, 20, 3), 77, np.uint8)
    np.testing.assert_array_equal(texstudio.denoise(flat), flat)


@pytest.mark.parametrize("sigma", [2, 5, 10, 50])
@pytest.mark.parametrize("photo", [data.gravel, data.grass, data.coffee])
def test_the_preset_never_leaves_a_picture_worse_than_it_came(photo, sigma):
    truth = photo()[100:260, 100:300] / 255
    observed = noisy(truth, sigma / 255)
    result = texstudio.denoise(observed, sigma / 255, preset="As published")
    assert gain_in_decibels(observed, result, truth) > 0


@pytest.mark.parametrize("basis", ["fourier", "svd"])
def test_more_frames_of_a_texture_give_a_cleaner_picture(basis):
    taps = {(0, 0): 1, (-1, 0): -0.6, (0, -1): -0.35}
    truths = np.array([autoregression(taps, (48, 48), seed=seed) for seed in range(2, 14)])
    first, *others = noisy(truths, 2.0)
    alone, together = (
        texstudio.denoise(first, 2.0, frames=frames, basis=basis) for frames in ([], others)
    )
    assert gain_in_decibels(alone, together, truths[0]) > 0.05


def test_frames_must_match_the_picture():
    with pytest.raises(texstudio.InputError, match="one size and depth"):
        texstudio.denoise(grain((20, 20)), frames=[grain((20, 21))])


def test_a_gain_that_rounding_would_undo_leaves_the_picture_no_worse():
    truth = data.grass()[:256, :256].astype(float)
    noisy = np.uint8(
        (truth + np.random.default_rng(0).normal(0, 2, truth.shape)).round().clip(0, 255)
    )
    result = texstudio.denoise(noisy, 2, preset="As published")
    assert np.square(result - truth).mean() <= np.square(noisy - truth).mean()
