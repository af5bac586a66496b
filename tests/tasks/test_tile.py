import numpy as np
import pytest
from skimage import data

import texstudio
from tests.patterns import tiling
from tests.support import grain, seam_ratio
from texstudio.analysis.lighting import even_lighting
from texstudio.records.inputs import Inputs
from texstudio.tasks.registry import TASKS
from texstudio.tasks.run import finish, run
from texstudio.tasks.tile import OUT_OF_STEP

PATTERN = tiling(data.coffee()[100:121, 300:326], (140, 150))


@pytest.mark.parametrize("method", TASKS["tile"].methods)
def test_edges_and_corners_join_and_the_middle_is_kept(method):
    image = data.gravel()[:130, :150]
    made = texstudio.make_tileable(image, method, band=0.1)
    assert min(seam_ratio(image, 0), seam_ratio(image, 1)) > 2
    assert max(seam_ratio(made, 0), seam_ratio(made, 1)) < 1.5
    assert np.array_equal(made[13:-13, 13:-13], image[13:-13, 13:-13])
    corners = np.roll(made, (13, 13), (0, 1))[:26, :26].astype(float)
    jumps = [np.abs(np.diff(corners, axis=axis)).take(12, axis) for axis in (0, 1)]
    assert np.mean(jumps) < 2 * np.abs(np.diff(image.astype(float))).mean()


def test_cropping_keeps_a_pattern_in_step():
    assert np.array_equal(texstudio.make_tileable(PATTERN, crop=True), PATTERN[:126, :130])


def test_a_line_that_lies_wholly_in_the_join_is_drawn_again():
    lines = (np.indices((200, 215)) % 50 < 3).any(axis=0)
    image = grain((200, 215), 1)[..., 0] // 4 + np.uint8(120) * ~lines
    made = texstudio.make_tileable(image, crop=True)
    assert np.mean((made < 100) != lines[:, :200]) < 0.005


def test_a_pattern_is_not_cropped_unasked_but_the_user_is_told():
    result = finish(run(TASKS["tile"].recipe(), Inputs((PATTERN,))))
    assert (result.image.shape, result.note) == (PATTERN.shape, OUT_OF_STEP)


@pytest.mark.parametrize("image", [grain((60, 70)), np.full((20, 30), 7, np.uint8)])
def test_what_does_not_repeat_is_not_cropped(image):
    assert texstudio.make_tileable(image, crop=True).shape == image.shape


def test_a_materials_maps_are_cropped_alike_and_only_the_first_is_relit():
    height = PATTERN[..., 0].astype(np.uint16) * 257
    recipe = TASKS["tile"].recipe(None, {"crop": True, "even_lighting": True})
    colour, made = finish(run(recipe, Inputs((PATTERN, height)))).maps
    assert colour.shape[:2] == made.shape == (126, 130)
    assert np.array_equal(made[20:-20, 20:-20], height[20:106, 20:110])


def test_evening_the_light_undoes_a_ramp_and_a_vignette():
    texture = grain((160, 200)) / 255
    rows, columns = np.indices((160, 200))[..., None] / 100
    light = 0.7 + 0.2 * columns - 0.25 * ((rows - 0.8) ** 2 + (columns - 1) ** 2)
    made = texstudio.make_tileable(texture * light, even_lighting=True)
    assert np.abs(made - texture * light.mean())[10:-10, 10:-10].mean() < 0.006


def test_evening_the_light_ignores_alpha_and_what_is_clear():
    image = np.dstack([grain((64, 64)), np.arange(64, dtype=np.uint8)[:, None].repeat(64, 1)])
    image[:20] = 0
    evened = even_lighting(image, image[..., 3] > 0)
    assert np.array_equal(evened[..., 3], image[..., 3])
    assert np.abs(evened.astype(int) - image).mean() < 4


def test_evening_levels_a_signed_map():
    bumps = grain((64, 64), 1)[..., 0] / 255 - 0.5
    evened = even_lighting(bumps + np.linspace(-3, 3, 64), np.ones((64, 64), bool))
    assert np.abs(evened - bumps).mean() < 0.02


def test_a_tiny_picture_gets_a_message():
    with pytest.raises(texstudio.InputError, match="40×8, too small"):
        texstudio.make_tileable(grain((8, 40)))
