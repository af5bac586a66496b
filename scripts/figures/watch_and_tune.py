"""Three of the papers' figures, made in the window by the steps of docs/watch-and-tune.md."""

import tempfile
from pathlib import Path
from unittest.mock import patch

from PIL import Image
from PySide6.QtCore import QSettings
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMenu

from scripts.figures import FOLDER
from texstudio.gui.app import create_app
from texstudio.gui.bench.comparison import Fixed, Section
from texstudio.gui.bench.contact_sheet import ContactSheet
from texstudio.gui.dialogs import prompts
from texstudio.gui.window import MainWindow
from texstudio.gui.worker import Worker
from texstudio.records.progress import CONJUGATE_GRADIENTS, GIBBS

_WIDTH = 1300


class Student:
    def __init__(self, scratch: Path) -> None:
        settings = QSettings(str(scratch / "settings.ini"), QSettings.Format.IniFormat)
        self.window, self._scratch = MainWindow(settings, scratch), scratch
        self.window.resize(1380, 860)
        self.window.show()
        self.comparison, self.tuning = self.window.comparison, self.window.studio.tuning

    def do(self, command: str = "") -> None:
        if command:
            self.window.commands[command].trigger()
        for _ in range(3):
            for worker in self.window.findChildren(Worker):
                worker.finish()
            QTest.qWait(100)

    def open_example(self, title: str) -> None:
        self.window.store.close()
        menu = next(each for each in self.window.findChildren(QMenu) if "Example" in each.title())
        next(each for each in menu.actions() if title in each.text()).trigger()

    def export(self, name: str) -> None:
        self.do()
        with patch.object(prompts, "file_to_write", return_value=self._scratch / "figure.png"):
            self.do("export_figure")
        with Image.open(self._scratch / "figure.png") as figure:
            figure.thumbnail((_WIDTH, _WIDTH), Image.Resampling.LANCZOS)
            figure.save(FOLDER / name, quality=75, optimize=True)


def convergence(student: Student) -> None:
    student.open_example("Fig. 1: Convergence")
    student.do("run")
    student.tuning.set_value("delta", 0.01)
    student.do("run")
    student.comparison.tick(Fixed.MASKED, True)
    student.do("side_by_side")
    student.comparison.arrangement.hidden.add((CONJUGATE_GRADIENTS, "residual"))
    student.export("gaussian-figure-1.jpg")


def borders(student: Student) -> None:
    student.open_example("Fig. 6")
    student.do("contact_sheet")
    student.window.findChild(ContactSheet).compare.click()
    student.comparison.tick(Fixed.MASKED, True)
    student.export("gaussian-figure-6.jpg")


def gibbs_sampling(student: Student) -> None:
    comparison, document = student.comparison, student.window.studio.document
    student.open_example("Kokaram, Fig. 3")
    student.do("run")
    student.window.grab().save(str(FOLDER / "dock.jpg"), quality=75)
    sample = document.shown
    student.tuning.set_value("output", "mmse")
    student.do("run")
    for sweep in (1, 10, 40):
        comparison.go_to(sample, GIBBS, sweep)
        student.do("use_step")
    for entry in comparison.entries:
        comparison.tick(entry, True)
    comparison.subtract(sample, Fixed.ORIGINAL)
    comparison.show({Section.PICTURES, Section.PLOTS})
    comparison.arrangement.hidden |= {(GIBBS, "sigma"), (GIBBS, "change")}
    student.export("kokaram-figure-3.jpg")


def draw() -> None:
    create_app()
    with tempfile.TemporaryDirectory() as scratch:
        student = Student(Path(scratch))
        for figure in (gibbs_sampling, borders, convergence):
            figure(student)
        student.window.store.close()
        student.window.close()
