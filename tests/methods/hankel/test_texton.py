import numpy as np
import pytest
from PIL import Image
from scipy import ndimage
from skimage import data

import texstudio
from tests.methods.hankel.explicit import hankel_matrix
from tests.patterns import noisy_tiling, tiling
from tests.support import SHARED, grain, needs_shared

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


@needs_shared
@pytest.mark.parametrize(
    ("name", "period"),
    [
        ("bricks", (49.5, 68)),
        ("floortiles", (78, 78)),
        ("studs", (109, 68)),
        ("whitetiles", (66, 20)),
    ],
)
def test_finds_the_lattice_of_a_real_photo(name, period):
    photo = texstudio.load(SHARED / "textures" / f"periodic_{name}.png").pixels
    assert texstudio.find_texton(photo).exact_period == pytest.approx(period, abs=1)
