import signal
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QEvent, QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QColor, QDragEnterEvent, QDropEvent, QImage
from PySide6.QtWidgets import QApplication, QMenu

from tests.gui.user import LEFT, NO_KEYS, as_rgb
from tests.support import MARKUP, grain, square
from texstudio import Picture, load, save
from texstudio.files.project.reader import read_project
from texstudio.files.project.writer import ProjectWriter
from texstudio.gui.dialogs.prompts import Answer
from texstudio.gui.model.notices import Level
from texstudio.records.marks import SOURCE
from texstudio.records.recipe import Recipe

HOLE = square((96, 128), 30, 40, 20)


def test_a_picture_opens_by_menu_drop_paste_and_recent(user, answers, tmp_path):
    for name in "ab":
        save(grain((20, 30)), tmp_path / f"{name}&.png")
    answers["files_to_open"] = [tmp_path / "a&.png"]
    user.run("Ctrl+O")
    assert user.window.windowTitle().startswith("a&.png")

    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(tmp_path / "b&.png")])
    place, details = QPointF(300, 300), (Qt.DropAction.CopyAction, data, LEFT, NO_KEYS)
    try:
        enter = QDragEnterEvent(place, *details)
    except TypeError:  # Older Qt takes only whole pixels.
        enter = QDragEnterEvent(place.toPoint(), *details)
    for event in (enter, QDropEvent(place, *details)):
        QApplication.sendEvent(user.window, event)
    user.settle()
    assert user.document.names == ("b&.png",)

    image = QImage(7, 5, QImage.Format.Format_RGB32)
    image.fill(QColor(1, 2, 3))
    QApplication.clipboard().setImage(image)
    user.run("Ctrl+V")
    np.testing.assert_array_equal(user.shown, np.full((5, 7, 3), (1, 2, 3)))

    (recent,) = (menu for menu in user.window.findChildren(QMenu) if "Recent" in menu.title())
    recent.aboutToShow.emit()
    assert [action.text() for action in recent.actions()] == ["b&&.png", "a&&.png", "picture.png"]
    recent.actions()[1].trigger()
    user.settle()
    assert user.document.names == ("a&.png",)


def test_copy_gives_the_picture_as_shown(masked):
    masked.run()
    masked.run("Ctrl+C")
    np.testing.assert_array_equal(as_rgb(QApplication.clipboard().image()), masked.shown)


@pytest.mark.parametrize("name", [f"{MARKUP}junk.png", "junk.texstudio", "missing.png"])
def test_an_unreadable_file_gets_a_message_and_the_work_stays(masked, tmp_path, name):
    if "junk" in name:
        (tmp_path / name).write_bytes(b"junk")
    masked.open_paths(tmp_path / name)
    assert name in masked.error
    np.testing.assert_array_equal(masked.marks(), HOLE)
    assert masked.document.is_modified


def test_notices_of_the_loader_and_the_saver_are_shown(user, answers, tmp_path):
    Image.new("CMYK", (20, 20)).save(tmp_path / "print.jpg")
    user.open_paths(tmp_path / "print.jpg")
    assert "CMYK" in user.notice(Level.WARNING)
    user.open(grain((20, 20)).astype(np.uint16) * 251)
    answers["file_to_write"] = tmp_path / "out.jpg"
    user.run("Ctrl+E")
    assert "8" in user.notice(Level.WARNING)


def test_export_keeps_depth_and_metadata(user, answers, tmp_path):
    deep = Picture(grain((96, 128)).astype(np.uint16) * 251, dpi=(300, 300), text={"Title": "Wall"})
    user.open(deep)
    user.mark_box(40, 30, 60, 50)
    user.run()
    user.press("Ctrl+Return")
    answers["file_to_write"] = tmp_path / "out.png"
    user.run("Ctrl+E")
    exported = load(tmp_path / "out.png")
    np.testing.assert_array_equal(exported.pixels[~HOLE], deep.pixels[~HOLE])
    assert exported.text == {"Title": "Wall"}
    assert exported.dpi == pytest.approx((300, 300), abs=0.1)


def test_a_mask_makes_an_exact_round_trip_and_one_of_another_size_is_refused(
    masked, answers, tmp_path
):
    answers["file_to_write"], answers["files_to_open"] = tmp_path / "m.png", [tmp_path / "m.png"]
    masked.run("Ctrl+Shift+L")
    masked.mark_box(0, 0, 9, 9)
    masked.run("Ctrl+L")
    np.testing.assert_array_equal(masked.marks(), HOLE)
    save(np.zeros((5, 6), np.uint8), tmp_path / "m.png")
    masked.run("Ctrl+L")
    assert "6×5" in masked.error


def test_transparency_becomes_the_mask(user, picture):
    user.open(np.dstack([picture, ~HOLE * np.uint8(255)]))
    user.press("Ctrl+T")
    np.testing.assert_array_equal(user.marks(), HOLE)
    user.run()
    assert (user.shown[..., 3] == 255).all()


def test_hdr_has_an_exposure_control_that_changes_only_the_view(user):
    assert not user.options.exposure.isVisible()
    user.open(np.full((20, 20, 3), 4.0, np.float32), "sky.exr")
    assert user.colour_at(5, 5) == (255, 255, 255)
    user.type_in(user.options.exposure, "-3")
    assert user.colour_at(5, 5) == pytest.approx([188] * 3, abs=1)
    assert (user.shown == 4).all()


def test_a_material_is_one_document_with_a_map_switcher(user, picture, answers, tmp_path):
    height = grain((96, 128), 1, seed=1)[..., 0].astype(np.uint16) * 257
    save(height, tmp_path / "rock_height.png")
    user.open(picture, "rock_colour.png")
    assert [user.options.maps.itemText(index) for index in range(2)] == ["Colour", "Height"]
    user.press("Ctrl+M")
    assert user.colour_at(9, 9) == (height[9, 9] // 257,) * 3
    user.mark_box(40, 30, 60, 50)
    user.run()
    answers["file_to_write"] = tmp_path / "new_colour.png"
    user.run("Ctrl+E")
    np.testing.assert_array_equal(
        load(tmp_path / "new_height.png").pixels, np.where(HOLE, 32768, height)
    )
    assert not answers.asked["may_replace"]
    user.run("Ctrl+E")
    assert answers.asked["may_replace"] == [([tmp_path / "new_height.png"],)]

    save(height[:50], tmp_path / "rock_height.png")
    user.open_paths(tmp_path / "rock_colour.png")
    assert "128×50" in user.notice(Level.WARNING)
    assert len(user.document.maps) == 1


def test_a_project_brings_back_picture_marks_settings_and_results(
    masked, launch, answers, tmp_path
):
    masked.press("S")
    masked.mark_box(70, 10, 120, 90)
    masked.studio.tuning.set_value("noisy", True)
    masked.run()
    masked.run("R")
    masked.press("PgUp")
    answers["file_to_write"] = tmp_path / "work.texstudio"
    masked.run("Ctrl+S")
    assert not masked.window.isWindowModified()
    later = launch()
    later.open_paths(tmp_path / "work.texstudio")
    assert later.studio.tuning.recipe == masked.studio.tuning.recipe
    np.testing.assert_array_equal(later.document.marks, masked.document.marks)
    assert later.marks(SOURCE).any()
    np.testing.assert_array_equal(later.shown, masked.shown)
    assert later.colour_at(50, 40) == tuple(masked.shown[40, 50])
    later.press("PgDown")
    second = later.shown
    later.run()
    np.testing.assert_array_equal(later.shown, second)


def test_a_project_that_names_an_unknown_method_still_opens(masked, tmp_path):
    masked.run()
    project = masked.document.project(Recipe("inpaint", "future", {}, 0))
    odd = replace(project.results[0], recipe=Recipe("paint", "future", {"x": 1}, 2**70))
    ProjectWriter().write(replace(project, results=(odd,)), tmp_path / "p.texstudio")
    masked.open_paths(tmp_path / "p.texstudio")
    assert "no method 'future'" in masked.error
    masked.click_card(masked.bottom.strip, 1)
    assert "no task 'paint'" in masked.error
    assert (masked.shown[HOLE] == 128).all()


@pytest.mark.parametrize(
    ("answer", "path", "closes"),
    [
        (Answer.CANCEL, None, False),
        (Answer.YES, None, False),
        (Answer.YES, "nowhere/work.texstudio", False),
        (Answer.YES, "work.texstudio", True),
        (Answer.NO, None, True),
    ],
)
def test_unsaved_work_closes_only_once_saved_or_let_go(
    masked, answers, tmp_path, answer, path, closes
):
    answers.update(ask_to_save=answer, file_to_write=path and tmp_path / path)
    assert masked.window.close() == closes
    assert (tmp_path / "work.texstudio").exists() == (path == "work.texstudio")


def test_nothing_is_asked_once_the_work_is_exported_or_undone(masked, answers, tmp_path):
    masked.press("Ctrl+Z")
    assert not masked.document.is_modified
    masked.press("Ctrl+Y")
    masked.run()
    answers["file_to_write"] = tmp_path / "out.png"
    masked.press("Ctrl+E")
    assert masked.window.close()
    assert (tmp_path / "out.png").exists()
    assert not answers.asked["ask_to_save"]


def test_the_layout_is_remembered(user, launch, picture):
    user.window.workbench.setSizes([800, 400])
    user.click(user.sidebar.parameters.fold)
    width = user.sidebar.width()
    user.window.close()
    later = launch()
    later.open(picture)
    assert later.sidebar.width() == width > 350
    assert later.sidebar.parameters.seed.isVisible()


def test_a_live_windows_autosave_is_left_alone_and_a_clean_close_leaves_none(
    masked, launch, answers, tmp_path
):
    masked.wait_until(lambda: list(tmp_path.glob("data/recovery/*/*.texstudio")))
    assert not launch().window.offer_recovery()
    assert not answers.asked["ask_to_recover"]
    masked.window.close()
    assert not list(tmp_path.glob("data/recovery/*"))


def test_strokes_do_not_put_off_the_autosave(masked):
    timer = masked.window.autosave._timer
    timer.start(100_000)
    started = timer.timerId()
    masked.mark_box(10, 10, 20, 20)
    assert timer.timerId() == started


def test_the_autosave_does_not_wait_for_a_stroke_to_end(user, tmp_path):
    user.mouse(QEvent.Type.MouseButtonPress, user.place(20, 20))
    user.window.autosave.save_now()
    user.settle()
    (copy,) = tmp_path.glob("data/recovery/*/*.texstudio")
    assert read_project(copy).marks.unpack()[20, 20]


def test_an_autosave_that_fails_says_so(masked, tmp_path):
    (tmp_path / "data").write_text("in the way")
    masked.window.autosave.save_now()
    masked.settle()
    assert "Autosave failed" in masked.notice(Level.WARNING)


@pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="needs SIGKILL")
@pytest.mark.parametrize("moment", ["idle", "saving"])
def test_work_is_offered_back_after_the_process_is_killed(
    gate, launch, picture, answers, tmp_path, moment
):
    save(picture, tmp_path / "picture.png")
    victim = [sys.executable, Path(__file__).with_name("victim.py"), tmp_path, moment]
    assert subprocess.run(victim, check=False).returncode == -signal.SIGKILL
    assert bool(list(tmp_path.glob("data/recovery/*/.*.part"))) == (moment == "saving")
    user = launch()
    answers["ask_to_recover"] = Answer.CANCEL
    assert not user.window.offer_recovery()
    answers["ask_to_recover"] = Answer.YES
    assert user.window.offer_recovery()
    user.settle()
    np.testing.assert_array_equal(user.document.maps[0], picture)
    np.testing.assert_array_equal(user.marks(), HOLE)
    assert user.document.is_modified
    user.window.close()
    assert not list(tmp_path.glob("data/recovery/*"))
