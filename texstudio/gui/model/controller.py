"""The one place that decides when a run starts and when it is dropped."""

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QObject, QTimer, Signal

from texstudio.files.project import Project
from texstudio.gui.model.document import Document
from texstudio.gui.model.inputs import missing_input
from texstudio.gui.model.notices import Notices
from texstudio.gui.model.results import Result
from texstudio.gui.model.runner import Runner
from texstudio.gui.model.tuning import Tuning, offered_tasks


class Controller(QObject):
    """Every action that makes a run out of date, such as undo or a change of task, comes here."""

    live_changed = Signal()

    def __init__(
        self, document: Document, tuning: Tuning, runner: Runner, notices: Notices
    ) -> None:
        super().__init__(document)
        self._document, self._tuning, self._runner = document, tuning, runner
        self._notices = notices
        self.is_live = False
        # Live waits for the event loop, so edits that come together start one run.
        self._live_timer = QTimer(self, singleShot=True, interval=0)
        self._live_timer.timeout.connect(self._run_live)
        tuning.edited.connect(self._live_timer.start)
        document.painted.connect(self._live_timer.start)

    def check_ready(self) -> bool:
        """Whether the task has its inputs. If not, the user is told what is missing."""
        if missing := missing_input(self._tuning.task, self._document):
            self._notices.hint(missing)
        return not missing

    def run(self, *, draft: bool = False, paused: bool = False) -> None:
        self._live_timer.stop()
        if self.check_ready():
            self._notices.cleared.emit()
            self._runner.start(self._tuning.recipe, draft=draft, paused=paused)

    def run_with_new_seed(self) -> None:
        self._tuning.draw_seed()
        self.run()

    def set_live(self, live: bool) -> None:
        self.is_live = live
        self.live_changed.emit()
        if not self._runner.result:
            self._live_timer.start()

    def stop(self) -> None:
        """End the run, and keep its last step as a result."""
        self._runner.stop()

    def use_step(self) -> None:
        """End the run, and keep the step on view as a result."""
        self._runner.use_preview()

    def open(self, project: Project) -> None:
        self._notices.cleared.emit()
        with self._dropping_run():
            self._document.open(project)
            self._tuning.set_task(offered_tasks()[0].name)
            if project.recipe:
                self._tuning.adopt(project.recipe)

    def set_task(self, name: str) -> None:
        if name != self._tuning.task.name:
            self.show(None)
            self._tuning.set_task(name)

    def show(self, result: Result | None) -> None:
        """Bring back a result with its marks and settings, or show the picture alone."""
        with self._dropping_run():
            self._document.show(result)
            if result:
                self._tuning.adopt(result.recipe)

    def keep(self) -> None:
        self.use_step()
        with self._dropping_run():
            self._document.keep()

    def undo(self) -> None:
        """A run in progress is the latest action, so undo cancels it first."""
        had_run = self._runner.is_running or self._runner.preview
        with self._dropping_run():
            if not had_run:
                self._document.undo()

    def redo(self) -> None:
        with self._dropping_run():
            self._document.redo()

    def shut_down(self) -> None:
        with self._dropping_run():
            self._runner.worker.shut_down()

    @contextmanager
    def _dropping_run(self) -> Iterator[None]:
        """Cancel the run for a change of state, and do not let Live take that for an edit."""
        pictures = self._document.pictures
        self._runner.cancel()
        with self._notices.catching():
            yield
        self._live_timer.stop()
        if self._document.pictures is not pictures:
            self._runner.discard_recording()

    def _run_live(self) -> None:
        if self.is_live and missing_input(self._tuning.task, self._document):
            self._runner.cancel()
        elif self.is_live:
            self.run(draft=True)
