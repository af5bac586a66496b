"""Changing retouches after they were kept, and the tools that make and erase them."""

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtTest import QTest

from tests.gui.user import LEFT, as_rgb
from tests.support import square
from texstudio.records.marks import AVOID

ALT = Qt.KeyboardModifier.AltModifier
SHAPE = 96, 128
HOLE = square(SHAPE, 30, 40, 20)
SPOTS = [(20, 70), (50, 70), (80, 70)]
GREY = (128,) * 3


@pytest.fixture
def healed(user):
    user.press("J")
    user.studio.toolbox.set(size=12)
    for spot in SPOTS:
        user.drag(spot)
    user.settle()
    return user


@pytest.fixture
def reopened(healed, launch, answers, tmp_path):
    answers["file_to_write"] = tmp_path / "work.texstudio"
    healed.run("Ctrl+S")
    later = launch()
    later.open_paths(tmp_path / "work.texstudio")
    return later


def click_row(user, row, x):
    rows = user.sidebar.retouches.list
    rows.scrollToItem(rows.item(row))
    rect = rows.visualItemRect(rows.item(row))
    QTest.mouseClick(rows.viewport(), LEFT, pos=QPoint(x, rect.center().y()))


def which_show(user):
    return [user.colour_at(*spot) == GREY for spot in SPOTS]


def test_the_second_of_three_is_hidden_faded_and_deleted_after_reopening(reopened, picture):
    click_row(reopened, 1, 12)
    assert which_show(reopened) == [True, False, True]
    click_row(reopened, 1, 12)
    for percent in ("10", "50"):
        reopened.type_in(reopened.sidebar.retouches.opacity, percent)
    np.testing.assert_allclose(reopened.colour_at(50, 70), picture[70, 50] / 2 + 64, atol=0.5)
    reopened.press("Ctrl+Z")
    assert which_show(reopened) == [True] * 3
    reopened.press("Backspace")
    assert which_show(reopened) == [True, False, True]
    assert reopened.sidebar.retouches.list.count() == 2


def test_a_click_on_a_pin_selects_and_a_drag_from_it_paints(healed):
    pin = healed.place(20.5, 64) - QPointF(0, 7)
    for kind in (QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonRelease):
        healed.mouse(kind, pin)
    healed.settle()
    assert healed.document.selected is healed.document.retouches[0]
    healed.mouse(QEvent.Type.MouseButtonPress, pin)
    for kind in (QEvent.Type.MouseMove, QEvent.Type.MouseButtonRelease):
        healed.mouse(kind, healed.place(20, 20))
    healed.settle()
    assert healed.colour_at(20, 40) == GREY


def test_r_tries_the_last_heal_again_and_no_other(user):
    user.studio.tuning.set_value("noisy", True)
    user.press("J")
    for spot in SPOTS:
        user.drag(spot)
    user.settle()
    before = user.shown
    user.run("R")
    differs = (user.shown != before).any(axis=2)
    assert differs.any()
    assert not differs[~user.document.retouches[2].mask].any()
    assert len(user.document.retouches) == 3


def test_a_retouch_runs_again_with_another_method(reopened):
    click_row(reopened, 2, 100)
    reopened.choose(reopened.sidebar.retouches.methods, "chooser")
    reopened.settle()
    assert [reopened.colour_at(*spot) for spot in SPOTS] == [(64,) * 3, GREY, GREY]


@pytest.mark.parametrize("key", ["Return", "Esc"])
def test_editing_a_mask_leaves_the_mask_that_was_being_painted(reopened, picture, key):
    reopened.mark_box(40, 30, 60, 50)
    click_row(reopened, 2, 100)
    reopened.press("Ctrl+Shift+K")
    np.testing.assert_array_equal(reopened.marks(), reopened.document.retouches[0].mask)
    reopened.mark_box(5, 5, 15, 15)
    reopened.run(key)
    np.testing.assert_array_equal(reopened.marks(), HOLE)
    assert reopened.colour_at(10, 10) == (GREY if key == "Return" else tuple(picture[10, 10]))
    assert which_show(reopened) == [True] * 3
    assert len(reopened.document.retouches) == 3


def test_the_eraser_brings_the_original_back_and_a_new_seed_keeps_it(healed, picture):
    healed.press("E")
    healed.studio.toolbox.set(size=16)
    healed.drag((20, 70), (20, 78), (100, 78))
    healed.run("R")
    assert len(healed.document.retouches) == 2
    np.testing.assert_array_equal(healed.shown[70:], picture[70:])
    assert healed.colour_at(80, 67) == GREY
    healed.press("Ctrl+Z", "Ctrl+Z")
    assert which_show(healed) == [True] * 3


def test_a_soft_eraser_fades_a_retouch(launch, gate):
    user = launch()
    user.open(np.where(HOLE, 255, np.indices(SHAPE)[0] % 2).astype(np.uint8))
    user.mark_box(40, 30, 60, 50)
    user.run()
    user.press("Ctrl+Return", "E")
    user.studio.toolbox.set(size=16, hardness=0)
    user.drag((50, 40))
    assert (np.diff(user.shown[40, 41:50].astype(int)) > 0).all()


def test_the_clone_stamp_copies_exactly_as_it_moves_and_stays_aligned(user, picture):
    user.press("Shift+S")
    user.studio.toolbox.set(size=10)
    user.drag((30, 30))
    assert "Alt+click" in user.notice()
    user.drag((20, 30), keys=ALT)
    user.mouse(QEvent.Type.MouseButtonPress, user.place(26, 30))
    user.mouse(QEvent.Type.MouseMove, user.place(60, 30))
    assert user.colour_at(50, 30) == tuple(picture[30, 44])
    user.mouse(QEvent.Type.MouseButtonRelease, user.place(60, 30))
    user.drag((90, 70))
    covered = np.any([each.mask for each in user.document.retouches], axis=0)[..., None]
    np.testing.assert_array_equal(user.shown, np.where(covered, np.roll(picture, 6, 1), picture))
    user.press("Ctrl+Z", "Ctrl+Z")
    np.testing.assert_array_equal(user.shown, picture)


def test_move_fills_the_old_place_and_can_be_flipped_scaled_and_moved_on(masked, picture):
    inside = picture[33:47, 43:57]
    masked.press("A")
    masked.drag((50, 40), (90, 60))
    masked.settle()
    np.testing.assert_array_equal(masked.shown[53:67, 83:97], inside)
    assert (masked.shown[HOLE] == 128).all()
    assert not masked.marks().any()
    masked.click(masked.options.switches["flip"])
    masked.settle()
    masked.drag((90, 60), (90, 50))
    masked.settle()
    np.testing.assert_array_equal(masked.shown[43:57, 83:97], inside[:, ::-1])
    masked.type_in(masked.options.numbers["scale"], "200")
    masked.settle()
    (retouch,) = masked.document.retouches
    assert retouch.box == (slice(30, 70), slice(40, 110))
    masked.drag((90, 50), (600, 50))
    masked.settle()
    assert "outside the picture" in masked.error


def test_what_must_not_be_copied_is_not(launch):
    picture = np.random.default_rng(0).integers(90, 110, (*SHAPE, 3), np.uint8)
    picture[:, 64:, 0] += 100
    user = launch()
    user.open(picture)
    user.mark_box(80, 30, 110, 60)
    user.press("D")
    user.studio.toolbox.set(size=80)
    user.drag((96, -40), (96, 140))
    assert user.marks(AVOID)[:, 64:].all()
    assert user.colour_at(120, 80) != tuple(picture[80, 120])
    user.run()
    assert user.runner.result.step.layouts[0].copies[:, 1, 1].max() < 64


@pytest.mark.parametrize("action", ["crop", "offset", "extend"])
def test_a_new_frame_keeps_the_retouches_and_the_original_under_them(healed, picture, action):
    before = healed.shown
    if action == "crop":
        healed.press("Shift+M")
        healed.drag((40, 10), (120, 90))
        assert "One retouch was cropped away" in healed.notice()
        old, new, picture = before[10:90, 40:120], np.s_[:], picture[10:90, 40:120]
    elif action == "offset":
        healed.press("Ctrl+Shift+T")
        old, picture = (np.roll(each, (48, 64), (0, 1)) for each in (before, picture))
        new = np.s_[:]
    else:
        healed.window.commands["task_extend"].trigger()
        healed.studio.tuning.set_value("left", 5)
        healed.run()
        healed.press("Ctrl+Return")
        old, new = before, np.s_[64:160, 5:133]
    np.testing.assert_array_equal(healed.shown[new], old)
    for _ in healed.document.retouches:
        healed.press("Alt+[", "Backspace")
    np.testing.assert_array_equal(healed.shown[new], picture)


def test_a_task_that_merges_the_retouches_says_so_and_undo_restores_them(healed):
    healed.window.commands["task_denoise"].trigger()
    healed.run()
    healed.press("Ctrl+Return")
    assert "3 retouches were merged" in healed.notice()
    healed.press("Ctrl+Z")
    assert len(healed.document.retouches) == 3


def test_extend_shows_its_outline_and_a_handle_sets_one_side(user):
    user.window.commands["task_extend"].trigger()
    user.studio.tuning.set_value("ratio", "2:1")
    assert user.canvas.rect().contains(user.place(-32, 48).toPoint())
    user.drag((160, 48), (150, 48), (140, 48))
    user.run()
    assert user.shown.shape[:2] == (96, 32 + 128 + 12)


def test_tools_of_a_kind_share_a_button(user):
    def button(name):
        action = user.window.commands[name]
        owners = action.associatedObjects()
        return [each for each in owners if getattr(each, "defaultAction", list)() is action]

    assert not button("rectangle")
    shared = button("lasso")
    user.press("M")
    assert button("rectangle") == shared


def test_the_clone_stamps_place_does_not_steer_the_heal_brush(user):
    user.press("Shift+S")
    user.drag((20, 30), keys=ALT)
    user.press("J")
    user.drag((60, 60))
    user.settle()
    assert user.colour_at(60, 60) == GREY


@pytest.mark.parametrize("zoom", [0.37, 1, 1.6, 5])
def test_a_partial_repaint_shows_what_a_whole_one_does(healed, zoom):
    healed.canvas.zoom_to(zoom)
    before = healed.canvas.grab().toImage()
    healed.press("Backspace")
    healed.settle()
    partial = healed.canvas.grab().toImage()
    healed.canvas.picture.renderer.redrawn.emit(None)
    whole = healed.canvas.grab().toImage()
    assert partial != before
    assert np.abs(as_rgb(partial).astype(int) - as_rgb(whole)).max() <= 8
