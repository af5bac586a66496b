"""Heal, redoing a part of a fill, and saying where to copy from."""

import shlex

import numpy as np
import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QApplication
from scipy import ndimage
from skimage import data

from tests.gui.user import RIGHT
from tests.support import square
from texstudio import load
from texstudio.__main__ import main

ALT = Qt.KeyboardModifier.AltModifier
SHAPE = 96, 128
HOLE = square(SHAPE, 30, 40, 20)
SPOTS = [(15 + 20 * number, 70) for number in range(5)]


def changed(user, picture):
    return (user.shown != picture).any(axis=2)


def is_pink(user, x, y):
    red, green, _ = user.colour_at(x, y)
    return red > green + 60


@pytest.fixture
def healing(user):
    user.press("J")
    user.studio.toolbox.set(size=6)
    return user


@pytest.fixture
def filled(masked):
    """With the hole filled in grey 128, and the next run set to fill in white."""
    masked.run()
    masked.studio.tuning.set_value("level", 1.0)
    return masked


def test_strokes_in_quick_succession_are_each_healed_and_each_one_undo(healing, gate, picture):
    gate.shut()
    for spot in SPOTS:
        healing.drag(spot)
    assert all(is_pink(healing, *spot) for spot in SPOTS)
    assert healing.window.status.message.text() == "Healing…"
    gate.open()
    healing.settle()
    assert not healing.marks().any()
    assert not healing.bottom.isVisible()
    for count in range(5, -1, -1):
        healed = [healing.colour_at(*spot) == (128,) * 3 for spot in SPOTS]
        assert healed == [True] * count + [False] * (5 - count)
        healing.press("Ctrl+Z")
    np.testing.assert_array_equal(healing.document.maps[0], picture)


def test_healing_leaves_the_mask_and_the_original(masked, picture):
    masked.press("J")
    for spot in SPOTS[:3]:
        masked.drag(spot)
    masked.settle()
    assert ndimage.label(changed(masked, picture))[1] == 3
    np.testing.assert_array_equal(masked.marks(), HOLE)
    np.testing.assert_array_equal(masked.document.originals[0].pixels, picture)


@pytest.mark.parametrize(("key", "left"), [("Ctrl+Z", 1), ("Esc", 0)])
def test_undo_and_stop_drop_strokes_that_are_not_healed_yet(healing, gate, picture, key, left):
    gate.shut()
    healing.drag(SPOTS[0])
    healing.drag(SPOTS[1])
    healing.press(key)
    gate.open()
    healing.settle()
    assert ndimage.label(changed(healing, picture))[1] == left
    assert healing.colour_at(*SPOTS[1]) == tuple(picture[70, 35])


def test_export_waits_for_the_last_stroke(healing, answers, tmp_path):
    answers["file_to_write"] = tmp_path / "out.png"
    healing.studio.tuning.set_value("steps", 500)
    healing.drag(SPOTS[0])
    healing.run("Ctrl+E")
    assert (load(tmp_path / "out.png").pixels[70, 15] == 128).all()


def test_a_failed_heal_says_so_and_changes_nothing(healing, picture):
    healing.studio.tuning.set_value("ending", "badly")
    healing.drag(SPOTS[0])
    healing.settle()
    assert "the puppet fell" in healing.error
    assert healing.colour_at(*SPOTS[0]) == tuple(picture[70, 15])


def test_healing_keeps_the_fill_on_view_and_waits_for_a_run(filled, gate):
    gate.shut()
    filled.press("Return", "J")
    filled.drag(SPOTS[0])
    assert "run is in progress" in filled.notice()
    gate.open()
    filled.settle()
    filled.drag(SPOTS[0])
    filled.settle()
    assert "Kept the result" in filled.notice()
    assert (filled.document.maps[0][[40, 70], [50, 15]] == 255).all()


def test_a_stroke_on_a_fill_shows_and_only_that_part_is_redone(filled, picture):
    filled.mark_box(50, 25, 65, 40)
    assert is_pink(filled, 55, 35)
    assert filled.colour_at(45, 45) == (128,) * 3
    part = square(SHAPE, 25, 50, 15)
    expected = np.where(part[..., None], 255, np.where(HOLE[..., None], 128, picture))
    for key in ("Return", "R"):
        filled.run(key)
        np.testing.assert_array_equal(filled.shown, expected)
        assert filled.colour_at(55, 35) == (255,) * 3
    assert [result.part is not None for result in filled.document.results] == [False, True, True]
    filled.click(filled.sidebar.run_panel.whole)
    filled.settle()
    assert (filled.shown[HOLE | part] == 255).all()
    assert not filled.sidebar.run_panel.whole.isVisible()


def test_under_live_a_new_stroke_leaves_earlier_holes_as_they_are(masked):
    masked.studio.tuning.set_value("noisy", True)
    masked.run("Ctrl+R")
    first = masked.shown
    masked.mark_box(5, 5, 15, 15)
    masked.settle()
    np.testing.assert_array_equal((masked.shown != first).any(axis=2), square(SHAPE, 5, 5, 10))
    assert len(masked.document.results) == 1


@pytest.mark.parametrize("live", [False, True])
def test_the_eraser_trims_a_fill_back_to_the_original_as_it_moves(masked, picture, live):
    masked.studio.tuning.set_value("noisy", True)
    masked.run("Ctrl+R" if live else "Return")
    whole = masked.shown
    masked.press("E")
    masked.mouse(QEvent.Type.MouseButtonPress, masked.place(50, 20))
    for y in (35, 45, 60):
        masked.mouse(QEvent.Type.MouseMove, masked.place(50, y))
    assert masked.colour_at(50, 40) == tuple(picture[40, 50])
    masked.mouse(QEvent.Type.MouseButtonRelease, masked.place(50, 60))
    masked.settle()
    assert ndimage.label(masked.marks())[1] == 2
    np.testing.assert_array_equal(masked.shown, np.where(masked.marks()[..., None], whole, picture))
    masked.press("Ctrl+Z")
    np.testing.assert_array_equal(masked.shown, whole)
    assert len(masked.document.results) == 1


def test_a_redone_part_is_copied_as_a_command_and_saved(
    filled, launch, answers, tmp_path, monkeypatch
):
    filled.mark_box(50, 25, 65, 40)
    filled.run()
    filled.run("Ctrl+Shift+C")
    monkeypatch.chdir(tmp_path)
    assert main(shlex.split(QApplication.clipboard().text())[1:]) == 0
    np.testing.assert_array_equal(load("picture_filled.png").pixels, filled.shown)
    answers["file_to_write"] = tmp_path / "work.texstudio"
    filled.run("Ctrl+S")
    later = launch()
    later.open_paths(tmp_path / "work.texstudio")
    np.testing.assert_array_equal(later.shown, filled.shown)
    later.run("Ctrl+Shift+C")
    assert "retouched by hand" in later.notice()


def likeness(user, picture, hole, offset):
    """How well the fill follows the texture at ``offset``."""
    origin = np.roll(picture, np.negative(offset), (0, 1))
    inner = ndimage.binary_erosion(hole)
    return np.corrcoef(user.shown[inner].ravel(), origin[inner].ravel())[0, 1]


@pytest.mark.parametrize(
    ("tool", "points", "keys"),
    [
        ("B", [(100, 60)], ALT),
        ("B", [(42, 33), (92, 53)], ALT),
        ("Shift+J", [(42, 33), (92, 53)], Qt.KeyboardModifier.NoModifier),
    ],
)
def test_a_click_or_a_drag_says_where_to_copy_from(masked, picture, tool, points, keys):
    masked.press(tool)
    masked.drag(*points, keys=keys)
    masked.settle()
    assert masked.document.shown.marks.geometry.offset == (20, 50)
    assert likeness(masked, picture, HOLE, (20, 50)) > 0.8
    assert masked.colour_at(100, 60) != tuple(picture[60, 100])
    masked.click(masked.options.in_force["stop_copying"])
    masked.settle()
    assert (masked.shown[HOLE] == 128).all()


@pytest.mark.parametrize("keys", [[], ["Ctrl+Return"], ["Ctrl+D"]])
def test_the_place_to_copy_from_does_not_linger_for_the_next_hole(masked, keys):
    masked.press("B")
    masked.drag((100, 60), keys=ALT)
    masked.settle()
    masked.press(*keys)
    masked.mark_box(5, 5, 15, 15)
    masked.run()
    assert masked.colour_at(10, 10) == (128,) * 3


def test_copying_needs_a_hole_and_a_place_in_the_picture(user):
    user.drag((100, 60), keys=ALT)
    assert "Paint the hole first" in user.notice()
    user.mark_box(40, 30, 60, 50)
    user.press("Shift+J")
    user.drag((400, 40))
    user.settle()
    assert "outside the picture" in user.error
    user.drag((10, 10), button=RIGHT)
    assert user.document.geometry.offset is None


def test_the_heal_brush_copies_from_where_alt_was_clicked(healing, picture):
    healing.studio.toolbox.set(size=20)
    healing.drag((100, 60), keys=ALT)
    healing.drag((30, 30))
    healing.settle()
    assert likeness(healing, picture, changed(healing, picture), (30, 70)) > 0.8
    assert healing.options.in_force["stop_copying"].isVisible()


@pytest.mark.parametrize("method", ["graft", "exemplar"])
def test_a_redone_part_is_not_copied_from_the_same_place_again(launch, method):
    user = launch()
    user.open(data.gravel()[:160, :200])
    user.studio.tuning.set_method(method)
    user.mark_box(70, 50, 130, 110)
    user.run()
    first, part = user.shown, square((160, 200), 68, 88, 24)
    user.mark_box(88, 68, 112, 92)
    user.run()
    np.testing.assert_array_equal(user.shown[~part], first[~part])
    assert np.corrcoef(user.shown[part], first[part])[0, 1] < 0.6
