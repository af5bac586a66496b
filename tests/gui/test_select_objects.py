"""Select Object and Remove, and the brush and lasso that close a shape. Selection is by colour."""

import threading
from types import SimpleNamespace

import numpy as np
import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QPushButton

from tests.gui.user import RIGHT
from tests.model_server import CONTENT, serving
from tests.support import grain
from texstudio.analysis.objects import selection
from texstudio.gui.dialogs import prompts
from texstudio.numerics.stamps import everywhere
from texstudio.records.marks import AVOID, marked

ROWS, COLUMNS = np.indices((96, 128))
LEFT_DISC, RIGHT_DISC = (np.hypot(ROWS - 48, COLUMNS - x) <= 12 for x in (35, 95))
LOOP = [(15, 28), (55, 28), (55, 68), (15, 68), (15, 33)]


@pytest.fixture
def picture():
    pixels = grain((96, 128)) // 4
    pixels[LEFT_DISC | RIGHT_DISC] = (230, 60, 50)
    return pixels


def is_left_disc(mask):
    return mask[LEFT_DISC].all() and not mask[np.hypot(ROWS - 48, COLUMNS - 35) > 19].any()


@pytest.mark.parametrize(
    ("keys", "points"),
    [([], [(35, 48)]), ([], [(28, 48), (42, 48)]), ([], LOOP), (["Shift+Q"], [(15, 28), (55, 68)])],
    ids=["click", "scribble", "loop", "box"],
)
def test_each_gesture_masks_the_object_as_one_step_of_undo(user, keys, points):
    user.press("Q", *keys)
    user.drag(*points)
    user.settle()
    assert is_left_disc(user.marks())
    assert "by colour alone" in user.notice()
    user.press("Ctrl+Z")
    assert not user.marks().any()


def test_further_clicks_add_and_take_away(user):
    user.press("Q")
    user.drag((35, 48))
    user.drag((95, 48))
    user.settle()
    assert user.marks()[LEFT_DISC | RIGHT_DISC].all()
    user.drag((95, 48), button=RIGHT)
    user.settle()
    assert is_left_disc(user.marks())


def test_on_a_tile_a_click_on_any_copy_selects(user):
    user.press("T", "Q")
    user.drag((35 - 128, 48))
    user.settle()
    assert is_left_disc(user.marks())


def test_a_click_on_plain_ground_says_so_and_changes_nothing(user):
    user.open(np.full((96, 128, 3), 90, np.uint8), "plain.png")
    user.run("Shift+R")
    user.drag((64, 48))
    user.settle()
    assert "No object" in user.notice()
    assert not user.document.history.undo_label


def test_remove_keeps_a_retouch_that_avoids_the_neighbours(user, gate, picture, monkeypatch):
    monkeypatch.setattr(selection.Selector, "neighbours", lambda *_: everywhere(RIGHT_DISC))
    gate.open()
    user.mark_box(0, 0, 5, 5)
    user.press("Shift+R")
    user.drag(*LOOP)
    user.settle()
    (retouch,) = user.document.retouches
    assert is_left_disc((user.shown != picture).any(axis=2))
    assert (marked(retouch.marks.unpack(), AVOID) == RIGHT_DISC).all()
    assert user.marks().sum() == 25
    user.press("Ctrl+Z")
    assert (user.shown == picture).all()


@pytest.mark.parametrize("key", ["Esc", "Ctrl+Z"])
def test_a_selection_under_way_can_be_dropped(user, key):
    user.press("Shift+R")
    user.drag(*LOOP)
    user.press(key)
    user.settle()
    assert not user.document.retouches


def test_run_waits_for_the_selection(user, gate):
    gate.open()
    user.press("Q")
    user.drag(*LOOP)
    user.run()
    assert user.document.results


@pytest.fixture
def asked(monkeypatch):
    """The texts of the prompts. Each is answered by ``asked.answer``."""
    asked = SimpleNamespace(texts=[], answer=prompts.Answer.YES)
    monkeypatch.setattr(
        prompts, "ask", lambda _, text, *__: asked.texts.append(text) or asked.answer
    )
    return asked


def click_object(user):
    user.press("Q")
    user.drag((35, 48))
    user.settle()


def test_a_refusal_is_remembered_and_colour_takes_over(user, launch, picture, asked, monkeypatch):
    asked.answer = prompts.Answer.CANCEL
    with serving(monkeypatch, user.folder / "models") as requests:
        click_object(user)
        later = launch()
        later.open(picture)
        click_object(later)
    assert is_left_disc(later.marks())
    assert "by colour alone" in later.notice()
    assert len(asked.texts) == 1
    assert not requests


def test_the_download_shows_progress_and_can_be_cancelled(user, asked, monkeypatch):
    gate, timer = threading.Event(), QTimer(interval=5)

    def cancel_half_way():
        dialog = QApplication.activeModalWidget()
        if dialog and dialog.value() >= 49:
            user.click(dialog.findChild(QPushButton))
            QTimer.singleShot(50, gate.set)

    timer.timeout.connect(cancel_half_way)
    timer.start()
    with serving(monkeypatch, user.folder / "models", gate=gate):
        click_object(user)
    timer.stop()
    assert is_left_disc(user.marks())
    assert not list((user.folder / "models").iterdir())


def test_the_menu_downloads_the_network_or_says_why_not(user, asked, monkeypatch):
    user.window.commands["network"].trigger()
    assert "HF_HUB_OFFLINE" in asked.texts[-1]
    with serving(monkeypatch, user.folder / "models"):
        user.window.commands["network"].trigger()
    assert (user.folder / "models/model.safetensors").read_bytes() == CONTENT


def test_a_users_folder_is_checked_and_then_used(user, asked, monkeypatch):
    path, asked.answer = user.folder / "model.safetensors", prompts.Answer.NO
    monkeypatch.setattr(prompts, "choose_folder", lambda *_: str(user.folder))
    with serving(monkeypatch, user.folder / "models") as requests:
        for fault, content in ("Cannot read", b"another file"), ("is not that of", CONTENT):
            user.window.commands["network"].trigger()
            assert fault in user.error
            path.write_bytes(content)
        user.window.commands["network"].trigger()
        assert user.studio.controller.selecting.find_weights() == path
    assert not requests


def test_a_brush_stroke_that_closes_marks_its_inside(user):
    user.studio.toolbox.set(size=6)
    user.drag(*LOOP[:4])
    assert not user.marks()[48, 35]
    user.drag(*LOOP)
    assert user.marks()[28:68, 15:55].all()
    assert not user.marks()[:, 59:].any()


@pytest.mark.parametrize("last", [(10, 10), (10, 40)], ids=["first corner", "double click"])
def test_the_lasso_takes_corners_by_clicks(user, last):
    user.press("L")
    for corner in [(10, 10), (50, 10), (50, 40), (10, 40)]:
        user.drag(corner)
    assert not user.marks().any()
    user.drag(last)
    assert user.marks()[10:40, 10:50].all()
    assert user.marks().sum() == 30 * 40
    user.press("Ctrl+Z")
    assert not user.marks().any()


@pytest.mark.parametrize("keys", [["Esc"], ["B", "L"]])
def test_an_open_lasso_is_dropped_by_esc_or_another_tool(user, keys):
    user.press("L")
    user.drag((100, 80))
    user.press(*keys)
    user.drag((10, 10), (50, 10), (50, 40), (10, 40))
    assert user.marks().sum() == 30 * 40


def test_the_wand_and_grow_cross_the_seam_of_a_tile(user, answers):
    pixels = np.zeros((96, 128), np.uint8)
    pixels[:20, :10] = pixels[:20, -10:] = 255
    user.open(pixels, "tile.png")
    user.press("T", "W")
    user.drag((5, 5))
    assert (user.marks() == (pixels > 0)).all()
    answers["ask_pixels"] = 3
    user.press("Ctrl+G")
    assert user.marks()[-3:, :10].all()
