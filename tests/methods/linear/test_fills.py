"""What both linear methods promise of a fill."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from skimage import data

import texstudio
from tests.methods.linear.support import METHODS, roughness
from tests.support import grain, square
from texstudio.records.inputs import Inputs
from texstudio.records.model_cache import ModelCache
from texstudio.tasks.registry import TASKS
from texstudio.tasks.run import finish, run

pytestmark = pytest.mark.parametrize("method", METHODS)


@pytest.mark.parametrize("corner", [0, 90])
def test_a_fill_has_a_real_photos_tone_and_grain(method, corner):
    photo = data.gravel()[:256, :256]
    filled = texstudio.inpaint(photo, square(photo.shape, corner, corner, 80), method)
    patch = filled[corner : corner + 80, corner : corner + 80]
    assert patch.mean() == pytest.approx(photo.mean(), abs=10)
    assert patch.std() == pytest.approx(photo.std(), rel=0.2)
    for axis in (0, 1):
        assert roughness(patch, axis) == pytest.approx(roughness(photo, axis), rel=0.2)


def test_real_grain_keeps_specks_that_gaussian_noise_loses(method):
    rng = np.random.default_rng(0)
    specks = 0.4 + rng.normal(0, 0.01, (200, 200)) + 0.3 * (rng.random((200, 200)) < 0.02)
    hole = square(specks.shape, 60, 60, 70)
    assert stats.skew(texstudio.inpaint(specks, hole, method)[hole]) > 3
    assert abs(stats.skew(texstudio.inpaint(specks, hole, method, real_grain=0)[hole])) < 0.5


def test_a_fill_follows_light_and_contrast_that_change_across_it(method):
    light = np.linspace(0.3, 0.7, 300)
    strength = np.linspace(0.01, 0.05, 300)
    image = light + strength * np.random.default_rng(0).normal(size=(160, 300))
    hole = np.zeros(image.shape, bool)
    hole[60:100, 30:270] = True
    filled = texstudio.inpaint(image, hole, method)
    for columns in (slice(40, 80), slice(220, 260)):
        detail = (filled - light)[60:100, columns]
        assert abs(detail.mean()) < 0.01
        assert detail.std() == pytest.approx(strength[columns].mean(), rel=0.25)


@pytest.mark.parametrize("turn", [np.asarray, np.transpose])
def test_stripes_carry_on_through_the_hole(method, turn):
    stripes = turn(0.2 + 0.6 * (np.indices((90, 90))[1] % 6 < 3))
    hole = square(stripes.shape, 30, 30, 20)
    assert np.abs(texstudio.inpaint(stripes, hole, method) - stripes)[hole].mean() < 0.03


@pytest.mark.parametrize("preset", [None, "As published"])
def test_grain_beside_the_hole_is_not_learned_unless_it_is_source(method, preset):
    image = np.random.default_rng(0).normal(0.5, 0.15, (120, 240))
    image[:, 160:] = 0.5 + (image[:, 160:] - 0.5) / 15
    source = square(image.shape, 20, 165, 70)
    hole = square(image.shape, 40, 40, 30)
    filled = texstudio.inpaint(image, hole, method, source=source, preset=preset)
    assert roughness(filled[48:62, 48:62], 1) < 0.25 * roughness(image[:, :160], 1)


def test_a_flat_rim_does_not_flatten_the_grain_of_a_far_source(method):
    image = np.random.default_rng(0).normal(0.5, 0.1, (120, 240))
    image[:, :160] = 0.5
    hole, source = square(image.shape, 40, 40, 30), square(image.shape, 20, 165, 70)
    filled = texstudio.inpaint(image, hole, method, source=source)
    assert filled[hole].std() == pytest.approx(0.1, rel=0.15)


def test_a_scratch_across_a_smooth_patch_does_not_borrow_the_grain_round_it(method):
    smooth = np.indices((200, 200))[0] // 16 % 2 == 0
    image = 0.5 + np.where(smooth, 0.002, 0.1) * np.random.default_rng(0).normal(size=(200, 200))
    scratch = np.zeros_like(smooth)
    scratch[:, 99:102] = True
    well_inside = scratch & (np.abs(np.indices((200, 200))[0] % 32 - 7.5) < 3)
    assert texstudio.inpaint(image, scratch, method)[well_inside].std() < 0.03


def test_a_cached_model_gives_the_same_fill_and_is_not_taken_for_another_hole(method):
    image, models = grain((60, 60)), ModelCache()
    source = square(image.shape, 0, 0, 25)
    for top, seed in [(30, 0), (30, 1), (32, 1)]:
        inputs = Inputs((image,), square(image.shape, top, 30, 12), source)
        recipe = TASKS["inpaint"].recipe(method, seed=seed)
        cached = finish(run(recipe, inputs, models=models)).image
        np.testing.assert_array_equal(cached, finish(run(recipe, inputs)).image)


@given(
    shape=st.tuples(st.integers(1, 24), st.integers(2, 24), st.sampled_from([1, 3, 5])),
    density=st.floats(0, 1),
    preset=st.sampled_from([None, "As published"]),
)
def test_any_small_picture_and_ragged_mask_gives_finite_values(method, shape, density, preset):
    rng = np.random.default_rng(0)
    hole = rng.random(shape[:2]) < density
    hole[0, :2] = True, False
    filled = texstudio.inpaint(rng.normal(size=shape), hole, method, preset=preset)
    assert np.abs(filled).max() < 50


def test_a_reused_model_shows_its_lighting_before_it_draws(method):
    image, models = grain((96, 96)), ModelCache()
    inputs = Inputs((image,), square(image.shape, 30, 30, 30))
    recipe = TASKS["inpaint"].recipe(method)
    cold, warm = (
        [step.image for step in run(recipe, inputs, models=models) if step.changes] for _ in "12"
    )
    np.testing.assert_array_equal(warm[0], cold[0])
