import numpy as np
import pytest
from scipy import ndimage
from skimage import data

import texstudio
from tests.support import grain, square
from texstudio.analysis.features import Octave
from texstudio.methods.exemplar.blend import blend, heal
from texstudio.methods.exemplar.field import Field
from texstudio.methods.exemplar.grid import KNOWN_TRUST, PatchGrid
from texstudio.numerics.pyramids import smooth_fill

NO_HINTS = np.zeros((0, 2), np.int64)


def blended(sums, slopes, crispness):
    return np.concatenate(list(blend(sums, slopes, crispness)))


@pytest.mark.parametrize("side", [4, 7, 8, 13, 16, 32])
def test_the_vector_distance_equals_a_plain_sum(side):
    rng = np.random.default_rng(side)
    source = rng.integers(256, size=(40, 44, 4), dtype=np.uint8)
    everywhere = np.ones((40, 44), bool)
    grid = PatchGrid.torus((9, 10), side, 3)
    field = Field(Octave(source, everywhere, everywhere, ~everywhere), grid, rng)
    field.start_from(rng.integers(256, size=field.features.shape))
    list(field.search(NO_HINTS, 0.0, 20, 1))
    squares = [
        np.square(
            field.features[top:, left:][:side, :side].astype(int) - source[y:, x:][:side, :side]
        ).mean()
        for top, row in zip(grid.tops, field.matches, strict=True)
        for left, (y, x) in zip(grid.lefts, row, strict=True)
    ]
    assert grid.trust.min() == KNOWN_TRUST
    assert field.error == pytest.approx(np.sqrt(np.mean(squares)) / 255, rel=1e-4)


def test_search_finds_where_a_target_was_cut_from():
    source, rng = grain((90, 90), 4), np.random.default_rng(0)
    everywhere = np.ones((90, 90), bool)
    grid = PatchGrid.torus((32, 32), 8, 2)
    field = Field(Octave(source, everywhere, everywhere, ~everywhere), grid, rng)
    field.start_from(source[31:71, 17:57])
    for way in (1, -1) * 4:
        list(field.search(NO_HINTS, 0.0, 64, way))
    assert (field.matches[..., 0] == grid.tops[:, None] + 31).all()
    assert (field.matches[..., 1] == grid.lefts + 17).all()


def test_blending_two_unrelated_grains_keeps_their_contrast():
    layers = np.random.default_rng(0).normal(0.5, 0.1, (2, 80, 80, 1)).astype(np.float32)
    sums = np.concatenate([layers, layers**2, np.ones_like(layers)], axis=3).sum(axis=0)
    slopes = np.stack([np.roll(sums[..., :1], -1, axis) - sums[..., :1] for axis in (0, 1)])
    soft, crisp = (blended(sums, slopes, crispness) for crispness in (0, 1))
    assert soft.std() == pytest.approx(0.1 / 2**0.5, rel=0.05)
    assert crisp.std() == pytest.approx(0.1, rel=0.05)


@pytest.mark.parametrize("turned", [False, True])
def test_flat_patches_of_unlike_brightness_leave_no_step_in_any_band(turned):
    levels = np.random.default_rng(0).uniform(0.45, 0.55, (30, 50, 1))
    mean = levels.repeat(16, 0).repeat(24, 1).astype(np.float32)
    mean = mean.swapaxes(0, 1) if turned else mean
    sums = np.concatenate([mean, mean**2, np.ones_like(mean)], axis=2)
    level = blended(sums, np.zeros((2, *mean.shape), np.float32), 0)
    assert max(np.abs(np.diff(level[:-4, :-4], axis=axis)).max() for axis in (0, 1)) < 0.015
    assert level.mean() == pytest.approx(mean.mean(), abs=1e-3)


def test_an_edge_that_touches_the_rim_does_not_bleed_into_the_hole():
    hole = square((60, 60), 10, 10, 40)
    pixels = np.full((60, 60, 1), 0.2, np.float32)
    pixels[:10, 25:35] = 1
    healed = pixels.copy()
    healed[hole] = heal(np.full_like(pixels, 0.25), pixels, hole, ~hole)
    membrane = smooth_fill(pixels, ~hole)
    assert np.abs(healed[22:50] - 0.2).max() < np.abs(membrane[22:50] - 0.2).max() / 3


@pytest.mark.parametrize("method", ["exemplar", "auto"])
@pytest.mark.parametrize("slope", [0, 0.3, -1])
def test_carries_a_straight_edge_across_a_wide_hole(method, slope):
    rows, columns = np.indices((256, 256)) - 128
    above = rows < slope * columns
    image = (grain((256, 256), 1)[..., 0] // 4 + np.where(above, 150, 30)).astype(np.uint8)
    hole = np.hypot(rows, columns) < 45
    filled = texstudio.inpaint(image, hole, method)
    assert np.mean((filled > 122)[hole] == above[hole]) > 0.97


@pytest.mark.parametrize("method", ["exemplar", "graft", "auto"])
def test_follows_a_smooth_gradient_with_no_step(method):
    rows, columns = np.indices((160, 160))
    image = 0.2 + rows / 400 + columns / 900
    hole = square(image.shape, 60, 60, 40)
    assert np.abs(texstudio.inpaint(image, hole, method) - image).max() < 3 / 255


@pytest.mark.parametrize("seed", range(3))
def test_large_random_parts_do_not_melt_into_a_flat_blob(seed):
    image = ndimage.zoom(data.gravel()[:200, :200], 2)
    rows, columns = np.indices(image.shape) - 140 - 50 * seed
    radius = np.hypot(rows, columns)
    filled = texstudio.inpaint(image, radius < 55, "exemplar", seed=seed)
    assert filled[radius < 40].std() > 0.6 * image.std()


def test_streams_from_coarse_to_fine():
    image = data.gravel()[:256, :256]
    hole = square(image.shape, 70, 70, 110)
    steps = [step for step in texstudio.inpaint_steps(image, hole, "exemplar") if step.changes]
    detail = [
        ndimage.laplace(step.image.astype(float))[hole].std() for step in (steps[0], steps[-1])
    ]
    assert len(steps) > 8
    assert detail[0] < 0.8 * detail[1]
    assert detail[1] == pytest.approx(ndimage.laplace(image.astype(float))[hole].std(), rel=0.2)


@pytest.mark.parametrize("seed", range(3))
def test_synthesis_keeps_courses_of_brick_straight(seed):
    rows, columns = np.indices((130, 130))
    joints = (rows % 21 < 3) | ((columns + 20 * (rows // 21)) % 43 < 3)
    wall = np.where(joints, 0.9, 0.1 + grain((130, 130), 1)[..., 0] / 700)
    mortar = texstudio.synthesize(wall, (168, 260), "exemplar", seed=seed) > 0.7
    # A straight course leaves a row that is mortar from side to side, give or take a pixel.
    spans = ndimage.maximum_filter1d(mortar, 3, axis=0, mode="wrap").mean(axis=1) > 0.95
    assert (spans & ~np.roll(spans, 1)).sum() == 168 // 21


def test_synthesis_of_two_materials_keeps_both_and_speckles_neither():
    exemplar = (
        grain((128, 128), 1)[..., 0] / 2000 + np.where(np.arange(128) < 30, 0.7, 0.1)[:, None]
    )
    made = texstudio.synthesize(exemplar, (256, 256), "exemplar")
    assert 0.1 < (made > 0.5).mean() < 0.4
    assert np.mean(abs(np.diff(made)) > 0.1) < 0.01


@pytest.mark.parametrize("seed", range(3))
def test_objects_beside_the_hole_are_not_copied_into_it(seed):
    rng = np.random.default_rng(seed)
    rows, columns = np.indices((300, 300)) - 150
    image = grain((300, 300), 1, seed=seed)[..., 0] / 12 + 150 + rows / 6
    for place in rng.uniform(66, 110, 14) * np.exp(2j * np.pi * rng.random(14)):
        image[np.abs(rows + 1j * columns - place) < 4] = 30
    hole = np.hypot(rows, columns) < 56
    assert texstudio.inpaint(image.astype(np.uint8), hole, plane=None)[hole].min() > 120
