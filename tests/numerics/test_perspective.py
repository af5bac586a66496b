import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.scenes import WALL_CORNERS, seen_by_camera
from texstudio.numerics.perspective import homography
from texstudio.numerics.perspective.homography import UNIT_SQUARE, affine, project
from texstudio.numerics.perspective.warping import Resampler

angles = st.floats(0.2, 0.9) | st.floats(-0.9, -0.2)


@given(angles, angles, st.floats(400, 2000), st.floats(0.4, 2.5))
def test_a_rectangles_true_aspect_is_recovered_from_a_pinhole_view(turn, pitch, focal, aspect):
    corners = seen_by_camera(100 * aspect, 100, turn, pitch, focal, (300, 400))
    homography.check_corners(corners)
    assert np.allclose(project(homography.from_unit_square(corners), UNIT_SQUARE), corners)
    assert homography.true_aspect(corners, (300, 400)) == pytest.approx(aspect)


@pytest.mark.parametrize("start", range(4))
@pytest.mark.parametrize("way", [1, -1])
def test_corners_may_start_anywhere_and_run_either_way(start, way):
    assert np.array_equal(homography.upright(np.roll(WALL_CORNERS[::way], start, 0)), WALL_CORNERS)


def test_resolution_is_the_length_of_a_small_step_along_each_axis():
    matrix, place = homography.from_unit_square(WALL_CORNERS), np.array([0.2, 0.9])
    steps = project(matrix, place + 1e-6 * np.eye(2)) - project(matrix, place)
    found = homography.resolution(np.linalg.inv(matrix), project(matrix, place))
    assert np.allclose(found, np.hypot(*steps.T) / 1e-6, rtol=1e-4)


def test_resampling_keeps_a_wave_of_four_pixels():
    def wave(points):
        return np.sin(points @ (np.pi / 2, 0.7))[..., None]

    grid, points = np.indices((40, 40)).T, np.random.default_rng(0).uniform(4, 35, (500, 2))
    values, _ = Resampler(wave(grid.swapaxes(0, 1)), np.ones((40, 40), bool)).at(points)
    assert np.abs(values - wave(points)).max() < 0.04


def test_nothing_leaks_from_pixels_of_a_lower_rank():
    ranks = np.random.default_rng(0).choice(3, (30, 30), p=(0.02, 0.02, 0.96))
    resampler = Resampler(np.where(ranks == 2, 1, np.nan)[..., None], ranks)
    ((values, found),) = resampler.bands(affine(0.37, (-2, -2)), (99, 99))
    assert np.allclose(values[found == 2], 1)
    assert (found == 2).mean() > 0.6
    assert not values[found == 0].any()
