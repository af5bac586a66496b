"""Applies the present mask and settings to every picture in a folder."""

import os
from collections.abc import Generator
from contextlib import closing
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QHBoxLayout, QLineEdit, QPlainTextEdit, QWidget

from texstudio.errors import InputError
from texstudio.gui.dialogs import prompts
from texstudio.gui.model.document import Document
from texstudio.gui.model.notices import explain
from texstudio.gui.model.tuning import Tuning
from texstudio.gui.storage.run_files import write_marks
from texstudio.gui.storage.store import Store
from texstudio.gui.widgets.basic import button, label, progress_bar
from texstudio.gui.widgets.layout import column, row
from texstudio.gui.worker import Request, Worker
from texstudio.jobs.batch import run_batch
from texstudio.jobs.folders import passed_over, plan
from texstudio.jobs.job import Outcome
from texstudio.records.marks import PackedMarks
from texstudio.records.recipe import Recipe

Tally = tuple[tuple[Outcome, ...], int]
"""All outcomes so far, since the worker may skip items, and the total number of jobs."""


def apply_to_folder(
    recipe: Recipe, marks: PackedMarks, folder: Path, output: Path, *, redo: bool
) -> Generator[Tally, None, None]:
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Choose the one that holds the pictures.")
    if os.path.realpath(folder) == os.path.realpath(output):
        raise InputError("The results would replace the pictures. Choose another folder for them.")
    outcomes: tuple[Outcome, ...] = ()
    with TemporaryDirectory(prefix="texture-studio-") as scratch:
        shared = write_marks(recipe.task, marks, Path(scratch), output)
        jobs = plan(recipe, [folder], shared)
        with closing(run_batch(recipe, jobs, redo=redo)) as reports:
            for report in reports:
                outcomes += (report.outcome,) if report.outcome else ()
                yield outcomes, report.total


class BatchDialog(QDialog):
    def __init__(
        self, tuning: Tuning, document: Document, store: Store, worker: Worker, parent: QWidget
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Apply to Folder")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._job = partial(apply_to_folder, tuning.recipe, document.packed_marks)
        self._worker = worker
        self._request: Request | None = None
        self._logged = 0
        folder = next((each.path.parent for each in store.opened.origins), store.folder)
        self.pictures, self.results = QLineEdit(str(folder)), QLineEdit(str(folder / "results"))
        self.redo = QCheckBox("Replace results that are already there")
        self.progress, self.summary = progress_bar(), label(role="quiet", wrap=True)
        self.log = QPlainTextEdit(
            readOnly=True, placeholderText="Errors and warnings will be listed here."
        )
        self.log.setAccessibleName("Errors and warnings")
        self.start, close = button("Start", "primary"), button("Close")
        self.start.setDefault(True)
        self.start.clicked.connect(self._start_or_stop)
        close.clicked.connect(self.reject)
        intro = (
            f"Runs “{tuning.task.label}” with the {tuning.method.label} method, these settings and "
            "what you painted on each picture in a folder."
        )
        footer = row(self.summary, close, self.start)
        footer.setStretch(0, 1)
        self.setLayout(
            column(
                label(intro, wrap=True),
                4,
                self._folder_row("Pictures", self.pictures),
                self._folder_row("Results", self.results),
                self.redo,
                self.log,
                self.progress,
                footer,
                spacing=10,
                margins=(18, 18, 18, 16),
            )
        )
        self.resize(620, 400)
        self.finished.connect(self._end)

    def _folder_row(self, name: str, field: QLineEdit) -> QHBoxLayout:
        def browse() -> None:
            field.setText(prompts.choose_folder(self, name, field.text()) or field.text())

        title, chooser = label(name), button("Choose…")
        title.setFixedWidth(64)
        field.setAccessibleName(f"Folder of {name.lower()}")
        chooser.clicked.connect(browse)
        return row(title, field, chooser)

    def _start_or_stop(self) -> None:
        if self._request:
            self._end()
            self.summary.setText("Stopped. Start again to continue.")
            return
        if not (self.pictures.text().strip() and self.results.text().strip()):
            self.summary.setText("Choose both folders.")
            return
        folders = (Path(each.text()) for each in (self.pictures, self.results))
        start = partial(self._job, *folders, redo=self.redo.isChecked())
        self._request = self._worker.stream(start, self._show, self._fail, self._end)
        self._logged = 0
        self.log.setPlainText("\n".join(passed_over([Path(self.pictures.text())])))
        self.progress.reset()
        self.summary.setText("Starting…")
        self.start.setText("Stop")

    def _show(self, tally: Tally) -> None:
        outcomes, total = tally
        for outcome in outcomes[self._logged :]:
            failure = [f"{outcome.paths.maps[0].name}: {outcome.error}"] if outcome.error else []
            for line in (*outcome.notices, *failure):
                self.log.appendPlainText(line)
        self._logged = len(outcomes)
        failed = sum(bool(each.error) for each in outcomes)
        skipped = sum(each.skipped for each in outcomes)
        counts = [f"{len(outcomes) - failed - skipped} of {total} written"]
        counts += [f"{skipped} already there"] * bool(skipped) + [f"{failed} failed"] * bool(failed)
        self.summary.setText(", ".join(counts) + ".")
        self.progress.setValue(len(outcomes) * self.progress.maximum() // total)

    def _fail(self, error: Exception) -> None:
        self._end()
        self.summary.setText("Stopped.")
        self.log.appendPlainText(explain(error))

    def _end(self) -> None:
        if self._request:
            self._request.cancel()
        self._request = None
        self.start.setText("Start")
