import numpy as np
import pytest
from skimage import data

from texstudio.methods.reciprocal.noise import estimate_noise


@pytest.mark.parametrize("photo", [data.astronaut, data.coffee, data.brick])
@pytest.mark.parametrize("sigma", [0.03, 0.15])
def test_noise_added_to_a_photo_is_found(photo, sigma):
    pixels = np.atleast_3d(photo()[:256, :256] / 255)
    noise = np.random.default_rng(0).normal(0, sigma, pixels.shape)
    assert estimate_noise(pixels + noise) == pytest.approx(sigma, rel=0.08)


def test_a_blank_margin_does_not_lower_the_estimate():
    pixels = np.pad(np.random.default_rng(0).normal(0.5, 0.1, (128, 128, 1)), [(64,), (64,), (0,)])
    assert estimate_noise(pixels) == pytest.approx(0.1, rel=0.1)


@pytest.mark.parametrize("shape", [(1, 1, 3), (2, 2, 1), (1, 50, 1)])
def test_a_picture_too_small_to_tell_has_none(shape):
    assert estimate_noise(np.random.default_rng(0).random(shape)) == 0
