"""The plane and guide tools, and the overlay of what a fill found."""

import shlex

import numpy as np
import pytest
from PySide6.QtGui import QGuiApplication
from skimage import data

import texstudio
from tests.gui.user import RIGHT
from texstudio.__main__ import main
from texstudio.files.project.reader import read_project

PHOTO = data.brick()[:150, :200]


@pytest.fixture
def opened(launch, tmp_path, monkeypatch):
    """With the real methods."""
    monkeypatch.chdir(tmp_path)  # A copied command writes into the working folder.
    user = launch()
    user.open(PHOTO)
    user.mark_box(85, 60, 115, 90)
    return user


def draw_plane(user):
    user.press("V")
    user.drag((20.5, 10.5), (180.5, 140.5))
    user.drag((180.5, 10.5), (170, 20), (180.5, 30.5))
    return (10, 20), (30, 180), (140, 180), (140, 20)


def test_a_plane_is_drawn_adjusted_moved_removed_and_undone(opened):
    bare, corners = opened.screen(), draw_plane(opened)
    assert opened.document.geometry.plane == corners
    assert not np.array_equal(opened.screen(), bare)
    opened.drag((100, 100), (103, 95))
    assert np.array_equal(opened.document.geometry.plane, np.add(corners, (-5, 3)))
    opened.drag((100, 100), button=RIGHT)
    assert opened.document.geometry.plane == "auto"
    opened.press("Ctrl+Z", "Ctrl+Z")
    assert opened.document.geometry.plane == corners


def test_a_corner_dragged_across_the_plane_is_refused_with_the_cause(opened):
    corners = draw_plane(opened)
    opened.drag((20.5, 10.5), (195, 100))
    assert "crosses itself" in opened.notice()
    assert opened.document.geometry.plane == corners


def test_a_guide_is_traced_with_few_points_and_can_be_edited_and_removed(opened):
    opened.press("G")
    opened.drag(*[(x + 0.5, 50.5 + abs(x - 100) / 4) for x in range(20, 181, 4)])
    assert opened.document.geometry.guides == (((70, 20), (50, 100), (70, 180)),)
    opened.drag((100.5, 50.5), (100.5, 75.5))
    opened.drag((100.5, 20.5), (100.5, 130.5))
    assert opened.document.geometry.guides[0][1] == (75, 100)
    opened.drag((60, 73), button=RIGHT)
    assert opened.document.geometry.guides == (((20, 100), (130, 100)),)
    opened.press("Alt+Shift+G")
    assert not opened.document.geometry.guides


def test_live_reruns_with_the_geometry_and_the_copied_command_and_project_hold_it(opened, answers):
    opened.run("Ctrl+R")
    corners = draw_plane(opened)
    opened.press("G")
    opened.drag((40.5, 72.5), (160.5, 78.5))
    opened.settle()
    geometry = {"plane": corners, "guides": [[(72, 40), (78, 160)]]}
    expected = texstudio.inpaint(PHOTO, opened.marks(), **geometry)
    assert np.array_equal(opened.shown, expected)
    opened.run("Ctrl+Shift+C")
    words = shlex.split(QGuiApplication.clipboard().text())[1:]
    assert main(words) == 0
    assert np.array_equal(texstudio.load(words[-1]).pixels, expected)
    answers["file_to_write"] = opened.folder / "work.texstudio"
    opened.run("Ctrl+S")
    assert read_project(answers["file_to_write"]).marks.geometry == opened.document.geometry


def test_an_earlier_result_brings_back_its_geometry(opened):
    opened.run()
    corners = draw_plane(opened)
    opened.run()
    opened.press("PgUp")
    assert opened.document.geometry.plane == "auto"
    opened.press("PgDown")
    assert opened.document.geometry.plane == corners


def test_what_the_fill_found_is_offered_and_drawn(opened):
    draw_plane(opened)
    opened.run()
    plain = opened.screen()
    opened.click(opened.sidebar.findings.show_layout)
    assert not np.array_equal(opened.screen(), plain)
    opened.press("Shift+H")
    assert np.array_equal(opened.screen(), plain)


def test_a_guide_that_misses_the_hole_is_reported(opened):
    opened.press("G")
    opened.drag((10, 10), (60, 12))
    opened.run()
    assert "hole" in opened.error


def test_a_part_may_lie_away_from_the_fills_guide_but_not_from_a_new_one(opened):
    opened.press("G")
    opened.drag((40, 64), (160, 66))
    opened.run()
    first = opened.shown
    opened.mark_box(95, 80, 105, 88)
    opened.run()
    assert not opened.error
    assert np.array_equal(opened.shown[:80], first[:80])
    assert opened.document.shown.part
    opened.press("G")
    opened.drag((88, 20), (88, 130))
    opened.run()
    assert "Guide 2 misses the part" in opened.error
    opened.run("Alt+Return")
    assert "2 guides" in opened.document.shown.step.note
