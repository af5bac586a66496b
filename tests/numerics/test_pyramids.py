import numpy as np
from scipy import ndimage

from tests.support import square
from texstudio.numerics.pyramids import box_sum, double, halve, smooth_fill

RAMP = np.add.outer(np.arange(64.0), 2 * np.arange(64.0))[..., None]


def test_halving_then_doubling_keeps_a_ramp_in_place():
    assert np.allclose(double(halve(RAMP), RAMP.shape)[1:-1, 1:-1], RAMP[1:-1, 1:-1])


def test_a_membrane_over_a_ramp_is_nearly_the_ramp():
    hole = square(RAMP.shape, 19, 22, 25)
    assert np.abs(smooth_fill(RAMP, ~hole) - RAMP).max() < 0.05 * np.ptp(RAMP[hole])


def test_noise_on_a_thin_rim_does_not_grow_into_blotches():
    shape = (128, 128)
    rim = square(shape, 15, 15, 99) & ~square(shape, 16, 16, 97)
    noise = np.random.default_rng(0).normal(size=(*shape, 8))
    assert smooth_fill(noise, rim)[square(shape, 40, 40, 48)].std() < 0.12


def test_box_sums_match_a_convolution():
    values = np.random.default_rng(0).random((7, 9))
    assert np.allclose(
        box_sum(values, 2), ndimage.convolve(values, np.ones((5, 5)), mode="constant")
    )
