import numpy as np
import pytest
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


SHAPES = [(7, 9), (8, 6, 3), (1, 1, 2), (1, 5, 4), (5, 1)]


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("reach", [0, 2, 10])
def test_box_sums_match_a_convolution(shape, reach):
    values = np.random.default_rng(0).random(shape)[::-1]
    box = np.ones((2 * reach + 1, 2 * reach + 1, 1)[: len(shape)])
    assert np.allclose(box_sum(values, reach), ndimage.convolve(values, box, mode="constant"))


@pytest.mark.parametrize("shape", SHAPES)
def test_halving_averages_blocks_and_repeats_an_odd_edge(shape):
    values = np.random.default_rng(0).random(shape)
    even = np.pad(values, [(0, shape[0] % 2), (0, shape[1] % 2), (0, 0)][: len(shape)], "edge")
    corners = [even[down::2, across::2] for down in (0, 1) for across in (0, 1)]
    assert np.allclose(halve(values), np.mean(corners, axis=0))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("wrap", "mode"), [(False, "nearest"), (True, "grid-wrap")])
def test_doubling_matches_a_linear_zoom(shape, wrap, mode):
    values = np.random.default_rng(0).random(shape)
    zoomed = ndimage.zoom(values, (2, 2, 1)[: len(shape)], order=1, mode=mode, grid_mode=True)
    assert np.allclose(double(values, zoomed.shape, wrap=wrap), zoomed)
    assert np.allclose(double(values, zoomed[:-1, :-1].shape, wrap=wrap), zoomed[:-1, :-1])
