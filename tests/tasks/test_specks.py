import numpy as np
import pytest
from scipy import ndimage

import texstudio
from tests.support import grain, square
from texstudio import InputError
from texstudio.fill import holes
from texstudio.numerics.poisson import relax
from texstudio.numerics.regions import dilate
from texstudio.records.inputs import Inputs
from texstudio.tasks.registry import TASKS
from texstudio.tasks.run import finish, run

SHAPE = (200, 401)
ROWS, COLUMNS = np.indices(SHAPE)
SPECKS = (ROWS % 49 < 7) & (COLUMNS % 66 < 6)
"""Some of them lie on each of the picture's edges."""
SCRATCH = abs(ROWS - 80 - COLUMNS // 9) < 3
PHOTO = grain(SHAPE)


def filled_in_one_pass(image, mask, **options):
    result = finish(texstudio.inpaint_steps(image, mask, **options))
    assert result.note.startswith("Specks: ")
    assert np.array_equal(result.image[~mask], image[~mask])
    return result.image


def roughness(image, mask):
    return np.abs(np.diff(image.astype(float), axis=0))[mask[1:] & mask[:-1]].mean()


@pytest.mark.parametrize("screening", [0.0, 0.05])
def test_relaxation_converges_to_the_dense_solution(screening):
    rng = np.random.default_rng(0)
    used = np.pad(rng.random((8, 8)) < 0.9, 1).ravel()
    points = np.flatnonzero(used & square((10, 10), 1, 2, 5).ravel())
    canvas = (rng.random((100, 2)) * used[:, None]).astype(np.float32)
    slopes = rng.normal(size=(len(points), 2)).astype(np.float32)
    matrix, right = np.eye(100), canvas.astype(float)
    right[points] = slopes
    for at in points:
        neighbours = [each for each in (at - 10, at - 1, at + 1, at + 10) if used[each]]
        matrix[at, neighbours], matrix[at, at] = -1, screening + len(neighbours)
    relax(canvas, used, 10, points, slopes, screening, 200)
    assert np.allclose(canvas, np.linalg.solve(matrix, right), atol=1e-3)


@pytest.mark.parametrize("mask", [SPECKS, SCRATCH], ids=["specks", "scratch"])
class TestThinHoles:
    def test_keep_the_grain_and_the_shading(self, mask):
        shading = (COLUMNS // 4 - 50)[..., None]
        image = (PHOTO // 2 + 64 + shading).astype(np.uint8)
        filled = filled_in_one_pass(image, mask)
        assert roughness(filled, mask) == pytest.approx(roughness(image, mask), rel=0.15)
        assert (filled - shading)[mask].std() < 1.15 * (PHOTO // 2).std()

    def test_keep_in_step_with_a_pattern(self, mask):
        image = np.tile(grain((43, 57)), (5, 8, 1))[: SHAPE[0], : SHAPE[1]]
        image = image // 2 + PHOTO // 32
        errors = np.abs(filled_in_one_pass(image, mask) - image.astype(int))[mask]
        assert errors.mean() < 0.25 * image.std()

    def test_restore_an_exact_tiling_exactly(self, mask):
        image = np.tile(grain((90, 170)), (3, 3, 1))[: SHAPE[0], : SHAPE[1]]
        assert np.array_equal(texstudio.inpaint(image, mask), image)

    def test_carry_edges_across(self, mask):
        image = np.where((ROWS + 2 * COLUMNS) % 90 < 45, 50, 200) + PHOTO[..., 0] // 16
        filled = filled_in_one_pass(image.astype(np.uint8), mask)
        assert np.mean(np.abs(filled - image)[mask] > 30) < 0.02

    def test_depend_on_the_seed_and_not_on_what_they_hid(self, mask):
        image = PHOTO / 255
        filled = texstudio.inpaint(image, mask)
        assert np.array_equal(
            filled, texstudio.inpaint(np.where(mask[..., None], np.nan, image), mask)
        )
        assert not np.array_equal(filled, texstudio.inpaint(image, mask, seed=1))


def test_a_thick_scratch_leaves_no_stain_in_a_smooth_sky():
    image = np.where(ROWS < 70, 240, PHOTO[..., 0] // 8).astype(np.uint8)
    mask = abs(ROWS - 25) < 10
    filled = filled_in_one_pass(image, mask)
    assert np.abs(filled[:45] - 240.0).max() <= 1


def test_takes_the_grain_from_a_distant_source():
    source = square(SHAPE, 60, 340, 60)
    image = np.where(source[..., None], PHOTO, 128)
    mask = SPECKS & (COLUMNS < 150)
    filled = filled_in_one_pass(image, mask, source=source)
    assert roughness(filled, mask) > 0.5 * roughness(PHOTO, mask)


def test_ignores_the_colour_of_transparent_pixels():
    clear = dilate(SPECKS, 9) & (COLUMNS < 100) & ~SPECKS
    image = np.dstack([PHOTO, np.where(clear, 0, 255).astype(np.uint8)])
    other = np.where(clear[..., None], np.uint8([255, 0, 255, 0]), image)
    filled = filled_in_one_pass(image, SPECKS)[SPECKS]
    assert np.array_equal(filled, filled_in_one_pass(other, SPECKS)[SPECKS])
    assert (filled[:, 3] == 255).all()
    assert filled[:, :3].mean() == pytest.approx(128, abs=8)


def test_keeps_a_materials_maps_in_step_on_any_number_of_threads(monkeypatch):
    monkeypatch.setattr(holes, "_TILE", 128)
    inputs = Inputs((PHOTO, (255 - PHOTO[..., 0]) * np.uint16(257)), SPECKS)
    one, two = (finish(run(TASKS["inpaint"].recipe(), inputs, threads=n)).maps for n in (1, 2))
    assert all(map(np.array_equal, one, two))
    assert np.abs(one[1] / 257 - (255 - one[0][..., 0])).max() < 2


@pytest.mark.parametrize("share", [0.01, 0.08, 0.19])
def test_scattered_dropouts_get_grain_too(share):
    mask = np.random.default_rng(0).random(SHAPE) < share
    image = np.random.default_rng(1).normal(128, 10, SHAPE).astype(np.uint8)
    filled = filled_in_one_pass(image, mask)
    assert filled[mask].std() == pytest.approx(10, rel=0.3)


def test_a_thick_hole_among_specks_gets_a_method_of_its_own():
    mask = (SPECKS & (COLUMNS < 250)) | square(SHAPE, 70, 320, 50)
    result = finish(texstudio.inpaint_steps(np.where(mask[..., None], 0, PHOTO), mask))
    assert len(result.changes) == 2
    assert result.finding.method
    assert ndimage.minimum_filter(result.image, 3).min() > 0


@pytest.mark.parametrize("dtype", ["f2", "f4", "f8", ">f4", np.longdouble])
@pytest.mark.parametrize("bad", [np.inf, -np.inf, np.nan, -np.nan])
def test_refuses_what_is_not_finite_in_every_kind_of_float(dtype, bad):
    image = np.full((20, 20), -np.finfo(np.float16).max, dtype)
    assert np.array_equal(texstudio.inpaint(image, square((20, 20), 9, 9, 2)), image)
    image[0, 0] = bad
    with pytest.raises(InputError, match="NaN or infinity"):
        texstudio.inpaint(image, square((20, 20), 9, 9, 2))
