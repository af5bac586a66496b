import numpy as np
import pytest

import texstudio
from tests.scenes import TILE, WALL, WALL_CORNERS, error, fill, photograph
from tests.support import grain, seam_ratio, square
from texstudio import InputError
from texstudio.records.inputs import Inputs
from texstudio.tasks.registry import TASKS
from texstudio.tasks.run import finish, run

HOLE = square(WALL.shape, 72, 90, 56)
FLOOR_CORNERS = np.array([(60, 95), (60, 145), (190, 230), (190, 10)])


@pytest.mark.parametrize("method", TASKS["inpaint"].methods)
def test_every_method_fills_on_a_given_plane(method):
    step = fill(WALL, HOLE, method, plane=WALL_CORNERS)
    assert np.array_equal(step.image[~HOLE], WALL[~HOLE])
    assert step.fraction == 1
    assert step.note.startswith("Filled on the given plane.")
    assert np.allclose(step.layouts[0].planes, [WALL_CORNERS])
    assert step.image[HOLE].std() == pytest.approx(WALL[HOLE].std(), rel=0.35)
    if method in ("auto", "exemplar", "graft", "hankel"):
        assert error(step.image, WALL, HOLE) < 0.25


def test_the_wall_cannot_be_filled_as_if_it_were_flat():
    assert error(fill(WALL, HOLE, plane=None).image, WALL, HOLE) > 0.4


def test_the_near_end_of_a_deep_hole_keeps_its_grain():
    floor = photograph(grain((256, 256)), FLOOR_CORNERS, (300, 160))
    hole = np.zeros(floor.shape[:2], bool)
    hole[70:170, 100:140] = True
    filled = fill(floor, hole, plane=FLOOR_CORNERS).image

    def slope(picture):
        return np.abs(np.diff(picture[145:170, 100:140].astype(float), axis=0)).mean()

    assert slope(filled) == pytest.approx(slope(floor), rel=0.2)


@pytest.mark.parametrize("left", [120, 200, 330])
def test_a_painted_source_is_straightened_where_it_lies_and_nothing_else_is_copied(left):
    corners = np.array([(20, 20), (50, 420), (150, 420), (180, 20)])
    wall = photograph(TILE, corners, (128, 384), (200, 440))
    hole, source = square(wall.shape, 88, 40, 24), square(wall.shape, 50, left, 100)
    wall[~source & ~square(wall.shape, 70, 22, 60)] = 255
    step = fill(wall, hole, "graft", plane=corners, source=source)
    assert error(step.image, wall, hole) < 0.6
    targets, origins = np.rint(step.layouts[0].copies).astype(int).transpose(1, 2, 0)
    assert hole[*targets].mean() > 0.7
    assert source[*origins].all()


@pytest.mark.parametrize(
    ("corners", "message"),
    [
        ([(0, 0), (0, 50), (0, 100), (50, 0)], "on a line"),
        ([(0, 0), (0, 0), (50, 50), (50, 0)], "coincide"),
        ([(5, 5)] * 4, "coincide"),
        ([(0, 0), (50, 50), (0, 50), (50, 0)], "crosses itself"),
        ([(0, 0), (0, 50), (10, 10), (50, 0)], "bends inwards"),
    ],
)
def test_degenerate_corners_are_refused(corners, message):
    with pytest.raises(InputError, match=message):
        texstudio.inpaint_steps(WALL, HOLE, plane=corners)
    with pytest.raises(InputError, match=message):
        texstudio.make_tileable(WALL, plane=corners)


@pytest.mark.parametrize("top", [0, 15])
def test_a_hole_beyond_or_across_the_horizon_is_refused(top):
    with pytest.raises(InputError, match="horizon"):
        texstudio.inpaint_steps(WALL, square(WALL.shape, top, 100, 15), plane=FLOOR_CORNERS)


def test_a_source_beyond_the_horizon_is_refused():
    with pytest.raises(InputError, match="source lies beyond"):
        fill(WALL, HOLE, plane=FLOOR_CORNERS, source=square(WALL.shape, 0, 100, 20))


def test_a_slanted_wall_becomes_a_square_on_tile_of_its_true_proportions():
    tile = texstudio.make_tileable(WALL, plane=WALL_CORNERS[::-1])
    assert tile.shape[1] / tile.shape[0] == pytest.approx(1.5, rel=0.02)
    assert max(seam_ratio(tile, axis) for axis in (0, 1)) < 1.3
    outline = np.array([(0, 0), (0, 1), (1, 1), (1, 0)]) * tile.shape[:2]
    truth = photograph(TILE, outline, (64, 96), tile.shape[:2])
    assert error(tile, truth, square(tile.shape, 10, 10, 60)) < 0.15


def test_the_repeat_is_found_and_synthesized_square_on():
    texton = texstudio.find_texton(WALL, plane=WALL_CORNERS)
    assert texton.repeats == (True, True)
    assert texton.exact_period[1] / texton.exact_period[0] == pytest.approx(1.5, rel=0.03)
    made = texstudio.synthesize(WALL, np.multiply(texton.period, 3).tolist(), plane=WALL_CORNERS)
    everywhere = np.ones(made.shape[:2], bool)
    assert error(np.roll(made, texton.period, (0, 1)), made, everywhere) < 0.5


@pytest.mark.parametrize("picture", [WALL, WALL[..., 0] * np.uint16(257), WALL / 3.0 - 1e6])
def test_an_upright_rectangle_is_an_exact_crop_as_far_as_the_picture_goes(picture):
    tile = texstudio.make_tileable(picture, plane=[(10, 16), (10, 272), (74, 272), (74, 16)])
    assert (tile.shape[:2], tile.dtype) == ((64, 224), picture.dtype)
    np.testing.assert_allclose(tile[8:-8, 8:-8], picture[18:66, 24:232], rtol=0, atol=1e-3)


def test_a_rectangle_outside_the_picture_is_refused():
    with pytest.raises(InputError, match="inside the picture"):
        texstudio.synthesize(WALL, (32, 32), plane=WALL_CORNERS + 500)


def test_synthesis_takes_nothing_from_outside_the_source():
    source = np.indices(WALL.shape[:2])[1] < 130
    picture = np.where(source[..., None], WALL / 255, np.nan)
    made = texstudio.synthesize(picture, (48, 48), "exemplar", source=source, plane=WALL_CORNERS)
    assert made.mean() == pytest.approx(WALL.mean() / 255, abs=0.02)


def test_the_square_on_view_of_a_float_picture_never_reads_what_is_masked():
    recipe = TASKS["synthesize"].recipe("gaussian", {"height": 32, "width": 32})
    views = [
        finish(run(recipe, Inputs((picture,), HOLE, plane=WALL_CORNERS))).image
        for picture in (np.where(HOLE[..., None], junk, WALL) for junk in (np.nan, -1e30))
    ]
    assert np.array_equal(*views)
