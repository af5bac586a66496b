"""A monkey works the window. Nothing may raise, and undo, save and reopen must lose nothing."""

import random

import numpy as np
import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
)

from tests.gui.user import LEFT, RIGHT
from tests.support import grain
from texstudio import save
from texstudio.files.project.reader import read_project
from texstudio.files.project.writer import ProjectWriter
from texstudio.gui.bench.model_view import ModelView
from texstudio.gui.dialogs import prompts
from texstudio.gui.display.scenes import scene_of
from texstudio.gui.display.surface import Surface
from texstudio.gui.model.sliders import value_at
from texstudio.project.stack import Stack

Keys = Qt.KeyboardModifier


class Monkey:
    RARE = frozenset(
        {"open", "open_alone", "close", "paste", "shortcuts", "batch", "contact_sheet"}
        | {"next_picture", "previous_picture"}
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
            self.retouch: 1.5,
            self.change_retouch: 2,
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
        files = {"save": "p.texstudio", "save_as": "p.texstudio", "animation": "a.gif"}
        file = files.get(name) or choose(["out.png", "out.png", "out.jpg", "out.psd", "out.ora"])
        self.answers.update(
            files_to_open=[choose([*self.pictures, folder / "p.texstudio", folder / "out.png"])],
            file_to_write=choose([None, folder / file]),
            ask_to_save=choose([prompts.Answer.NO] * 3 + [prompts.Answer.CANCEL]),
            ask_about_conflict=choose(list(prompts.Answer)),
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

    def retouch(self):
        tool, toolbox = (
            self.random.choice(["heal", "clone", "move", "eraser"]),
            self.user.studio.toolbox,
        )
        if tool == "move":
            self.command("brush")
            self.point()
        self.command(tool)
        anchor = self.random.choice([(20.0, 20.0), None if tool == "heal" else (9.0, 30.0)])
        toolbox.set(size=9, hardness=self.random.choice([30, 100]), anchor=anchor, alignment=None)
        self.point()
        self.wait()

    def change_retouch(self):
        panel, options = self.user.sidebar.retouches, self.user.options
        if not panel.list.count():
            return
        panel.list.setCurrentRow(self.random.randrange(panel.list.count()))
        commands = "hide_retouch", "edit_mask", "redo_retouch", "delete_retouch", "new_seed"
        sliders = panel.opacity.slider, panel.feather.slider, options.numbers["scale"].slider
        chosen = self.random.choice([*commands, *sliders])
        if isinstance(chosen, str):
            self.command(chosen)
        else:
            chosen.setValue(self.random.randrange(chosen.maximum()))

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


def assert_reopens_whole(user):
    document, path = user.document, user.folder / "data" / "check.texstudio"
    path.parent.mkdir(exist_ok=True)
    ProjectWriter().write(document.project(user.studio.tuning.recipe), path)
    contents = read_project(path)
    assert len(contents.retouches) == len(document.retouches)
    maps = Stack(contents.pictures, contents.retouches).maps
    for reopened, live in zip(maps, document.maps, strict=True):
        np.testing.assert_array_equal(reopened, live)


@pytest.fixture
def small_tiles(monkeypatch):
    """So that the marks of a small picture span several tiles, as a photo's do."""
    monkeypatch.setattr("texstudio.records.marks._TILE", 16)


@pytest.fixture
def declined_dialogs(monkeypatch):
    monkeypatch.setattr(QDialog, "exec", lambda _: 0)


@pytest.mark.usefixtures("small_tiles", "declined_dialogs")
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
    for _ in range(5):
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
            assert_reopens_whole(user)
        while document.history.undo_label:
            user.studio.controller.undo()
        assert document.shown is start["shown"]
        np.testing.assert_array_equal(document.marks, start["marks"])
        for now, then in zip(document.maps, start["maps"], strict=True):
            np.testing.assert_array_equal(now, then)
        while document.history.redo_label:
            user.studio.controller.redo()
    assert not caplog.records
