"""A setting changes the fill, and not its noise."""

import numpy as np
import pytest
from scipy import ndimage, stats

import texstudio
from tests.support import grain, square
from texstudio.methods.linear.noise import Noise

PICTURE = grain((128, 128))
HOLE = square(PICTURE.shape, 40, 44, 40)
PUBLISHED = {"preset": "As published"}


def test_the_noise_is_white_and_standard_normal():
    field = Noise((7,), (-100, -100)).field((300, 300))
    assert stats.kstest(field.ravel(), "norm").pvalue > 0.01
    others = [np.roll(field, shift, (0, 1)) for shift in ((0, 1), (1, 0), (1, 1), (0, 2))]
    others += [Noise(key, (-100, -100)).field((300, 300)) for key in ((8,), (7, 1))]
    assert max(abs(np.mean(field * other)) for other in others) < 4 / 300


def test_a_value_depends_only_on_its_place():
    whole = Noise((1,)).moved(-5, -7).field((20, 20))
    assert np.array_equal(Noise((1,)).field((3, 4)), whole[5:8, 7:11])
    assert np.array_equal(Noise((1,)).at(np.array([2]), np.array([-1])), [whole[7, 6]])


def detail(method, hole=HOLE, **settings):
    grey = texstudio.inpaint(PICTURE, hole, method, **settings).mean(axis=2)
    return (grey - ndimage.gaussian_filter(grey, 4))[HOLE]


@pytest.mark.parametrize(
    ("method", "fixed", "change"),
    [
        ("gaussian", {}, {"border": 10}),
        ("gaussian", {}, {"solver": "normal", "iterations": 20}),
        ("gaussian", {}, {"hole": HOLE | square(PICTURE.shape, 36, 40, 9)}),
        ("gaussian", {}, {"hole": HOLE | square(PICTURE.shape, 0, 0, 3)}),
        ("autoregressive", {}, {"sampler": "paper"}),
        ("autoregressive", {}, {"sweeps": 15}),
        ("autoregressive", {"real_grain": 0}, {"support_size": 3}),
        ("autoregressive", PUBLISHED, {"block_size": 48}),
        ("autoregressive", PUBLISHED, {"pooling": 4}),
        ("reciprocal", {}, {"span": 24}),
    ],
)
def test_fills_at_one_seed_stay_alike_and_those_at_two_do_not(method, fixed, change):
    first = detail(method, **fixed)
    assert np.corrcoef(first, detail(method, **fixed | change))[0, 1] > 0.8
    assert np.corrcoef(first, detail(method, seed=1, **fixed))[0, 1] < 0.5


def test_more_states_only_add_detail_to_the_papers_synthesis():
    few, more = (
        texstudio.synthesize(PICTURE, (128, 128), "reciprocal", states=states, **PUBLISHED).ravel()
        for states in (28, 32)
    )
    assert np.corrcoef(few, more)[0, 1] > 0.8
