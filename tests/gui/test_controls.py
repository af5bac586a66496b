"""Every command has a menu item and a key, and every control has a name."""

import sys
from collections import Counter

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QLabel,
    QLineEdit,
    QMenu,
    QSlider,
    QToolButton,
)

from tests.gui.user import LEFT
from texstudio.gui.dialogs import prompts
from texstudio.gui.dialogs.shortcuts import ShortcutSheet
from texstudio.gui.panels.tool_bar import ToolBar
from texstudio.gui.widgets.actions import keys_of

DESIGNED_KEYS = {
    "brush": "B", "eraser": "E", "lasso": "L", "rectangle": "M", "wand": "W", "source": "S",
    "smaller": "[", "larger": "]", "clear": "Ctrl+D", "invert": "Ctrl+Shift+I", "open": "Ctrl+O",
    "save": "Ctrl+S", "copy": "Ctrl+C", "paste": "Ctrl+V", "run": "Enter", "stop": "Esc",
    "new_seed": "R", "original": "Hold \\", "tiled": "T", "undo": "Ctrl+Z", "redo": "Ctrl+Shift+Z",
    "fit": "Ctrl+0", "actual_size": "Ctrl+1", "export": "Ctrl+E", "keep": "Ctrl+Enter",
    "heal": "J",
}  # fmt: skip


def test_every_command_is_in_a_menu_and_on_the_sheet_with_a_key_of_its_own(user):
    commands = user.window.commands
    in_menus = {
        action for menu in user.window.menuBar().findChildren(QMenu) for action in menu.actions()
    }
    user.press("F1")
    sheet = {each.text() for each in user.window.findChild(ShortcutSheet).findChildren(QLabel)}
    for name in commands:
        assert commands[name] in in_menus
        assert keys_of(commands[name]) in sheet - {""}
    keys = Counter(keys.toString() for name in commands for keys in commands[name].shortcuts())
    assert keys.most_common(1)[0][1] == 1


@pytest.mark.skipif(sys.platform == "darwin", reason="macOS writes keys as symbols")
def test_the_keys_are_those_of_other_editors(user):
    assert {name: keys_of(user.window.commands[name]) for name in DESIGNED_KEYS} == DESIGNED_KEYS


def test_every_control_has_a_name_and_takes_the_keyboard(masked):
    masked.run()
    masked.click(masked.sidebar.parameters.fold)
    kinds = QAbstractButton, QAbstractItemView, QAbstractSpinBox, QComboBox, QSlider
    controls = [
        each for kind in kinds for each in masked.window.findChildren(kind) if each.isVisible()
    ]
    assert len(controls) > 30
    for control in controls:
        assert control.accessibleName() or control.text(), control
        assert control.focusPolicy() & Qt.FocusPolicy.TabFocus, control


def test_a_newcomer_sees_no_results_and_no_advanced_settings(user):
    assert not user.bottom.isVisible()
    editors = user.sidebar.parameters.editors
    assert (editors["level"].isVisible(), editors["ending"].isVisible()) == (True, False)


def in_the_dialog(act):
    QTimer.singleShot(0, lambda: act(QApplication.activeModalWidget()))


def test_the_real_prompts(themed, tmp_path):
    def discard(box):
        assert box.textFormat() == Qt.TextFormat.PlainText
        QTest.mouseClick(next(each for each in box.buttons() if each.text() == "&Discard"), LEFT)

    def name_it(dialog):
        field = dialog.findChild(QLineEdit, "fileNameEdit")
        field.setText("bare")
        QTest.keyClick(field, Qt.Key.Key_Return)

    in_the_dialog(discard)
    assert prompts.ask_to_save(None, "<b>wall") is prompts.Answer.NO
    in_the_dialog(lambda box: QTest.keyClick(box, Qt.Key.Key_Escape))
    assert prompts.ask_to_save(None, "wall") is prompts.Answer.CANCEL
    in_the_dialog(name_it)
    assert (
        prompts.file_to_write(None, "", tmp_path / "a.tif", prompts.PICTURES)
        == tmp_path / "bare.tif"
    )


def test_a_tool_bar_that_has_no_room_yet_paints_without_warnings(user, qtlog):
    for button in user.window.findChild(ToolBar).findChildren(QToolButton):
        button.resize(9, button.height())
        button.grab()
    assert not [each for each in qtlog.records if "QPainter" in each.message]
