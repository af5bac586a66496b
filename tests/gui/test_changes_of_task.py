"""Work is never dropped, state never hidden and the picture never moved without a word."""

import re

import numpy as np
import pytest
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QPushButton

from tests.support import square
from texstudio.gui import theme
from texstudio.gui.model.tuning import offered_tasks
from texstudio.records.marks import SOURCE
from texstudio.tasks.contract import Takes
from texstudio.tasks.registry import TASKS

HOLE = square((96, 128), 30, 40, 20)


def choose_task(user, name):
    user.choose(user.sidebar.tasks, name)


def test_a_tile_is_made_from_the_fill_on_view(masked, picture):
    masked.run()
    choose_task(masked, "tile")
    assert "Kept the result" in masked.notice()
    masked.run()
    assert (masked.shown[HOLE] == 128).all()
    masked.press("Ctrl+Z", "Ctrl+Z")
    np.testing.assert_array_equal(masked.document.maps[0], picture)
    assert masked.studio.tuning.task is masked.document.shown.task is TASKS["inpaint"]


@pytest.mark.parametrize("task", ["tile", "extend", "denoise"])
def test_any_result_on_view_goes_on_to_the_next_task(user, task):
    choose_task(user, task)
    user.run()
    seen = user.shown
    choose_task(user, "inpaint")
    np.testing.assert_array_equal(user.document.maps[0], seen)


def test_a_run_that_a_change_of_task_ends_is_mentioned(masked, gate):
    gate.shut()
    masked.press("Return")
    choose_task(masked, "tile")
    assert masked.notice() == "Stopped the run. What is still masked has not been filled."


def test_a_result_that_replaces_fresh_strokes_says_so(masked):
    masked.run()
    masked.mark_box(5, 5, 15, 15)
    painted = masked.marks()
    masked.click_card(masked.bottom.strip, 1)
    assert "Ctrl+Z brings back" in masked.notice()
    masked.press("Ctrl+Z")
    np.testing.assert_array_equal(masked.marks(), painted)


def test_exporting_only_a_finding_does_not_count_as_saving(masked, answers, tmp_path):
    masked.run()
    choose_task(masked, "texton")
    masked.run()
    answers["file_to_write"] = tmp_path / "tile.png"
    masked.run("Ctrl+E")
    assert masked.document.is_modified


@pytest.mark.parametrize("tool", ["B", "M", "J"])
@pytest.mark.parametrize("task", ["tile", "extend", "synthesize"])
def test_no_tool_starts_painting_the_source_unasked(user, task, tool):
    user.press(tool)
    choose_task(user, task)
    user.drag((20, 20), (60, 60))
    assert not user.document.marks.any()
    assert not any(
        user.window.commands[each.name].isChecked() for each in user.studio.toolbox.tools
    )
    user.press("S")
    user.drag((20, 20), (60, 60))
    assert user.options.in_force["clear_source"].isVisible()
    user.press("B")
    assert user.studio.tuning.task is TASKS["inpaint"]
    assert "Cleared the source" in user.notice()
    assert not user.document.marks.any()


def test_a_source_stays_on_view_with_the_fill_that_it_steers(masked, picture):
    masked.press("S")
    masked.mark_box(70, 10, 120, 90)
    masked.press("B")
    masked.run()
    assert masked.colour_at(100, 50) != tuple(picture[50, 100])
    masked.click(masked.options.in_force["clear_source"])
    assert not masked.marks(SOURCE).any()


@pytest.mark.parametrize("keys", [["C"], ["H"], [",", ","]])
def test_a_stroke_shows_whatever_is_on_view(masked, keys):
    masked.run()
    masked.press("B", *keys)
    masked.drag((45, 40))
    red, green, _ = masked.colour_at(45, 40)
    assert red > green + 60


@pytest.mark.parametrize("zoom", [[], ["Ctrl++"]])
def test_the_picture_stays_put_while_the_results_come_and_go(masked, zoom):
    masked.press(*zoom)
    place = masked.canvas.viewport.picture_rect
    for key, has_results in [("Return", True), ("Ctrl+Return", False), ("Ctrl+Z", True)]:
        masked.run(key)
        assert masked.bottom.isVisible() == has_results
        assert masked.canvas.viewport.picture_rect == place
        assert zoom or place.bottom() < masked.canvas.height()


def test_a_result_keeps_its_name_in_every_task(masked):
    masked.run()
    masked.press("PgUp")
    choose_task(masked, "denoise")
    masked.run()
    for index in (1, 2):
        masked.click_card(masked.bottom.strip, index)
        assert [card.title for card in masked.bottom.strip.cards[1:]] == ["1. Puppet", "2. Denoise"]


def test_each_button_uses_the_words_of_its_menu_entry(user):
    def words(text):
        return set(re.findall(r"\w+", text.lower()))

    names = {user.window.commands[name].iconText() for name in user.window.commands}
    buttons = [
        each for each in user.window.findChildren(QPushButton) if each.accessibleName() in names
    ]
    assert len(buttons) > 10
    for button in buttons:
        on_button, in_menu = words(button.text()), words(button.accessibleName())
        assert on_button <= in_menu or in_menu <= on_button, button.text()


def test_a_zero_with_a_meaning_of_its_own_is_shown_and_typed_as_a_word(user):
    choose_task(user, "denoise")
    user.focus()
    editor = user.sidebar.parameters.editors["sigma"]
    for typed, shown, value in [
        ("5", "5", 5),
        ("auto", "Auto", 0),
        ("3", "3", 3),
        ("0", "Auto", 0),
    ]:
        user.type_in(editor, typed)
        assert (editor.field.text(), user.studio.tuning.value("sigma")) == (shown, value)


def test_no_method_is_described_in_the_words_of_another_task():
    for task in offered_tasks():
        assert task.good_for.keys() <= task.methods.keys()
        for method in task.methods.values() if Takes.HOLE not in task.takes else ():
            texts = [each.help for each in task.parameters(method).values()]
            is_fill = task.needs == "inpaint"
            for text in [task.describe(method), *([] if is_fill else texts)]:
                assert not re.search(r"\bholes?\b", text), (task.name, method.name, text)


def test_the_repeat_is_outlined_where_its_tile_was_taken_from(user):
    choose_task(user, "texton")
    user.mark_box(37, 21, 110, 80)
    user.run()
    rows, columns = np.nonzero((user.screen() == QColor(theme.AMBER).getRgb()[:3]).all(axis=2))
    corner = user.place(37, 21)
    assert (columns.min(), rows.min()) == pytest.approx(corner.toTuple(), abs=2)


@pytest.mark.parametrize("task", ["inpaint", "tile", "denoise"])
def test_a_source_does_not_follow_into_another_task(user, task):
    choose_task(user, "synthesize")
    user.mark_box(0, 0, 40, 40)
    choose_task(user, task)
    assert user.notice() == "Cleared the source that was painted for Synthesize."
    assert not user.marks(SOURCE).any()
    user.press("Ctrl+Z")
    assert user.marks(SOURCE).sum() == 1600
