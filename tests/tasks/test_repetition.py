"""Turns, rare features and variations, which keep a floor from showing its repeats."""

import numpy as np
import pytest
from scipy import ndimage
from skimage import data

import texstudio
from tests.numerics.test_normals import normal_map
from tests.support import grain, seam_ratio
from tests.tasks.test_sized_tiles import grid
from texstudio.cli.main import main
from texstudio.records.inputs import Inputs
from texstudio.tasks.api.pictures import result_of
from texstudio.tasks.registry import TASKS
from texstudio.tasks.run import run
from texstudio.tasks.synthesize import NOT_TURNED


def streaks():
    return 40 * ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(80, 64)), (2, 5))


@pytest.mark.parametrize("turn", [True, False])
def test_turns_mix_a_grains_direction_and_flips_keep_it_and_normals_follow(turn):
    options = {"turn": turn, "flip": True, "width": 160, "height": 160}
    inputs = Inputs((streaks(), normal_map(streaks())))
    height, normals = result_of("synthesize", inputs, options, "exemplar").maps
    down, across = map(np.std, np.gradient(height))
    assert (down / across < 1.5) == turn
    for channel in (0, 1):
        expected = normal_map(height)[..., channel]
        assert np.corrcoef(expected.ravel(), normals[..., channel].ravel())[0, 1] > 0.8


def test_a_pattern_is_not_turned_and_the_note_says_so():
    options = {"turn": True, "width": 60, "height": 60}
    assert NOT_TURNED in result_of("synthesize", Inputs((grid((80, 90)),)), options).note


@pytest.mark.parametrize(("rare", "least", "most"), [(1, 6, 18), (0.3, 1, 6), (0, 0, 0)])
def test_a_white_stone_is_held_to_its_share(rare, least, most):
    sample = data.gravel()[:96, :96] // 3
    sample[44:52, 44:52] = 255
    made = texstudio.synthesize(sample, (384, 384), rare=rare)  # 16 times the sample's area
    assert least <= round((made > 180).sum() / 64) <= most


def test_variations_differ_and_join_in_every_order(tmp_path):
    texstudio.save(data.gravel()[:80, :80], sample := tmp_path / "sample.png")
    options = ["--size", "96x96", "--set", "variations=3", "-o", str(tmp_path / "floor.png")]
    assert main(["synthesize", str(sample), *options], None) == 0
    tiles = [texstudio.load(tmp_path / f"floor_{n}.png").pixels / 255 for n in (1, 2, 3)]
    for first, second in zip(tiles, np.roll(tiles, 1, axis=0), strict=True):
        assert np.corrcoef(first[16:-16, 16:-16].flat, second[16:-16, 16:-16].flat)[0, 1] < 0.4
        for axis in (0, 1):
            pair = np.concatenate([first, second], axis)
            steps = np.abs(np.diff(pair, axis=axis)).mean(axis=1 - axis)
            assert steps.max() < 1.8 * np.median(steps)
            assert seam_ratio(pair, axis) < 1.5


def test_a_materials_preview_has_its_true_colours():
    others = [grain((64, 64), seed=seed) for seed in (1, 2)]
    colour = np.uint8(128 + np.float32(grain((64, 64))) // 8 * (1, -1, 0.5))
    recipe = TASKS["synthesize"].recipe("exemplar", {"width": 96, "height": 96})
    preview = next(step for step in run(recipe, Inputs((colour, *others))) if step.metrics)
    assert {*map(tuple, preview.image.reshape(-1, 3))} <= {*map(tuple, colour.reshape(-1, 3))}
