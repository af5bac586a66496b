import numpy as np
import pytest
from PIL import Image
from scipy import ndimage
from skimage import data

import texstudio
from tests.methods.hankel.explicit import hankel_matrix
from tests.patterns import noisy_tiling, tiling
from tests.support import SHARED, grain, needs_shared, seam_ratio, square

presets = pytest.mark.parametrize("preset", [None, "As published"])


@presets
@pytest.mark.parametrize("period", [(23, 31), (16, 16), (60, 9), (12, 48)])
def test_finds_a_period_that_does_not_divide_the_size_and_its_tile(preset, period):
    tile = data.coffee()[100:, 300:][: period[0], : period[1]]
    found = texstudio.find_texton(tiling(tile, (150, 170)), preset=preset)
    assert (found.period, found.repeats) == (period, (True, True))
    assert np.array_equal(found.tile, tile)


@pytest.mark.parametrize(("preset", "fewest"), [(None, 19), ("As published", 16)])
def test_finds_the_period_under_noise_at_half_the_contrast(preset, fewest):
    rng, photos = np.random.default_rng(0), (data.coffee(), data.gravel())
    trials = [noisy_tiling(photos[trial % 2], rng) for trial in range(20)]
    right = [texstudio.find_texton(image, preset=preset).period == truth for image, truth in trials]
    assert sum(right) >= fewest


def test_the_rank_curve_is_the_explicit_matrixs_and_dips_at_whole_periods():
    image = tiling(np.random.default_rng(0).random((5, 12)), (23, 12))
    curve = texstudio.find_texton(image).rank_curves[0]
    explicit = [
        np.linalg.matrix_rank(hankel_matrix(image[:size] - image.mean())) for size in curve.sizes
    ]
    assert curve.ranks.tolist() == explicit
    assert curve.sizes[9:][curve.ranks[9:] == 5].tolist() == [10, 15, 20]


def test_the_rank_curve_of_a_stained_pattern_dips_too():
    stains = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(256, 256)), 2)
    image = tiling(grain((32, 32), 1)[..., 0] / 255, (256, 256))
    texton = texstudio.find_texton(image + stains * image.std() / stains.std() / 2)
    ranks = texton.rank_curves[0].ranks
    assert texton.period == (32, 32)
    assert ranks[95::32].mean() < 0.8 * ranks[79::32].mean()


def test_finds_a_fractional_period():
    exact = tiling(grain((20, 30), 1)[..., 0], (300, 300))
    resized = np.asarray(Image.fromarray(exact).resize((267, 321), Image.Resampling.LANCZOS))
    assert texstudio.find_texton(resized).exact_period == pytest.approx((21.4, 26.7), abs=0.1)


@presets
@pytest.mark.parametrize("photo", [data.gravel, data.grass, data.chelsea])
def test_says_so_when_a_picture_does_not_repeat(preset, photo):
    image = photo()[:256, :300]
    found = texstudio.find_texton(image, preset=preset)
    assert (found.period, found.repeats) == ((256, 300), (False, False))


def test_a_pattern_may_repeat_on_one_axis_only():
    found = texstudio.find_texton(tiling(data.gravel()[:200, :27], (200, 200)))
    assert (found.period, found.repeats) == ((200, 27), (False, True))


@pytest.mark.parametrize("shape", [(1, 1), (1, 30), (2, 2), (5, 3)])
def test_a_tiny_picture_is_its_own_tile(shape):
    image = grain((30, 30))[: shape[0], : shape[1]]
    assert np.array_equal(texstudio.find_texton(image).tile, image)


def stained(period, shape, amount=0.7):
    """A tiling under stains as strong as a photo's, which no noise bound separates from it."""
    stains = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=shape), 1.2)
    pattern = tiling(data.gravel()[100:, 100:][: period[0], : period[1]] / 255, shape)
    return pattern + amount * stains * pattern.std() / stains.std()


def test_the_published_finder_sees_through_stains():
    found = texstudio.find_texton(stained((37, 45), (300, 300), 1.5), preset="As published")
    assert (found.period, found.repeats) == ((37, 45), (True, True))


@presets
def test_a_period_and_a_third_is_enough_in_an_ideal_picture(preset):
    tile = data.coffee()[100:160, 300:375]
    assert np.array_equal(texstudio.find_texton(tiling(tile, (80, 100)), preset=preset).tile, tile)


def test_the_published_tile_is_a_sub_image():
    image = stained((37, 45), (200, 200), 0.3)
    tile = texstudio.find_texton(image, preset="As published").tile
    assert np.allclose(tile, image[:37, :45], atol=1e-6)


def test_the_tile_keeps_the_grain_is_in_phase_and_joins_itself():
    image, clean = stained((48, 60), (300, 300)), stained((48, 60), (48, 60), 0)
    sharp, mean = (texstudio.find_texton(image, grain=each).tile - clean for each in (1, 0))
    stains = image - tiling(clean, image.shape)
    assert sharp.std() == pytest.approx(stains.std(), rel=0.2)
    assert mean.std() < 0.3 * stains.std()
    for axis in (0, 1):  # The seam may lie anywhere in the tile.
        jumps = [seam_ratio(np.roll(sharp, shift, axis), axis) for shift in range(60)]
        assert max(jumps) < 1.6


def test_the_tile_comes_from_the_source_alone():
    image = stained((24, 30), (160, 160))
    source = square(image.shape, 0, 0, 160) & ~square(image.shape, 30, 30, 90)
    found = [
        texstudio.find_texton(each, source=source) for each in (image, np.where(source, image, 0.5))
    ]
    assert found[0].period == (24, 30)
    assert np.array_equal(found[0].tile, found[1].tile)


@needs_shared
@pytest.mark.parametrize(
    ("name", "period", "courses"),
    [
        ("bricks", (49.5, 68), 2),
        ("floortiles", (78, 78), 1),
        ("studs", (109, 68), 1),
        ("whitetiles", (66, 20), 1),
    ],
)
def test_finds_the_lattice_of_a_real_photo(name, period, courses):
    photo = texstudio.load(SHARED / "textures" / f"periodic_{name}.png").pixels
    assert texstudio.find_texton(photo).exact_period == pytest.approx(period, abs=1)
    down, across = texstudio.find_texton(photo, preset="As published").exact_period
    assert (down * courses, across) == pytest.approx(period, abs=1.5)


def test_the_learned_system_is_algorithm_1_on_whole_periods():
    noise = np.random.default_rng(0).normal(0, 0.002, (33, 16))
    image = tiling(np.random.default_rng(1).uniform(0.1, 0.9, (7, 16)), (33, 16)) + noise
    model = texstudio.learn(image, "hankel", noise=0.1)
    a, b, c = (model[name] for name in "ABC")
    singular = np.linalg.svd(hankel_matrix(image[:28]), compute_uv=False)
    assert model["singular_values"] == pytest.approx(singular, abs=1e-5)
    assert len(a) == np.count_nonzero(singular > model["noise_bound"]) == 7
    rows = [c @ np.linalg.matrix_power(a, step) @ b for step in range(33)]
    assert np.allclose(rows, image, atol=0.01)
