"""A window that paints, autosaves, and is killed: when idle, or halfway through its next save."""

import os
import signal
import sys
import zipfile
from pathlib import Path

from PySide6.QtCore import QSettings

from texstudio.gui.app import create_app
from texstudio.gui.window import MainWindow
from texstudio.project.shapes import rectangle
from texstudio.records.marks import MASK


def paint_and_autosave(window, corner, opposite):
    document = window.studio.document
    with document.editing("rectangle"):
        document.paint([rectangle(corner, opposite, document.shape)], add=MASK)
    window.autosave.save_now()
    window.store.worker.finish()


def die(*_):
    os.kill(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    folder, app = Path(sys.argv[1]), create_app()
    window = MainWindow(
        QSettings(str(folder / "victim.ini"), QSettings.Format.IniFormat), folder / "data"
    )
    window.files.open_paths([folder / "picture.png"])
    window.store.worker.finish()
    paint_and_autosave(window, (40, 30), (60, 50))
    if sys.argv[2] == "saving":
        zipfile.ZipFile.close = die
        paint_and_autosave(window, (0, 0), (9, 9))
    else:
        die()
