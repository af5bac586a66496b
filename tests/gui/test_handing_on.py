"""Exporting layers, saving back, stepping through a folder, and the ways that work was lost."""

import threading
import zipfile

import numpy as np
import pytest
from PIL import Image, ImageCms
from PySide6.QtCore import QEvent, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.support import grain, square
from texstudio import Picture, load, save
from texstudio.gui.dialogs.prompts import Answer
from texstudio.gui.storage.opening import open_files
from texstudio.project.api import Project

HOLE = square((96, 128), 30, 40, 20)


def heal(user, *spots):
    user.press("J")
    for spot in spots:
        user.drag(spot)
    user.studio.controller.finish_healing()


def test_layers_and_retouches_alone_include_the_fill_on_trial(user, answers, tmp_path):
    heal(user, (10, 10))
    user.mark_box(40, 30, 60, 50)
    user.run()
    answers["file_to_write"] = tmp_path / "out.ora"
    user.run("Ctrl+E")
    with zipfile.ZipFile(tmp_path / "out.ora") as archive:
        assert archive.read("stack.xml").count(b"<layer") == 3
    answers["file_to_write"] = tmp_path / "alone.png"
    user.run("Ctrl+Alt+E")
    opaque = load(tmp_path / "alone.png").pixels[..., 3] == 255
    np.testing.assert_array_equal(opaque, HOLE | user.document.retouches[0].mask)


def test_export_asks_for_the_quality_of_a_lossy_format_only(user, answers, tmp_path):
    for name, quality in (("a.png", 1), ("low.jpg", 10), ("high.jpg", 98), ("none.jpg", None)):
        answers.update(file_to_write=tmp_path / name, ask_quality=quality)
        user.run("Ctrl+E")
    low, high = ((tmp_path / name).stat().st_size for name in ("low.jpg", "high.jpg"))
    assert high > 3 * low
    assert len(answers.asked["ask_quality"]) == 3
    assert not (tmp_path / "none.jpg").exists()


def test_one_key_saves_back_unless_another_program_changed_the_file(user, answers, tmp_path):
    for spot in ((10, 10), (30, 10)):
        heal(user, spot)
        user.run("Ctrl+Alt+S")
        np.testing.assert_array_equal(load(tmp_path / "picture.png").pixels, user.shown)
    assert not answers.asked["ask_about_conflict"]
    save(grain((5, 5)), tmp_path / "picture.png")
    answers["ask_about_conflict"] = Answer.CANCEL
    user.run("Ctrl+Alt+S")
    assert load(tmp_path / "picture.png").pixels.shape[:2] == (5, 5)


@pytest.mark.parametrize(("answer", "count"), [(Answer.YES, 2), (Answer.NO, 1), (Answer.CANCEL, 1)])
def test_a_second_window_asks_before_it_replaces_the_firsts_save(
    user, launch, answers, tmp_path, answer, count
):
    answers["file_to_write"] = path = tmp_path / "work.texstudio"
    user.run("Ctrl+S")
    second = launch()
    second.open_paths(path)
    heal(user, (10, 10))
    user.run("Ctrl+S")
    assert not answers.asked["ask_about_conflict"]
    heal(second, (30, 10), (50, 10))
    answers.update(ask_about_conflict=answer, file_to_write=tmp_path / "other.texstudio")
    second.run("Ctrl+S")
    assert len(Project.open(path).retouches) == count
    assert (tmp_path / "other.texstudio").exists() == (answer is Answer.NO)


def test_a_heal_made_while_another_file_opens_is_asked_about(user, answers, tmp_path):
    may_read = threading.Event()
    save(grain((20, 20)), tmp_path / "next.png")
    user.window.files._open(lambda: may_read.wait() and open_files([tmp_path / "next.png"]))
    heal(user, (10, 10))
    answers["ask_to_save"] = Answer.CANCEL
    may_read.set()
    user.wait_until(lambda: answers.asked["ask_to_save"])
    assert len(user.document.retouches) == 1


def test_the_next_picture_is_in_natural_order_and_the_brush_keeps_its_size(user, tmp_path):
    for name in ("a10.png", "a2.png"):
        save(grain((400, 400)), tmp_path / name)
    (tmp_path / "a3.txt").touch()
    user.type_in(user.options.numbers["size"], "9")
    for key, name in (("Alt+Left", "a10.png"), ("Alt+Left", "a2.png"), ("Alt+Right", "a10.png")):
        user.run(key)
        assert user.document.names == (name,)
    assert user.studio.toolbox.options.size == 9
    user.run("Alt+Right")
    user.run("Alt+Right")
    assert "last picture" in user.notice()


def test_copy_and_paste_keep_the_depth_and_the_profile(user):
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    picture = Picture(grain((20, 30)) * np.uint16(251), icc_profile=profile)
    user.open(picture, "deep.png")
    user.run("Ctrl+C")
    user.run("Ctrl+V")
    QApplication.clipboard().clear()
    assert user.document.names == ("Pasted.png",)
    assert user.document.pictures[0].icc_profile == profile
    np.testing.assert_array_equal(user.shown, picture.pixels)


def test_enter_in_a_number_field_commits_it_and_does_not_run(masked):
    field = masked.options.numbers["size"].field
    masked.press("B")
    field.setFocus()
    field.selectAll()
    QTest.keyClicks(field, "17")
    masked.run("Return")
    assert (masked.studio.toolbox.options.size, masked.document.results) == (17, ())
    masked.run("Return")
    assert masked.document.results


def test_actual_size_keeps_the_point_under_the_pointer(user):
    place = user.place(100, 20)
    user.canvas.setAttribute(Qt.WidgetAttribute.WA_UnderMouse)
    user.mouse(QEvent.Type.MouseMove, place)
    user.press("Ctrl+1")
    assert (user.place(100, 20) - place).manhattanLength() < 2


def test_a_message_neither_covers_nor_moves_the_picture(user):
    before = user.canvas.geometry()
    user.studio.notices.hint("A long name: " + "x" * 300)
    user.settle()
    assert user.sidebar.isAncestorOf(user.window.banner)
    assert user.canvas.geometry() == before


def test_saving_back_asks_if_the_file_has_parts_that_would_be_lost(user, answers, tmp_path):
    pages = [Image.fromarray(grain((20, 30), seed=seed)) for seed in range(2)]
    pages[0].save(tmp_path / "pages.tif", save_all=True, append_images=pages[1:])
    before = (tmp_path / "pages.tif").read_bytes()
    user.open_paths(tmp_path / "pages.tif")
    user.run("Ctrl+Alt+S")
    assert answers.asked["may_lose"]
    assert (tmp_path / "pages.tif").read_bytes() == before
