"""Working on a tile or a material: wrapping, offset, crop and the lit preview."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPointF
from PySide6.QtWidgets import QApplication

from tests.support import grain, square
from texstudio import save
from texstudio.methods.registry import METHODS
from texstudio.records.progress import Progress

SHAPE = (96, 128)
OUTLINE = [(50, 40), (80, 44), (70, 60)]


@pytest.mark.parametrize("tool", ["B", "M", "L"])
@pytest.mark.parametrize("shift", [(-48, -64), (48, 64), (-96, 128)])
def test_a_stroke_over_a_seam_or_on_a_copy_is_the_same_stroke_rolled(user, tool, shift):
    points = [(x + 0.2, y + 0.3) for x, y in OUTLINE]
    user.press("T", tool)
    user.drag(*points)
    expected = np.roll(user.marks(), shift, (0, 1))
    user.press("Ctrl+Z")
    user.drag(*[(x + shift[1], y + shift[0]) for x, y in points])
    assert expected.sum() > 100
    np.testing.assert_array_equal(user.marks(), expected)


def test_the_wand_picks_on_any_copy(user):
    user.open(square(SHAPE, 30, 40, 20) * np.uint8(200))
    user.press("T", "W")
    user.drag((50 - 128, 40))
    np.testing.assert_array_equal(user.marks(), square(SHAPE, 30, 40, 20))


def test_every_copy_shows_the_marks_and_the_tile_has_a_border(user):
    user.open(np.full(SHAPE, 90, np.uint8))
    user.press("T")
    user.mark_box(5, 30, 25, 50)
    assert user.colour_at(15 + 128, 40) == user.colour_at(15, 40) != (90, 90, 90)
    edge = user.place(128, 70).toPoint()
    assert np.ptp(user.screen()[edge.y(), edge.x() - 3 : edge.x() + 4]) > 60
    user.press("H")
    assert np.ptp(user.screen()[edge.y(), edge.x() - 3 : edge.x() + 4]) == 0


@pytest.fixture
def halves(user):
    """A picture that is dark on the left, and a fill that takes the mean beside its hole."""

    def mean_of_the_rim(problem, settings):
        rim = (np.roll(problem.hole, 1, 1) | np.roll(problem.hole, -1, 1)) & problem.known
        rim[:, [0, -1]] = False
        yield Progress(np.tile(problem.pixels[rim].mean(axis=0), (problem.hole.sum(), 1)), 1.0)

    METHODS["puppet"] = replace(METHODS["puppet"], inpaint=mean_of_the_rim)
    user.open(np.tile(np.repeat(np.uint8([40, 200]), 64), (96, 1)))


def test_a_heal_on_a_copy_crosses_the_seam_and_fills_both_sides_as_one_hole(user, halves):
    user.press("T", "J")
    user.drag((-6, 40 + 96), (6, 40 + 96))
    user.settle()
    assert user.document.maps[0][40, [0, -1]].tolist() == [120, 120]


def test_a_project_saved_in_the_tiled_view_opens_in_it(user, answers, tmp_path):
    answers["file_to_write"] = tmp_path / "tile.texstudio"
    user.press("T")
    user.run("Ctrl+S")
    user.open(grain(SHAPE))
    assert not user.studio.view.options.tiled
    user.open_paths(tmp_path / "tile.texstudio")
    assert user.studio.view.options.tiled


def test_a_fill_wraps_in_the_tiled_view_only_and_its_command_says_so(user, halves):
    user.mark_box(0, 30, 10, 50)
    for keys, level in [([], 40), (["T"], 120), (["T"], 40)]:
        user.press(*keys)
        user.run()
        assert user.shown[40, 5] == level
        user.run("Ctrl+Shift+C")
        assert ("--wrap" in QApplication.clipboard().text()) == (level == 120)


def open_material(user, **maps):
    for role, pixels in maps.items():
        save(pixels, user.folder / f"rock_{role}.png")
    user.open_paths(user.folder / "rock_colour.png")
    return [each.pixels for each in user.document.originals]


def test_offset_moves_every_map_the_mask_and_the_fill_on_view_in_one_undo_step(user):
    maps = open_material(user, colour=grain((95, 128)), height=grain((95, 128), 1) * np.uint16(99))
    user.mark_box(40, 30, 60, 50)
    user.run()
    user.mark_box(0, 0, 5, 5)
    filled, marks = user.document.step_of(user.document.shown).maps, user.document.marks.copy()
    user.run("Ctrl+Shift+T")
    assert "Kept the result" in user.notice()
    np.testing.assert_equal(user.document.maps, [np.roll(m, (47, 64), (0, 1)) for m in filled])
    np.testing.assert_array_equal(user.marks(), square((95, 128), 47, 64, 5))
    np.testing.assert_array_equal(user.document.originals[0], np.roll(maps[0], (47, 64), (0, 1)))
    user.run("Ctrl+Z")
    np.testing.assert_equal(user.document.maps, maps)
    np.testing.assert_array_equal(user.document.marks, marks)
    np.testing.assert_array_equal(user.shown, filled[0])


@pytest.mark.parametrize(("keys", "columns"), [([], range(100, 128)), (["T"], range(100, 150))])
def test_crop_cuts_every_map_and_the_mask_and_crosses_a_tiles_seam(user, keys, columns):
    maps = open_material(user, colour=grain(SHAPE), height=grain(SHAPE, 1))
    user.mark_box(105, 25, 110, 30)
    user.press(*keys, "Shift+M")
    assert not any(each.isVisible() for each in user.options.targets.values())
    user.drag((50, 50))
    assert user.document.shape == SHAPE
    user.drag((150, 70), (100, 20))
    user.settle()
    np.testing.assert_equal(
        user.document.maps, [m[20:70].take(columns, 1, mode="wrap") for m in maps]
    )
    np.testing.assert_array_equal(user.marks(), square((50, len(columns)), 5, 5, 5))
    user.run("Ctrl+Z")
    np.testing.assert_equal(user.document.maps, maps)
    assert user.marks().sum() == 25


@pytest.mark.parametrize(("role", "green"), [("normal", 218), ("normal_dx", 37)])
def test_the_slope_that_faces_the_dragged_lamp_is_the_bright_one(user, role, green):
    user.press("Shift+L")
    assert not user.studio.view.options.lit
    facing = np.uint8(
        [[[37, 128, 218], [218, 128, 218]], [[128, green, 218], [128, 255 - green, 218]]]
    )
    normals = facing.repeat(48, 0).repeat(64, 1)
    open_material(user, colour=np.full((*SHAPE, 3), 180, np.uint8), **{role: normals})
    user.run("Shift+L")
    left, right, up, down = places = [(10, 10), (118, 10), (10, 86), (118, 86)]
    for place, way in [(left, (-1, 0)), (right, (1, 0)), (up, (0, -1)), (down, (0, 1))]:
        user.mouse(QEvent.Type.MouseButtonPress, user.window.workbench.light.lamp_place)
        for kind in (QEvent.Type.MouseMove, QEvent.Type.MouseButtonRelease):
            user.mouse(kind, user.canvas.viewport.centre + QPointF(*way) * 150)
        assert max(places, key=lambda each: user.colour_at(*each)) == place
    assert not user.marks().any()
