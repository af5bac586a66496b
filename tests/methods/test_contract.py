"""What every method must do, whatever its model."""

from itertools import pairwise

import numpy as np
import pytest
from skimage import data

import texstudio
from tests.support import grain, run_example, seam_ratio, square
from texstudio import Step
from texstudio.methods.contract import AS_PUBLISHED
from texstudio.methods.registry import METHODS
from texstudio.records.inputs import Inputs
from texstudio.records.model_cache import ModelCache
from texstudio.tasks.registry import TASKS
from texstudio.tasks.run import finish, run

# The method that the docs teach from is held to the contract like ours.
EXAMPLE = run_example("architecture")["METHOD"]
fillers = pytest.mark.parametrize("method", [*TASKS["inpaint"].methods, EXAMPLE.name])
synthesizers = pytest.mark.parametrize("method", TASKS["synthesize"].methods)
SHAPE = (64, 72)
MIDDLE = square(SHAPE, 22, 26, 18)
HOLES = {
    "corner": square(SHAPE, 0, 0, 14) | square(SHAPE, 54, 62, 14),
    "whole edge": np.indices(SHAPE)[1] >= 64,
    "one pixel": square(SHAPE, 30, 30, 1),
    "scattered": np.random.default_rng(0).random(SHAPE) < 0.3,
    "all but a little": ~square(SHAPE, 5, 5, 12),
}


@pytest.fixture(autouse=True)
def register_the_example(monkeypatch):
    monkeypatch.setitem(METHODS, EXAMPLE.name, EXAMPLE)


@fillers
@pytest.mark.parametrize("name", HOLES)
def test_fills_awkward_holes_with_the_textures_tones(method, name):
    image, hole = grain(SHAPE), HOLES[name]
    filled = texstudio.inpaint(np.where(hole[..., None], 0, image), hole, method)
    assert np.array_equal(filled[~hole], image[~hole])
    error = np.sqrt(np.mean((filled[hole] - image[hole].astype(float)) ** 2))
    assert error < 2 * image.std()


@fillers
@pytest.mark.parametrize("preset", [None, AS_PUBLISHED])
@pytest.mark.parametrize("shape", [(1, 2), (2, 2), (3, 3), (1, 40), (40, 1), (5, 9), (9, 8)])
def test_fills_tiny_pictures(method, preset, shape):
    image = grain(shape, 3, seed=3) / 255
    hole = square(shape, shape[0] // 2, shape[1] // 2, 1)
    filled = texstudio.inpaint(
        image, hole, method, preset=preset if METHODS[method].presets else None
    )
    assert np.abs(filled[hole] - image[~hole].mean(axis=0)).max() < 0.5


@fillers
@pytest.mark.parametrize("channels", [1, 2, 5])
def test_fills_any_number_of_channels_with_grain(method, channels):
    image = grain(SHAPE, channels)
    filled = texstudio.inpaint(image, MIDDLE, method)
    assert filled[MIDDLE].std(axis=0) == pytest.approx(image.std(axis=(0, 1)), rel=0.45)


@fillers
def test_the_seed_decides_the_fill_and_what_lay_under_the_hole_does_not(method):
    image = data.chelsea()[100:164, 100:172]
    erased = np.where(MIDDLE[..., None], 255, image)
    assert np.array_equal(
        *(texstudio.inpaint(each, MIDDLE, method, seed=5) for each in (image, erased))
    )


@fillers
@pytest.mark.parametrize("preset", [None, AS_PUBLISHED])
def test_every_step_names_its_phase_and_no_iteration_is_skipped(method, preset):
    preset = preset if METHODS[method].presets else None
    steps = list(
        texstudio.inpaint_steps(grain((40, 44)), MIDDLE[12:52, 12:56], method, preset=preset)
    )
    assert all(step.phase for step in steps)
    assert steps[-1].phase != Step.phase
    for before, step in pairwise(steps):
        earlier = before.phase_iteration if before.phase == step.phase else 0
        assert step.phase_iteration <= earlier + 1, step.status
        assert not step.phase_total or step.phase_iteration <= step.phase_total


@fillers
def test_a_reused_model_gives_the_same_fill(method):
    inputs, models = Inputs((grain(SHAPE),), MIDDLE), ModelCache()
    recipe = TASKS["inpaint"].recipe(method, seed=2)
    finish(run(TASKS["inpaint"].recipe(method, seed=1), inputs, models=models))
    warm, cold = (finish(run(recipe, inputs, models=cache)) for cache in (models, None))
    assert np.array_equal(warm.image, cold.image)
    assert cold.fraction == pytest.approx(1)


@fillers
def test_learns_and_copies_nothing_from_outside_the_source(method):
    image = grain((96, 160))
    hole, source = square(image.shape, 36, 36, 24), np.indices((96, 160))[1] < 96
    other = image.copy()
    other[:, 96:] = (255, 0, 255)
    fills = [texstudio.inpaint(each, hole, method, source=source)[hole] for each in (image, other)]
    assert np.array_equal(*fills)


@fillers
def test_takes_its_grain_from_a_far_source(method):
    image = (grain((80, 700), 1)[..., 0] // 16 + 120).astype(np.uint8)
    image[:, 620:] = grain((80, 80), 1, seed=1)[..., 0]
    hole = square(image.shape, 20, 20, 40)
    filled = texstudio.inpaint(image, hole, method, source=np.indices(image.shape)[1] >= 620)
    assert filled[28:52, 28:52].std() > 0.5 * image[:, 620:].std()


@fillers
def test_a_hole_with_only_transparency_round_it_comes_back_opaque(method):
    image = np.dstack([grain(SHAPE), np.full(SHAPE, 255, np.uint8)])
    image[:, :40] = (255, 0, 255, 0)
    hole = square(SHAPE, 20, 5, 12)
    filled = texstudio.inpaint(image, hole, method)[hole]
    assert (filled[:, 3] == 255).all()
    assert filled[:, :3].mean(axis=0) == pytest.approx([128] * 3, abs=35)


@synthesizers
def test_synthesis_wraps_and_keeps_colour_contrast_and_grain(method):
    exemplar = grain((96, 96)) // np.uint8([1, 2, 3])
    made = texstudio.synthesize(exemplar, (150, 203), method)
    assert (made.shape, made.dtype) == ((150, 203, 3), np.uint8)
    assert made.mean(axis=(0, 1)) == pytest.approx(exemplar.mean(axis=(0, 1)), abs=4)
    assert made.std(axis=(0, 1)) == pytest.approx(exemplar.std(axis=(0, 1)), rel=0.15)
    slopes = [np.diff(each.astype(float), axis=1).std() for each in (made, exemplar)]
    assert slopes[0] == pytest.approx(slopes[1], rel=0.25)
    assert max(seam_ratio(made, 0), seam_ratio(made, 1)) < 1.35


@synthesizers
@pytest.mark.parametrize("shape", [(1, 1), (3, 50), (17, 5)])
def test_synthesizes_any_size_from_the_smallest_exemplar(method, shape):
    made = texstudio.synthesize(grain((15, 15), 1)[..., 0], shape, method)
    assert made.shape == shape
    assert abs(made.mean() - 128) < 80


@synthesizers
def test_synthesizes_from_the_painted_part_alone(method):
    image = grain((80, 80))
    source = np.hypot(*np.indices((80, 80)) - 40) < 34
    other = np.where(source[..., None], image, 255)
    made = [texstudio.synthesize(each, (48, 48), method, source=source) for each in (image, other)]
    assert np.array_equal(*made)


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_defaults_and_presets_are_within_their_own_limits(method):
    declared = {}
    for task in TASKS.values():
        if method.name in task.methods:
            own = {each.name for each in method.settings.parameters(task.needs)}
            assert not own & {each.name for each in task.options.parameters(task.name)}
            declared |= task.parameters(method)
    for each in declared.values():
        assert each.check(each.default) == each.default
        assert each.label
        assert each.help.endswith(".")
    for values in method.presets.values():
        assert {name: declared[name].check(value) for name, value in values.items()} == values


@pytest.mark.parametrize(
    ("method", "name"),
    [
        (method, name)
        for method, each in TASKS["inpaint"].methods.items()
        for name in TASKS["inpaint"].parameters(each)
    ],
)
def test_fills_at_the_low_end_of_each_parameter_and_with_each_choice(method, name):
    declared = TASKS["inpaint"].parameter(METHODS[method], name)
    values = (
        [not declared.default]
        if isinstance(declared.default, bool)
        else declared.choices or declared.limits[:1]
    )
    image, hole = grain((32, 32)) / 255, square((32, 32), 12, 12, 6)
    for value in values:
        filled = texstudio.inpaint(image, hole, method, **{name: value})
        assert abs(filled[hole].mean() - 0.5) < 0.25
