"""Numbered frames in the window, with the real finder and fill."""

import numpy as np
import pytest
from PySide6.QtCore import Qt

from tests.sequences.clips import CAT, disc, pan, soiled, squared_error
from texstudio import load, save
from texstudio.gui.dialogs import prompts

TRUTH = pan(CAT, 4, speed=6)
DIRTY, DIRT = soiled(TRUTH)


@pytest.fixture
def restorer(launch, tmp_path, monkeypatch, answers):
    for name in ("ask_to_export_sequence", "choose_folder", "may_replace_frames"):
        monkeypatch.setattr(prompts, name, answers.prompt(name))
    answers["choose_folder"] = str(tmp_path / "out")
    (tmp_path / "reel").mkdir()
    for number, frame in enumerate(DIRTY, start=8):
        save(frame, tmp_path / "reel" / f"f{number}.png")
    user = launch()
    user.open_paths(tmp_path / "reel")
    user.bar, user.reel = user.window.workbench.sequence, user.window.reel
    yield user
    answers["ask_to_export_sequence"] = prompts.Answer.NO


def press(user, *keys):
    for key in keys:
        user.press(key)
        user.settle()


def exported(user):
    press(user, "Ctrl+Alt+Shift+E")
    return np.stack([load(user.folder / "out" / f"f{n}.png").pixels for n in range(8, 12)])


def test_stepping_and_playing_keep_the_view_and_the_mask(restorer):
    assert restorer.bar.isVisible()
    restorer.mark_box(10, 10, 20, 20)
    press(restorer, "Ctrl++")
    zoom, mask = restorer.canvas.viewport.zoom, restorer.marks()
    press(restorer, "Alt+Right", "Alt+Right")
    np.testing.assert_array_equal(restorer.shown, DIRTY[2])
    np.testing.assert_array_equal(restorer.marks(), mask)
    assert restorer.canvas.viewport.zoom == zoom
    assert restorer.window.store.title == "f10.png"
    restorer.press("Shift+Space")
    restorer.wait_until(lambda: restorer.reel.index == 1)
    press(restorer, "Shift+Space")
    assert not restorer.reel.is_playing


def test_cleaning_the_range_and_rejecting_one_find(restorer):
    press(restorer, "Ctrl+Alt+C", "Alt+Right")
    assert "from frames that saw the place" in restorer.bar.status.text()
    rejected = restorer.document.retouches[0]
    restorer.document.select(rejected)
    press(restorer, "Backspace", "Alt+Right")
    frames = exported(restorer)
    np.testing.assert_array_equal(frames[1][rejected.mask], DIRTY[1][rejected.mask])
    others = [0, 2, 3]
    assert squared_error(frames[others], TRUTH[others]) < 0.1 * squared_error(DIRTY, TRUTH)
    press(restorer, "Ctrl+Alt+Z")
    np.testing.assert_array_equal(restorer.shown, DIRTY[2])
    assert not restorer.reel.can_undo


def test_a_mask_is_filled_in_the_range_alone(restorer):
    restorer.bar.last.setFocus()
    restorer.qtbot.keyClick(restorer.bar.last, Qt.Key.Key_Down)
    restorer.focus()
    restorer.mark_box(60, 40, 68, 50)
    mask = restorer.marks()
    press(restorer, "Ctrl+Alt+Return")
    assert not restorer.marks().any()
    changed = (exported(restorer) != DIRTY).any(axis=3)
    assert [each[mask].mean() > 0.5 for each in changed] == [True, True, True, False]
    assert not changed[:, ~mask].any()


def test_closing_asks_about_retouches_on_other_frames(restorer, answers):
    restorer.mark_box(60, 40, 68, 50)
    restorer.run()
    press(restorer, "Alt+Right")
    answers["ask_to_export_sequence"] = prompts.Answer.CANCEL
    press(restorer, "Ctrl+W")
    assert restorer.document.is_open
    answers["ask_to_export_sequence"] = prompts.Answer.YES
    press(restorer, "Ctrl+W")
    assert not restorer.document.is_open
    assert (load(restorer.folder / "out" / "f8.png").pixels != DIRTY[0]).any()


def test_a_damaged_frame_or_the_frames_own_folder_gets_a_message(restorer, answers):
    (restorer.folder / "reel" / "f9.png").write_bytes(b"")
    press(restorer, "Alt+Right")
    assert "f9.png" in restorer.error
    assert restorer.bar.slider.value() == 0
    answers["choose_folder"] = str(restorer.folder / "reel")
    press(restorer, "Ctrl+Alt+Shift+E")
    assert "another folder" in restorer.error


def test_one_numbered_file_is_a_picture_until_it_is_opened_as_a_sequence(restorer):
    restorer.open_paths(restorer.folder / "reel" / "f9.png")
    (menu,) = (each for each in restorer.window.menuBar().actions() if "quence" in each.text())
    assert not restorer.bar.isVisible()
    assert not menu.isVisible()
    press(restorer, "Ctrl+Alt+O")
    assert menu.isVisible()
    assert (len(restorer.reel.frames), restorer.reel.index) == (4, 1)


def test_revealing_spots_makes_a_faint_one_plain(launch):
    user = launch()
    user.open(np.where(disc((48, 64), 6), 194, 200).astype(np.uint8))
    press(user, "Ctrl+Alt+V")
    assert user.colour_at(20, 20)[0] - user.colour_at(64, 48)[0] > 60
    press(user, "Ctrl+Alt+V")
    assert user.colour_at(64, 48) == (194, 194, 194)
