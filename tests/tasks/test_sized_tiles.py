import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

import texstudio
from tests.numerics.test_normals import normal_map
from tests.scenes import photograph, seen_by_camera
from tests.support import grain, seam_ratio
from texstudio import InputError, Picture
from texstudio.analysis.planes.proposal import propose_plane
from texstudio.fill.geometry.square_on import square_view
from texstudio.numerics.perspective.homography import from_unit_square, project
from texstudio.records.inputs import Inputs
from texstudio.tasks import tile
from texstudio.tasks.api.pictures import inputs_of, result_of


def grid(shape, periods=(20, 30)):
    rows, columns = np.indices(shape)
    lines = (rows % periods[0] < 4) | (columns % periods[1] < 4)
    return np.uint8(grain(shape) // 4 + 150 * ~lines[..., None])


@pytest.mark.parametrize("size", [(64, 64), (256, 256), (90, 200)])
def test_a_tile_has_the_size_asked_for_in_whole_periods_and_is_seamless(size):
    made = texstudio.make_tileable(grid((110, 170)), size=size)
    assert made.shape == (*size, 3)
    lengths = []
    for axis in (0, 1):
        profile = made.mean(axis=(1 - axis, 2))
        lines = np.flatnonzero(np.diff(np.int8(np.tile(profile < profile.mean() - 30, 2))) > 0)
        assert np.ptp(np.diff(lines)) <= 0.08 * np.diff(lines).mean() + 1
        lengths.append(np.diff(lines).mean())
    assert lengths[1] / lengths[0] == pytest.approx(1.5, rel=0.13)


@pytest.mark.parametrize(
    ("picture", "note"), [(grain((48, 48)), tile.NO_PERIOD), (grid((80, 90)), tile.ALREADY_IN_STEP)]
)
def test_a_crop_that_does_nothing_says_why(picture, note):
    assert result_of("tile", inputs_of(picture), {"crop": True}, "gaussian").note == note


def test_a_slanted_wall_is_proposed_along_its_lines_and_a_flat_one_is_not():
    corners = seen_by_camera(600, 400, 0.7, 0.25, 500, (300, 400))
    wall = grid((400, 600), (16, 24))
    proposed = propose_plane(photograph(wall, corners, wall.shape[:2], (300, 400)))
    on_wall = project(np.linalg.inv(from_unit_square(corners)), proposed) * (400, 600)
    sides = np.abs(on_wall - np.roll(on_wall, 1, axis=0))
    assert (sides.min(axis=1) / sides.max(axis=1)).max() < np.radians(1.5)
    assert sides.max(axis=1).min() > 120
    assert propose_plane(wall[:200, :200]) is None


def test_straightening_keeps_the_resolution_of_the_near_end():
    corners = np.array([(150.0, 20), (60, 400), (420, 400), (230, 20)])
    assert square_view(corners, (512, 512))[1][0] >= 360
    matrix, (height, width) = square_view(corners, (512, 512), aspect=1)
    assert height >= 360
    assert width < 1.3 * height
    assert project(matrix, np.array([0, width])) == pytest.approx((60, 400), abs=1)


def test_a_plane_far_larger_than_the_picture_is_refused():
    with pytest.raises(InputError, match="far larger"):
        texstudio.make_tileable(
            grain((32, 32)), plane=1e6 * np.array([(-1, -1), (-1, 1), (1, 1), (1, -1)])
        )


@pytest.mark.parametrize("green", [1, -1])
def test_normals_turn_with_the_plane(green):
    height = 30 * ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(100, 100)), 3)
    diamond = [(10, 40), (40, 90), (90, 60), (60, 10)]
    inputs = Inputs((height, normal_map(height, green)), plane=diamond)
    height, normals = result_of("tile", inputs, {}, "gaussian").maps
    middle = np.s_[8:-8, 8:-8]
    assert np.abs(normals - normal_map(height, green))[middle].mean() < 0.01


def test_resizing_matches_pillow_and_keeps_the_proportions():
    ramp = np.uint8(grain((40, 60)) // 4 + 2 * np.indices((40, 60)).sum(axis=0)[..., None])
    expected = Image.fromarray(ramp).resize((30, 20), Image.Resampling.LANCZOS)
    assert np.abs(texstudio.resize(ramp, (0, 30)) - np.asarray(expected, int)).max() <= 1


def test_a_resized_tile_stays_seamless():
    seamless = ndimage.gaussian_filter(grain((32, 32)) / 255, (1, 1, 0), mode="wrap")
    expected = texstudio.resize(np.tile(seamless, (3, 3, 1)), (384, 384))[128:256, 128:256]
    np.testing.assert_allclose(
        resized := texstudio.resize(seamless, (128, 128)), expected, atol=1e-4
    )
    assert seam_ratio(resized, 0) < 1.5


def test_hidden_pixels_lend_no_colour_to_a_resized_picture():
    cut_out = np.full((16, 16, 4), (200, 90, 10, 255), np.uint8)
    cut_out[:, 7:] = (0, 255, 0, 0)
    resized = texstudio.resize(cut_out, (6, 6))
    assert np.abs(resized[resized[..., 3] > 30, :3] - (200, 90, 10)).max() <= 2
    terrain = np.where(cut_out[..., 3], 5.0, -9999)
    assert {*texstudio.resize(Picture(terrain, no_data=-9999), (6, 6)).flat} == {5, -9999}


@pytest.mark.parametrize("size", [(0, 0), (-1, 5), 64, (10**6, 10**6)])
def test_a_bad_size_is_refused(size):
    with pytest.raises(InputError):
        texstudio.resize(grain((16, 16)), size)
