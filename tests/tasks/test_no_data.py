"""A Picture tells the tasks what is missing, and whether its fourth channel is transparency."""

import numpy as np
import pytest

import texstudio
from tests.support import grain, square
from texstudio import Picture
from texstudio.records.picture import PACKED, missing, with_extra_channels

HEIGHTS = 100 + grain((64, 80))[..., 0].astype(np.float32) * (40 / 255)
HOLE = square(HEIGHTS.shape, 20, 30, 12)
GAP = square(HEIGHTS.shape, 24, 42, 3)  # It touches the hole.
TASKS = {
    "inpaint": lambda image: texstudio.inpaint(image, HOLE),
    "gaussian": lambda image: texstudio.inpaint(image, HOLE, "gaussian"),
    "wrap": lambda image: texstudio.inpaint(image, HOLE, wrap=True),
    "offset": lambda image: texstudio.inpaint(image, HOLE, offset=(0, 8)),
    "synthesize": lambda image: texstudio.synthesize(image, (32, 32), "gaussian"),
    "tile": lambda image: texstudio.make_tileable(image, "gaussian", even_lighting=True),
    "plane": lambda image: texstudio.synthesize(
        image, (32, 32), "gaussian", plane=[(2, 2), (6, 76), (58, 76), (62, 2)]
    ),
    "denoise": lambda image: texstudio.denoise(image, 2),
}


def with_gap(marker):
    return Picture(np.where(GAP, np.float32(marker), HEIGHTS), no_data=marker)


@pytest.mark.parametrize("task", TASKS)
def test_the_no_data_value_has_no_effect_and_its_pixels_stay(task):
    results = []
    for marker in (-9999, -3.4e38, np.nan):
        picture = with_gap(marker)
        made = picture.with_pixels(TASKS[task](picture))
        gaps = missing(made)
        assert np.array_equal(gaps, GAP) if gaps.shape == GAP.shape else not gaps.any()
        results.append(made.pixels[~gaps])
    assert 100 <= results[0].min() <= results[0].max() <= 140
    np.testing.assert_array_equal(results[1:], [results[0]] * 2)


def test_no_data_under_the_mask_is_filled():
    picture = with_gap(-9999)
    assert texstudio.inpaint(picture, GAP).min() >= 100


def test_the_lowest_float_matches_its_rounded_print_and_black_needs_every_channel():
    lowest = np.array([[np.finfo(np.float32).min, 1]], np.float32)
    assert missing(Picture(lowest, no_data=-3.40282e38)).tolist() == [[True, False]]
    colours = np.array([[[0, 0, 0], [0, 9, 0]]], np.uint8)
    assert missing(Picture(colours, no_data=0)).tolist() == [[True, False]]


def test_matt_paint_is_not_taken_for_transparent():
    panel = np.dstack([grain(HOLE.shape) // 8 + np.uint8([0, 135, 45]), np.zeros_like(HOLE, "u1")])
    panel[:, 60:] = 255, 236, 128, 210
    filled = texstudio.inpaint(with_extra_channels(Picture(panel), PACKED), HOLE)
    np.testing.assert_allclose(filled[HOLE].mean(axis=0), panel[HOLE].mean(axis=0), atol=3)
