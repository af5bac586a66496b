import os
import subprocess
import sys

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QInputDevice, QPointingDevice, QTabletEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from scipy import ndimage

from tests.gui.user import LEFT, NO_KEYS, RIGHT
from tests.support import square
from texstudio.records.marks import SOURCE

Keys = Qt.KeyboardModifier


def coded_picture():
    """Each pixel's colour tells its place."""
    rows, columns = np.indices((200, 240), np.uint8)
    return np.dstack([columns, rows, np.full_like(rows, 7)])


def turn_wheel(user, place, notches):
    arguments = QPoint(), QPoint(0, 120 * notches), Qt.MouseButton.NoButton, NO_KEYS
    event = QWheelEvent(
        place, user.canvas.mapToGlobal(place), *arguments, Qt.ScrollPhase.NoScrollPhase, False
    )
    QApplication.sendEvent(user.canvas, event)


@pytest.mark.parametrize("zoom", [1, 2, np.pi, 17, 64])
def test_a_click_marks_the_very_pixel_that_is_drawn_under_it(user, zoom):
    user.open(coded_picture())
    user.studio.toolbox.set(size=1)
    user.canvas.zoom_to(zoom, QPointF(401.3, 287.9))
    screen, ratio = user.screen(), user.canvas.devicePixelRatioF()
    centre = (
        (user.canvas.viewport.picture_rect.center() * ratio).toPoint()
        if zoom < 4
        else QPoint(400, 300)
    )
    for x, y in np.random.default_rng(0).integers(-60, 60, (12, 2)) + centre.toTuple():
        for kind in (QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonRelease):
            user.mouse(kind, QPointF(x, y) / ratio)
        column, row, _ = screen[y, x]
        assert np.argwhere(user.marks()).tolist() == [[row, column]]
        user.document.undo()


@pytest.mark.parametrize("scale", ["1.5", "2"])
def test_clicks_land_at_other_display_scales(scale):
    test = f"{__file__}::test_a_click_marks_the_very_pixel_that_is_drawn_under_it"
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", test]
    ran = subprocess.run(
        command,
        env=os.environ | {"QT_SCALE_FACTOR": scale},
        capture_output=True,
        text=True,
        check=False,
    )
    assert ran.returncode == 0, ran.stdout


def test_a_picture_opens_fitted_with_the_brush_active_and_the_canvas_focused(user):
    assert user.canvas.hasFocus()
    assert user.window.commands["brush"].isChecked()
    rect = user.canvas.viewport.picture_rect.toRect()
    assert user.canvas.rect().contains(rect)
    assert rect.height() > 0.9 * (user.canvas.height() - user.bottom.height())


def test_the_mask_is_translucent_and_a_stroke_is_one_undo(user, picture):
    user.drag((10, 10), (60, 40), (100, 20))
    assert user.colour_at(60, 40) != tuple(picture[40, 60])
    assert user.colour_at(60, 40) != user.colour_at(10, 10)
    painted = user.marks()
    user.press("Ctrl+Z")
    assert not user.marks().any()
    assert user.colour_at(60, 40) == tuple(picture[40, 60])
    user.press("Ctrl+Shift+Z")
    np.testing.assert_array_equal(user.marks(), painted)


@pytest.mark.parametrize("zoom", [0.07, 0.13, 0.26, 0.6])
def test_a_hairline_still_shows_when_zoomed_far_out(user, zoom):
    user.open(np.zeros((900, 1024), np.uint8))
    user.studio.toolbox.set(size=1)
    user.drag((100.5, 301.5), (900.5, 301.5))
    user.canvas.zoom_to(zoom)
    rect = user.canvas.viewport.picture_rect.toRect().adjusted(2, 2, -2, -2) & user.canvas.rect()
    assert user.screen()[rect.top() : rect.bottom(), rect.left() : rect.right()].max() > 100


@pytest.mark.parametrize(
    ("key", "button", "keys"),
    [("E", LEFT, NO_KEYS), ("B", RIGHT, NO_KEYS), ("E", RIGHT, Keys.AltModifier)],
)
def test_ways_to_erase(masked, key, button, keys):
    masked.press(key)
    masked.drag((50, 20), (50, 60), button=button, keys=keys)
    assert ndimage.label(masked.marks())[1] == 2


def test_shift_click_draws_a_straight_line_from_the_last_stroke(user):
    user.studio.toolbox.set(size=1)
    user.drag((10.5, 20.5))
    user.drag((100.5, 20.5), keys=Keys.ShiftModifier)
    assert np.argwhere(user.marks()).tolist() == [[20, x] for x in range(10, 101)]


def test_brackets_change_the_brush_even_at_its_smallest(user):
    user.studio.toolbox.set(size=1)
    user.press("[", "]", "]")
    assert user.options.numbers["size"].field.value() == 3


def test_pen_pressure_sets_the_width_and_its_other_end_erases(user):
    def stroke(end, pressure, y):
        pen = QPointingDevice(
            "pen", 1, QInputDevice.DeviceType.Stylus, end, QInputDevice.Capability.Pressure, 1, 2
        )
        for kind, x in zip(
            ("TabletPress", "TabletMove", "TabletRelease"), (20, 90, 90), strict=True
        ):
            place = user.place(x, y)
            event = QTabletEvent(
                QEvent.Type[kind], pen, place, place, pressure, 0, 0, 0, 0, 0, NO_KEYS, LEFT, LEFT
            )
            QApplication.sendEvent(user.canvas, event)

    user.studio.toolbox.set(size=20)
    stroke(QPointingDevice.PointerType.Pen, 1.0, 20)
    stroke(QPointingDevice.PointerType.Pen, 0.4, 70)
    assert (user.marks()[:48, 50].sum(), user.marks()[48:, 50].sum()) == (20, 8)
    stroke(QPointingDevice.PointerType.Eraser, 1.0, 70)
    assert not user.marks()[48:].any()


def test_shapes_add_and_subtract(masked):
    expected = square((96, 128), 30, 40, 20)
    np.testing.assert_array_equal(masked.marks(), expected)
    masked.press("L", "X")
    masked.drag((45, 35), (55, 35), (55, 45), (45, 45))
    np.testing.assert_array_equal(masked.marks(), expected & ~square((96, 128), 35, 45, 10))


def test_the_wand_takes_a_colour_within_its_tolerance(user):
    picture = np.full((60, 90), 100, np.uint8)
    picture[10:20, 10:20], picture[10:20, 20:30], picture[40:50, 60:70] = 200, 180, 200
    user.open(picture)
    user.press("W")
    for tolerance, keys, area in [("2", [], 100), ("10", [], 200), ("2", ["Shift+W"], 200)]:
        user.type_in(user.options.numbers["tolerance"], tolerance)
        user.press("Ctrl+D", *keys)
        user.drag((15, 15))
        assert user.marks().sum() == area
    assert user.marks()[45, 65]


def test_the_source_brush_paints_the_source_and_b_returns_to_the_mask(user):
    user.press("S")
    user.drag((20, 20))
    user.press("B")
    user.drag((80, 60))
    assert user.marks(SOURCE)[20, 20]
    assert user.marks()[60, 80]
    assert not (user.marks() & user.marks(SOURCE)).any()
    assert user.colour_at(20, 20) != user.colour_at(80, 60)


def test_grow_shrink_invert_and_clear_are_each_undone(masked, answers):
    answers["ask_pixels"] = 3
    seen = [masked.marks()]
    for key, area in [
        ("Ctrl+Shift+G", 14**2),
        ("Ctrl+G", 14**2 + 12 * 14 + 16),
        ("Ctrl+Shift+I", 96 * 128 - 380),
        ("Ctrl+D", 0),
    ]:
        masked.press(key)
        assert masked.marks().sum() == area
        seen.append(masked.marks())
    for before in reversed(seen[:-1]):
        masked.press("Ctrl+Z")
        np.testing.assert_array_equal(masked.marks(), before)


def test_undo_in_the_middle_of_a_stroke_ends_it(user):
    user.drag((5, 5))
    first = user.marks()
    user.mouse(QEvent.Type.MouseButtonPress, user.place(50, 50))
    user.press("Ctrl+Z")
    user.mouse(QEvent.Type.MouseMove, user.place(80, 50))
    user.mouse(QEvent.Type.MouseButtonRelease, user.place(80, 50))
    np.testing.assert_array_equal(user.marks(), first)


def test_the_wheel_zooms_at_the_pointer_and_space_drags_the_view(user):
    viewport, place = user.canvas.viewport, user.place(30, 70)
    zoom = viewport.zoom
    turn_wheel(user, place, 4)
    assert viewport.zoom == pytest.approx(2 * zoom)
    assert (user.place(30, 70) - place).manhattanLength() <= 2

    origin = viewport.origin
    QTest.keyPress(user.canvas, Qt.Key.Key_Space)
    user.drag((30, 70), (40, 60))
    QTest.keyRelease(user.canvas, Qt.Key.Key_Space)
    assert (viewport.origin - origin).toTuple() == pytest.approx(
        (10 * viewport.scale, -10 * viewport.scale), abs=1
    )
    assert not user.marks().any()
    user.press("Ctrl+1")
    assert user.window.status.zoom.text() == "100%"
    user.press("Ctrl+0")
    assert viewport.zoom == zoom


def test_pixels_are_sharp_when_zoomed_in_and_transparency_is_checkered(user):
    picture = np.zeros((8, 8, 4), np.uint8)
    picture[:, :4] = 200, 10, 10, 255
    user.open(picture)
    rect = user.canvas.viewport.picture_rect.toRect()
    seen = user.screen()[rect.top() : rect.bottom(), rect.left() : rect.right()]
    assert len(np.unique(seen.reshape(-1, 3), axis=0)) == 3


def test_the_tiled_view_repeats_the_picture(user, picture):
    user.press("T")
    assert user.colour_at(128 + 9, -20) == user.colour_at(9, 76) == tuple(picture[76, 9])
