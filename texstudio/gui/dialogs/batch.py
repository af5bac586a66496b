"""Applies the retouches, or the present task, to every picture in a folder."""

import os
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QHBoxLayout, QLineEdit, QPlainTextEdit, QWidget

from texstudio.errors import InputError
from texstudio.files.project.contents import SUFFIX, Contents
from texstudio.files.project.writer import ProjectWriter
from texstudio.gui.dialogs import prompts
from texstudio.gui.model.document import Document
from texstudio.gui.model.inputs import missing_input
from texstudio.gui.model.notices import explain
from texstudio.gui.model.tuning import Tuning
from texstudio.gui.storage.run_files import write_marks
from texstudio.gui.storage.store import Store
from texstudio.gui.widgets.basic import Chooser, button, label, progress_bar
from texstudio.gui.widgets.layout import column, row
from texstudio.gui.worker import Request, Worker
from texstudio.jobs.batch import run_batch
from texstudio.jobs.folders import passed_over, plan
from texstudio.jobs.job import Outcome
from texstudio.jobs.paths import Paths, Work
from texstudio.project.reframing import with_result
from texstudio.records.marks import PackedMarks
from texstudio.records.recipe import Recipe

Tally = tuple[tuple[Outcome, ...], int]
"""All outcomes so far, since the worker may skip items, and the total number of jobs."""
Preparation = Callable[[Path], tuple[Work, Paths]]
"""Writes in a scratch folder what all jobs share."""


def _write_task(recipe: Recipe, marks: PackedMarks, scratch: Path) -> tuple[Work, Paths]:
    return recipe, write_marks(recipe.task, marks, scratch, Path())


def _write_project(contents: Contents, scratch: Path) -> tuple[Work, Paths]:
    ProjectWriter().write(contents, path := scratch / f"retouches{SUFFIX}")
    return path, Paths()


def apply_to_folder(
    write: Preparation, folder: Path, output: Path, *, redo: bool
) -> Generator[Tally, None, None]:
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Choose the one that holds the pictures.")
    if os.path.realpath(folder) == os.path.realpath(output):
        raise InputError("The results would replace the pictures. Choose another folder for them.")
    outcomes: tuple[Outcome, ...] = ()
    with TemporaryDirectory(prefix="texture-studio-") as scratch:
        work, shared = write(Path(scratch))
        jobs = plan(work, [folder], replace(shared, output=output))
        with closing(run_batch(work, jobs, redo=redo)) as reports:
            for report in reports:
                outcomes += (report.outcome,) if report.outcome else ()
                yield outcomes, report.total


def _offers(tuning: Tuning, document: Document) -> dict[str, Preparation]:
    """Return what can be applied, by its description. A fill on trial counts as a retouch."""
    offers: dict[str, Preparation] = {}
    if any(retouch.visible for retouch in document.retouches):
        fill = document.shown if document.shown and document.shown.is_fill else None
        base, retouches = with_result(document.stack.base, document.retouches, fill)
        contents = Contents(document.names, base, document.packed_marks, retouches=retouches)
        count = sum(retouch.visible for retouch in retouches)
        which = f"The {count} retouches" if count > 1 else "The retouch"
        offers[f"{which}, made afresh in each picture"] = partial(_write_project, contents)
    if not missing_input(tuning.task, document):
        method = f" by {tuning.method.label}" if tuning.task.needs else ""
        title = f"{tuning.task.label}{method}, with these settings and what you painted"
        offers[title] = partial(_write_task, tuning.recipe, document.packed_marks)
    return offers


def _title(text: str) -> QWidget:
    title = label(text)
    title.setFixedWidth(64)
    return title


class BatchDialog(QDialog):
    def __init__(
        self, tuning: Tuning, document: Document, store: Store, worker: Worker, parent: QWidget
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Apply to Folder")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._offers, self.what = _offers(tuning, document), Chooser("What to apply")
        self.what.addItems(list(self._offers))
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
        footer = row(self.summary, close, self.start)
        footer.setStretch(0, 1)
        self.setLayout(
            column(
                row(_title("Apply"), self.what),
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

        chooser = button("Choose…")
        field.setAccessibleName(f"Folder of {name.lower()}")
        chooser.clicked.connect(browse)
        return row(_title(name), field, chooser)

    def _start_or_stop(self) -> None:
        if self._request:
            self._end()
            self.summary.setText("Stopped. Start again to continue.")
            return
        if not (self.pictures.text().strip() and self.results.text().strip()):
            self.summary.setText("Choose both folders.")
            return
        folders = (Path(each.text()) for each in (self.pictures, self.results))
        start = partial(
            apply_to_folder,
            self._offers[self.what.currentText()],
            *folders,
            redo=self.redo.isChecked(),
        )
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
