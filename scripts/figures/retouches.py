"""The window with a few retouches."""

import tempfile
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication
from skimage import data

import texstudio
from scripts.figures import FOLDER
from texstudio.gui.app import create_app
from texstudio.gui.tools.heal import HEAL
from texstudio.gui.window import MainWindow
from texstudio.project import shapes

_CRUMBS = [(114, 149, 7), (125, 177, 7), (238, 308, 12), (417, 337, 7), (66, 362, 22)]
"""The x, y and radius of some marks on scikit-image's photo of a cup of coffee."""


def draw() -> None:
    create_app()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        texstudio.save(data.coffee(), folder / "coffee.png")
        window = MainWindow(QSettings(f"{scratch}/a.ini", QSettings.Format.IniFormat), folder)
        window.resize(1280, 760)
        window.show()
        window.files.open_paths([folder / "coffee.png"])
        window.store.worker.finish()
        studio = window.studio
        studio.toolbox.choose(HEAL)
        for x, y, radius in _CRUMBS:
            healer = studio.controller.begin_healing("Heal")
            healer.paint(shapes.stroke((x, y), (x, y), (radius, radius), studio.document.shape))
            healer.end()
        studio.controller.finish_healing()
        studio.retouch_edits.toggle(studio.document.retouches[1].key)
        window.drawing_worker.finish()
        QApplication.processEvents()
        window.grab().save(str(FOLDER / "retouches.jpg"), quality=85)
        window.store.close()
        window.close()
