"""Works the window as a user does, with real mouse and key events."""

import numpy as np
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QImage, QKeySequence, QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from texstudio.files import save
from texstudio.gui.model.notices import Level
from texstudio.gui.worker import Worker
from texstudio.records.marks import MASK, marked

LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
NO_KEYS = Qt.KeyboardModifier.NoModifier


def as_rgb(image):
    image = image.convertToFormat(QImage.Format.Format_RGBA8888)
    pixels = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), image.width(), 4)
    return pixels[..., :3].copy()


class User:
    def __init__(self, window, qtbot, folder):
        self.window, self.qtbot, self.folder = window, qtbot, folder
        self.studio, self.canvas = window.studio, window.canvas
        self.document, self.runner = self.studio.document, self.studio.runner
        self.sidebar, self.bottom = window.workbench.sidebar, window.workbench.bottom
        self.options = window.workbench.options

    def wait_until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=120_000)

    def settle(self):
        """Wait for files, runs and drawing."""
        workers = self.window.findChildren(Worker)
        QApplication.processEvents()
        while busy := [worker for worker in workers if worker.busy]:
            busy[0].finish()
            QApplication.processEvents()

    def open(self, picture, name="picture.png"):
        save(picture, self.folder / name)
        self.open_paths(self.folder / name)

    def open_paths(self, *paths):
        self.window.files.open_paths(list(paths))
        self.settle()

    def press(self, *shortcuts):
        for shortcut in shortcuts:
            self.focus()
            keys = QKeySequence(shortcut)[0]
            QTest.keyClick(QApplication.focusWidget(), keys.key(), keys.keyboardModifiers())

    def focus(self):
        """With no window manager, nothing hands the focus back once a dialog has closed."""
        if not self.window.isActiveWindow() or not QApplication.focusWidget():
            self.window.activateWindow()
            self.wait_until(self.window.isActiveWindow)

    def run(self, shortcut="Return"):
        self.press(shortcut)
        self.settle()

    def click(self, widget):
        assert widget.isVisible()
        QTest.mouseClick(widget, LEFT)

    def click_card(self, cards, index):
        cards.scrollToItem(cards.item(index))
        QTest.mouseClick(
            cards.viewport(), LEFT, pos=cards.visualItemRect(cards.item(index)).center()
        )

    def choose(self, chooser, key):
        chooser.showPopup()
        chooser.view().setCurrentIndex(chooser.model().index(chooser.findData(key), 0))
        QTest.keyClick(chooser.view(), Qt.Key.Key_Return)
        assert chooser.currentData() == key

    def type_in(self, editor, text):
        editor.field.setFocus()
        editor.field.selectAll()
        QTest.keyClicks(editor.field, text)
        QTest.keyClick(editor.field, Qt.Key.Key_Tab)
        self.canvas.setFocus()

    def place(self, x, y):
        """Where the pointer must be to point at this place in the picture."""
        viewport = self.canvas.viewport
        return viewport.to_widget(QPointF(x, y)) - QPointF(0.5, 0.5) / viewport.ratio

    def mouse(self, kind, place, button=LEFT, keys=NO_KEYS):
        none = Qt.MouseButton.NoButton
        changed = none if kind == QEvent.Type.MouseMove else button
        held = none if kind == QEvent.Type.MouseButtonRelease else button
        event = QMouseEvent(kind, place, self.canvas.mapToGlobal(place), changed, held, keys)
        QApplication.sendEvent(self.canvas, event)

    def drag(self, *points, button=LEFT, keys=NO_KEYS):
        """Through points of the picture."""
        places = [self.place(*point) for point in points]
        self.mouse(QEvent.Type.MouseButtonPress, places[0], button, keys)
        for place in places[1:]:
            self.mouse(QEvent.Type.MouseMove, place, button, keys)
        self.mouse(QEvent.Type.MouseButtonRelease, places[-1], button, keys)

    def mark_box(self, left, top, right, bottom):
        self.press("M")
        self.drag((left, top), (right, bottom))

    def marks(self, bits=MASK):
        return marked(self.document.marks, bits)

    @property
    def shown(self):
        return self.document.step_of(self.studio.view.result).image

    def screen(self):
        self.window.drawing_worker.finish()
        return as_rgb(self.canvas.grab().toImage())

    def colour_at(self, x, y):
        """What the screen shows in the middle of a pixel of the picture."""
        screen, viewport = self.screen(), self.canvas.viewport
        place = viewport.to_widget(QPointF(x + 0.5, y + 0.5)) * viewport.ratio
        return tuple(screen[int(place.y()), int(place.x())].tolist())

    def notice(self, level=None):
        banner = self.window.banner
        return banner.text.text() if banner.isVisible() and level in (None, banner.level) else ""

    @property
    def error(self):
        return self.notice(Level.ERROR)
