"""Starts the window."""

import gc
import os
import signal
import sys
import time
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QSettings, QStandardPaths, QTimer
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from texstudio import __version__
from texstudio.gui import theme
from texstudio.gui.window import MainWindow
from texstudio.resources import ICON

_NAME = "texture-studio"
_GIL_SWITCH_SECONDS = 0.001
_WARM_UP_MILLISECONDS = 300
_LAUNCH_SECONDS = 10


def create_app() -> QApplication:
    app = QApplication.instance()
    if not isinstance(app, QApplication):
        app = QApplication([_NAME])
    app.setApplicationName(_NAME)
    app.setApplicationVersion(__version__)
    app.setDesktopFileName(_NAME)
    app.setWindowIcon(QIcon(str(ICON)))
    theme.apply(app)
    # The UI thread asks for the GIL many times a frame, and by default waits 5 ms for it each time.
    sys.setswitchinterval(_GIL_SWITCH_SECONDS)
    return app


class FinderOpener(QObject):
    """Opens the files that macOS sends as events: a double click, or a drop on the Dock icon.

    At launch it also sends each of the process's ``arguments``, even the launcher's own path.
    """

    def __init__(
        self,
        parent: QObject,
        open_paths: Callable[[list[Path]], None],
        arguments: Iterable[str] = (),
    ) -> None:
        super().__init__(parent)
        self._open_paths = open_paths
        self._echoes = set(map(os.path.realpath, arguments))
        self._launch_end = time.monotonic() + _LAUNCH_SECONDS
        self._paths: list[Path] = []

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QFileOpenEvent):
            return False
        if os.path.realpath(event.file()) in self._echoes and time.monotonic() < self._launch_end:
            return True
        if not self._paths:  # Each map of a material comes as an event of its own.
            QTimer.singleShot(0, self, self._open)
        self._paths.append(Path(event.file()))
        return True

    def _open(self) -> None:
        paths, self._paths = self._paths, []
        self._open_paths(paths)


def main(paths: list[Path]) -> int:
    """Show the window with ``paths`` open, and return the exit status once it closes."""
    app = create_app()
    settings = QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, _NAME, "settings")
    data = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppLocalDataLocation)
    window = MainWindow(settings, Path(data))
    window.show()
    if sys.platform == "darwin":
        app.installEventFilter(
            FinderOpener(window, window.files.open_paths, [*sys.orig_argv, *sys.argv])
        )
    sys.excepthook = lambda _kind, error, _traceback: window.studio.notices.fail(error)
    # Qt's event loop ignores Ctrl+C, so let it end the process. The autosave keeps the work.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    gc.freeze()  # Otherwise each full collection walks the start-up objects while holding the GIL.

    def begin() -> None:
        if not window.offer_recovery() and paths:
            window.files.open_paths(paths)
        studio = window.studio
        warm_up = partial(studio.warm_up.start, studio.healer, studio.controller.selecting)
        QTimer.singleShot(_WARM_UP_MILLISECONDS, window, warm_up)

    QTimer.singleShot(0, window, begin)
    return app.exec()
