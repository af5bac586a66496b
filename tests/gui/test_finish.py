"""What holds for the window as a whole."""

import random
import sys
from collections import Counter

import numpy as np
import pytest
from PySide6.QtCore import QEvent, Qt, QTimer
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
)

from tests.gui.user import LEFT, RIGHT
from tests.support import grain
from texstudio import save
from texstudio.gui.dialogs import prompts
from texstudio.gui.dialogs.model_view import ModelView
from texstudio.gui.dialogs.shortcuts import ShortcutSheet
from texstudio.gui.display.scenes import scene_of
from texstudio.gui.display.surface import Surface
from texstudio.gui.model.sweeps import value_at
from texstudio.gui.widgets.actions import keys_of

Keys = Qt.KeyboardModifier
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


class Monkey:
    RARE = frozenset(
        {"open", "open_alone", "close", "paste", "shortcuts", "batch", "contact_sheet"}
    )

    def __init__(self, user, answers, seed):
        self.user, self.answers, self.random = user, answers, random.Random(seed)
        files = {
            "rgb.png": grain((40, 56)),
            "clear.png": grain((33, 31), 4),
            "deep.tif": grain((48, 48), 1) / np.float32(99),
            "dot.png": grain((1, 1)),
            "rock_colour.png": grain((45, 56)),
            "rock_normal.png": grain((45, 56)),
        }
        self.pictures = [user.folder / name for name in files]
        for path, pixels in zip(self.pictures, files.values(), strict=True):
            save(pixels, path)
        self.names = [name for name in user.window.commands if name != "quit"]
        self.weights = [0.12 if name in self.RARE else 1 for name in self.names]

    def act(self):
        acts = {
            self.command: 12,
            self.point: 5,
            self.use_tool: 2,
            self.run: 2,
            self.tune: 2,
            self.drag_lamp: 0.3,
            self.link_files: 0.3,
            self.step_through: 0.5,
            self.wait: 0.5,
        }
        self.random.choices(list(acts), list(acts.values()))[0]()
        QApplication.processEvents()
        if dialog := QApplication.activeModalWidget():
            if isinstance(dialog, ModelView):
                self.wait()
            dialog.reject()

    def command(self, name=None):
        choose, folder = self.random.choice, self.user.folder
        name = name or self.random.choices(self.names, self.weights)[0]
        file = {"save": "p.texstudio", "save_as": "p.texstudio", "animation": "a.gif"}.get(
            name, "out.png"
        )
        self.answers.update(
            files_to_open=[choose([*self.pictures, folder / "p.texstudio", folder / "out.png"])],
            file_to_write=choose([None, folder / file]),
            ask_to_save=choose([prompts.Answer.NO] * 3 + [prompts.Answer.CANCEL]),
            ask_pixels=choose([1, 4, 100]),
            ask_name=choose(["Mine", "Default", ""]),
        )
        self.user.window.commands[name if self.user.document.is_open else "open"].trigger()

    def point(self):
        kinds = QEvent.Type.MouseButtonPress, QEvent.Type.MouseMove, QEvent.Type.MouseButtonRelease
        button = self.random.choice([LEFT] * 4 + [RIGHT, Qt.MouseButton.MiddleButton])
        keys = self.random.choice([Keys.NoModifier] * 6 + [Keys.AltModifier, Keys.ShiftModifier])
        for kind in kinds[self.random.random() < 0.1 : 3 - (self.random.random() < 0.1)]:
            place = self.user.place(self.random.uniform(-9, 65), self.random.uniform(-9, 55))
            self.user.mouse(kind, place, button, keys)

    def use_tool(self):
        tool = self.random.choice(self.user.studio.toolbox.tools)
        self.user.window.commands[tool.name].trigger()
        self.point()

    def drag_lamp(self):
        if not self.user.studio.view.options.lit:
            self.command("lit")
        self.user.mouse(QEvent.Type.MouseButtonPress, self.user.window.workbench.light.lamp_place)
        for kind in (QEvent.Type.MouseMove, QEvent.Type.MouseButtonRelease):
            self.user.mouse(kind, self.user.place(self.random.uniform(-99, 99), 20))

    def link_files(self):
        self.command(f"task_{self.random.choice(['synthesize', 'segment', 'denoise'])}")
        self.command("link_files")

    def step_through(self):
        self.command("run_paused")
        moves = "next_step", "next_step", "previous_step", "play_slowly", "replay", "use_step"
        for name in self.random.choices(moves, k=3):
            self.user.wait_until(lambda: not self.user.runner.is_advancing)
            self.command(name)

    def run(self):
        self.user.window.commands["run"].trigger()

    def wait(self):
        if not self.user.runner.is_paused:
            self.user.settle()

    def tune(self):
        tuning = self.user.studio.tuning
        numbers = [each for each in tuning.parameters.values() if each.limits[1]]
        if numbers and (parameter := self.random.choice(numbers)):
            tuning.set_value(parameter.name, value_at(parameter, self.random.random() * 0.4))


@pytest.fixture
def small_tiles(monkeypatch):
    """So that the marks of a small picture span several tiles, as a photo's do."""
    monkeypatch.setattr("texstudio.records.marks._TILE", 16)


@pytest.mark.usefixtures("small_tiles")
@pytest.mark.parametrize("seed", range(3))
def test_random_actions_raise_nothing_and_undo_returns_to_the_start(user, answers, caplog, seed):
    monkey, document = Monkey(user, answers, seed), user.document
    user.open_paths(monkey.pictures[-1 if seed % 2 else 0])
    start = {}

    def note_start():
        start.update(
            maps=list(map(np.copy, document.maps)),
            marks=document.marks.copy(),
            shown=document.shown,
        )
        user.studio.tuning.set_task("synthesize")
        for side in ("width", "height"):
            user.studio.tuning.set_value(side, 60)

    document.opened.connect(note_start)
    note_start()
    user.window.resize(900, 560)
    for _ in range(10):
        for _ in range(100):
            monkey.act()
        user.studio.controller.set_live(False)
        user.runner.stop()
        user.studio.playback.play(False)
        user.settle()
        if document.is_open:
            fresh = Surface(scene_of(user.studio.view, user.studio.view.result)).pyramid.levels[0]
            np.testing.assert_array_equal(
                user.canvas.picture.renderer.surface.pyramid.levels[0], fresh
            )
        document.end()
        user.studio.controller.finish_healing()
        if document.is_open:
            np.testing.assert_array_equal(document.packed_marks.unpack(), document.marks)
            assert document.shown in (None, *document.results)
        while document.history.undo_label:
            user.studio.controller.undo()
        assert document.shown is start["shown"]
        np.testing.assert_array_equal(document.marks, start["marks"])
        for now, then in zip(document.maps, start["maps"], strict=True):
            np.testing.assert_array_equal(now, then)
        while document.history.redo_label:
            user.studio.controller.redo()
    assert not caplog.records
