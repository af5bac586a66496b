"""From a photo to a material in the engine."""

import shlex

import numpy as np
import pytest
from PySide6.QtCore import QEvent
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMenu

import texstudio
from tests.gui.user import RIGHT
from tests.scenes import photograph, seen_by_camera
from tests.tasks.test_mix import tinted
from tests.tasks.test_sized_tiles import grid
from texstudio.cli.main import main
from texstudio.gui.display.shading import shade

CORNERS = seen_by_camera(600, 400, 0.7, 0.25, 500, (240, 320))
WALL = photograph(grid((400, 600), (16, 24)), CORNERS, (400, 600), (240, 320))


@pytest.fixture
def user(launch):
    """At a window with the real methods."""
    return launch()


def choose_task(user, name):
    user.choose(user.sidebar.tasks, name)
    user.settle()


def set_value(user, name, value):
    user.focus()
    user.type_in(user.sidebar.parameters.editors[name], str(value))
    user.settle()


def export_for(user, label):
    menus = (menu for menu in user.window.findChildren(QMenu))
    next(each for menu in menus for each in menu.actions() if each.text() == f"{label}…").trigger()
    user.settle()


def test_a_slanted_wall_becomes_a_lit_material_in_the_engine(user, answers):
    user.open(WALL)
    choose_task(user, "tile")
    set_value(user, "width", 128)
    user.run()
    assert "Straightened" in user.runner.result.step.note
    choose_task(user, "material")
    assert user.studio.view.options.lit
    lit = user.screen()
    set_value(user, "depth", 1.2)
    assert np.abs(user.screen() - lit.astype(int)).max() > 30
    answers["file_to_write"] = user.folder / "Wall.png"
    export_for(user, "Unreal")
    normal = texstudio.make_material(user.document.maps[0], depth=1.2)["normal"]
    assert normal.shape == (128, 128, 3)
    assert np.array_equal(
        texstudio.load(user.folder / "T_Wall_N.png").pixels[..., 0], normal[..., 0]
    )


def test_made_maps_can_be_viewed_saved_kept_made_again_and_undone(user, answers):
    user.open(grid((48, 48)))
    choose_task(user, "material")
    user.choose(user.options.maps, "2")
    user.press("Shift+L")
    normal = tuple(user.runner.result.step.maps[2][5, 5])
    assert user.colour_at(5, 5) == normal
    user.run("Ctrl+Return")
    assert user.document.names[2] == "picture_normal.png"
    assert user.colour_at(5, 5) == normal
    user.run()
    answers["file_to_write"] = user.folder / "wall.texstudio"
    user.run("Ctrl+S")
    for _ in range(3):
        user.run("Ctrl+Z")
    assert user.document.names == ("picture.png",)
    assert user.colour_at(5, 5) == tuple(grid((48, 48))[5, 5])
    user.open_paths(user.folder / "wall.texstudio")
    assert len(user.document.names) == len(user.runner.result.step.maps) == 5


def test_the_proposed_plane_is_shown_straightened_and_can_be_moved_or_removed(user):
    user.open(WALL)
    choose_task(user, "tile")
    proposal, inset = user.studio.view.options.proposal, np.s_[20:60, 20:60]
    before, (row, column) = user.screen()[inset], proposal[0]
    user.mouse(QEvent.Type.MouseButtonPress, user.place(column + 0.5, row + 0.5))
    user.mouse(QEvent.Type.MouseMove, place := user.place(column + 15, row + 10))
    assert np.abs(user.screen()[inset] - before.astype(int)).mean() > 10
    user.mouse(QEvent.Type.MouseButtonRelease, place)
    assert user.document.geometry.plane[1:] == proposal[1:]
    user.drag((160, 120), button=RIGHT)
    user.run()
    assert user.shown.shape == WALL.shape


def test_mix_paints_files_and_samples_and_its_copied_command_agrees(user, answers, monkeypatch):
    user.open(np.hstack([tinted(0, (96, 96)), tinted(1, (96, 48))]))
    texstudio.save(tinted(2), user.folder / "blue.png")
    choose_task(user, "mix")
    user.studio.toolbox.set(size=30)
    user.press("I")
    user.drag((122, 16), (122, 80))
    answers["files_to_open"] = [user.folder / "blue.png"]
    user.run("Ctrl+Shift+A")
    user.press("B")
    user.drag((20, 20), (50, 20))
    user.press("N")
    user.drag((20, 72), (50, 72))
    user.run()
    assert not user.error
    assert [np.argmax(user.colour_at(*at)) for at in ((35, 20), (35, 72), (80, 48))] == [1, 2, 0]
    user.run("Ctrl+Shift+C")
    monkeypatch.chdir(user.folder)
    assert main(shlex.split(QGuiApplication.clipboard().text())[1:], None) == 0
    assert np.array_equal(texstudio.load("picture_mixed.png"), user.shown)


def test_variations_are_exported_apart(user, answers):
    user.open(tinted(0))
    choose_task(user, "synthesize")
    for name, value in {"width": 64, "height": 64, "variations": 2}.items():
        set_value(user, name, value)
    user.run()
    answers["file_to_write"] = user.folder / "floor.png"
    user.run("Ctrl+E")
    export_for(user, "Godot")
    for name in ("floor_2.png", "floor_2_albedo.png"):
        assert np.array_equal(texstudio.load(user.folder / name), user.shown[:, 64:])


@pytest.mark.parametrize("copy", [-7, 6])
def test_the_tiled_view_fills_the_canvas_and_any_copy_takes_paint(user, copy):
    user.open(tinted(0))
    user.press("T")
    user.canvas.zoom_to(0.5)
    user.drag((48 * copy + 24, 24))
    assert user.marks()[24, 24]
    assert (user.screen()[[2, -3], [2, -3], 0] > 100).all()


def test_a_rough_surface_follows_lamberts_law():
    maps, first = (
        (np.uint32([[0xCCCCCC]]), np.uint32([[0x8080FF]]), np.uint8([[255]])),
        np.int32([0]),
    )
    levels = [shade(*maps, first, first, x, 0.0).item() & 255 for x in (0.0, 0.6, 0.8)]
    light = (np.array(levels) / 255) ** 2
    assert np.diff(light) == pytest.approx(0.8**2 * np.diff([1, 0.8, 0.6]), abs=0.01)
