import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from texstudio.methods.linear.mosaic import TRAIT_STEP, Mosaic, cross_fades


def lay_all(mosaic, plane):
    laid = np.zeros(mosaic.shape)
    for row in range(len(mosaic.rows)):
        places, values = mosaic.lay(plane, row)
        laid[places] += values
    return laid


@given(st.integers(1, 300), st.integers(1, 80))
def test_fades_keep_the_variance_all_round_the_circle(length, side):
    power = np.zeros(length)
    for places, weights in cross_fades(length, side):
        assert len(set(places)) == len(places) <= side
        power[places] += weights**2
    np.testing.assert_allclose(power, 1, atol=1e-6)


@given(st.tuples(st.integers(1, 90), st.integers(1, 90)), st.floats(0, 0.5))
def test_pieces_come_only_from_the_source(shape, gaps):
    rng = np.random.default_rng(0)
    source = rng.random((70, 70)) > gaps**3
    laid = lay_all(Mosaic.scatter(source, shape, rng), np.where(source, 1, np.nan))
    assert laid.min() > 0.999


def test_a_mosaic_of_white_noise_is_white_noise():
    rng = np.random.default_rng(0)
    noise = rng.normal(size=(256, 256))
    laid = lay_all(Mosaic.scatter(np.ones(noise.shape, bool), (300, 500), rng), noise)
    assert laid.std() == pytest.approx(1, abs=0.02)
    assert abs(np.mean(laid[1:] * laid[:-1])) < 0.02


def test_pieces_come_from_where_the_traits_are_alike():
    bands = np.indices((512, 512))[0] // 128 % 2
    traits = 10.0 * bands[::TRAIT_STEP, ::TRAIT_STEP, None]
    box = slice(140, 240), slice(0, 400)
    mosaic = Mosaic.over(np.ones(bands.shape, bool), box, traits, np.random.default_rng(0))
    assert bands[*(mosaic.corners + mosaic.side // 2)].all()
