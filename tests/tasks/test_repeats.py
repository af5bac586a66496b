import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from skimage import data

import texstudio
from tests.patterns import tiling
from tests.support import grain, square
from texstudio.analysis.repeats import exact_periods
from texstudio.numerics.regions import bounding_box


def periods_round(picture, hole, source=None):
    return exact_periods(picture, hole, source, bounding_box(hole))


def motif():
    """A tile that is nearly all blank, so that most lines repeat at any lag."""
    tile = np.full((300, 330), 200, np.uint8)
    tile[40:70, 50:80] = grain((30, 30), 1)[..., 0]
    return tiling(tile, (600, 700))


@given(st.integers(2, 40), st.integers(2, 40), st.integers(0, 99), st.integers(0, 60))
def test_finds_any_period_that_the_picture_holds_twice(down, across, seed, place):
    tile = np.random.default_rng(seed).random((down, across, 2))
    picture, hole = tiling(tile, (80, 90)), square((80, 90), place, place, 20)
    picture[hole] = np.nan
    assert periods_round(picture, hole) == (down, across)


def test_only_the_source_counts():
    picture, hole = tiling(grain((20, 30)), (100, 150)), square((100, 150), 10, 10, 9)
    picture[95, 140] += 1
    assert periods_round(picture, hole) == (0, 0)
    assert periods_round(picture, hole, square((100, 150), 0, 0, 90)) == (20, 30)


def test_a_lone_object_on_a_blank_ground_is_not_a_pattern():
    picture, hole = np.zeros((100, 100), np.uint8), square((100, 100), 5, 45, 20)
    picture[10:16, 10:16] = 255
    assert periods_round(picture, hole) == (0, 0)


@pytest.mark.parametrize("method", ["auto", "hankel"])
@pytest.mark.parametrize(
    ("picture", "top", "side"),
    [
        (tiling(data.astronaut()[:500, :499], (1000, 1000)), 470, 70),
        (tiling(data.coffee()[:200, :150], (400, 1300)), 0, 5),
        (tiling(data.camera()[:260].astype(np.uint16) * 251, (520, 512)), 400, 120),
        (motif(), 45, 20),
    ],
    ids=["longest", "speck in a corner", "one axis", "motif"],
)
def test_a_long_period_is_restored_exactly(method, picture, top, side):
    hole, damaged = square(picture.shape, top, top, side), picture.copy()
    damaged[hole] = 0
    assert np.array_equal(texstudio.inpaint(damaged, hole, method), picture)
