"""Reads and works the bench's board as a user does."""

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.gui.user import LEFT, NO_KEYS

NO_BUTTON = Qt.MouseButton.NoButton


def dock(user):
    return user.window.workbench.area.bench


def views(user):
    """The dock's charts and panes, once they are up to date."""
    for _ in range(3):
        user.settle()
    return list(dock(user).board.views.values())


def titles(user):
    return [view.title.text for view in views(user)]


def place_of(user, view, x, y):
    board = dock(user).board
    board.viewport().repaint()
    return board.mapFromScene(view.box.mapViewToScene(QPointF(x, y)))


def click(user, place, button=LEFT):
    QTest.mouseClick(dock(user).board.viewport(), button, pos=place)


def click_item(user, item):
    click(user, dock(user).board.mapFromScene(item.sceneBoundingRect().center()))


def hover(user, place):
    viewport, at = dock(user).board.viewport(), QPointF(place)
    move = QEvent.Type.MouseMove, at, viewport.mapToGlobal(at), NO_BUTTON, NO_BUTTON, NO_KEYS
    QApplication.sendEvent(viewport, QMouseEvent(*move))


def turn_wheel(user, place):
    viewport, at = dock(user).board.viewport(), QPointF(place)
    turn = QPoint(), QPoint(0, 480), NO_BUTTON, NO_KEYS, Qt.ScrollPhase.NoScrollPhase, False
    QApplication.sendEvent(viewport, QWheelEvent(at, viewport.mapToGlobal(at), *turn))


def tick(user, row):
    entries = dock(user).entries
    box = entries.visualItemRect(entries.item(row))
    QTest.mouseClick(entries.viewport(), LEFT, pos=QPoint(box.left() + 9, box.center().y()))
