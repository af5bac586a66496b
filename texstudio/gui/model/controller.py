"""The one place that decides when a run starts and when it is dropped."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from PySide6.QtCore import QObject, QTimer, Signal

from texstudio.errors import InputError
from texstudio.files.project.contents import Project
from texstudio.gui.model import mask_edits
from texstudio.gui.model.document import Document
from texstudio.gui.model.healer import Healer
from texstudio.gui.model.inputs import missing_input
from texstudio.gui.model.notices import Notices
from texstudio.gui.model.runner import Runner
from texstudio.gui.model.tuning import Tuning, offered_tasks, task_taking
from texstudio.numerics.arrays import Ints, Shape
from texstudio.project.inputs import find_task, task_targets
from texstudio.project.results import Result
from texstudio.records.marks import MASK, SOURCE
from texstudio.tasks.contract import Gives, Takes, Task

_RESULTS_CLEARED = "Healing changes the picture, which clears its results. Undo brings them back."


class Controller(QObject):
    """Every action that makes a run out of date, such as undo or a change of task, comes here."""

    live_changed = Signal()

    def __init__(
        self, document: Document, tuning: Tuning, runner: Runner, healer: Healer, notices: Notices
    ) -> None:
        super().__init__(document)
        self._document, self._tuning, self._runner = document, tuning, runner
        self._healer, self._notices = healer, notices
        self.is_live = False
        # Live waits for the event loop, so edits that come together start one run.
        self._live_timer = QTimer(self, singleShot=True, interval=0)
        self._live_timer.timeout.connect(self._run_live)
        tuning.edited.connect(self._live_timer.start)
        document.painted.connect(self._follow_stroke)

    def check_ready(self) -> bool:
        """Whether the task has its inputs. If not, the user is told what is missing."""
        self.finish_healing()
        if missing := missing_input(self._tuning.task, self._document):
            self._notices.hint(missing)
        return not missing

    def run(self, *, draft: bool = False, paused: bool = False, whole: bool = False) -> None:
        """Over a fill, run on the part that was painted last, unless asked for the ``whole``."""
        self._live_timer.stop()
        if self.check_ready():
            self._notices.cleared.emit()
            draft = draft or self._finds_mask
            self._runner.start(self._tuning.recipe, draft=draft, paused=paused, whole=whole)

    def copy_from(self, offset: Shape | None) -> None:
        """Fill the hole from the place at ``offset``, or with None go back to the method."""
        self._document.set_geometry("copy from", replace(self._document.geometry, offset=offset))
        if offset or self._runner.result:
            self.run(draft=self.is_live)

    def fill_mask(self) -> None:
        self.set_task(task_taking(Takes.HOLE).name)
        self.run()

    def begin_stroke(self) -> None:
        """A stroke edits what is on view, so a step that the user has stopped at is kept."""
        if self._runner.preview and (self._runner.is_paused or not self._runner.is_running):
            self.use_step()

    def begin_healing(self, offset: Shape | None) -> Healer:
        self.begin_stroke()
        if self._runner.is_running:
            raise InputError("A run is in progress. Wait for it, or press Esc to stop it.")
        if self._document.results:
            self._notices.hint(self._keep_for("Heal") or _RESULTS_CLEARED)
        self._healer.begin(self._tuning.recipe, offset)
        return self._healer

    def finish_healing(self) -> None:
        self._healer.finish()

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

    def cancel_healing(self) -> None:
        self._healer.cancel()

    def use_step(self) -> None:
        """End the run, and keep the step on view as a result."""
        self._runner.use_preview()

    def open(self, project: Project) -> None:
        self._notices.cleared.emit()
        self.cancel_healing()
        with self._dropping_run():
            self._document.open(project)
            self._tuning.set_task(offered_tasks()[0].name)
            if project.recipe:
                self._tuning.adopt(project.recipe)

    def set_task(self, name: str) -> None:
        """Go on to another task with the picture as it is seen, and say what that changed."""
        before, task = self._tuning.task, find_task(name)
        if task is before:
            return
        self.begin_stroke()
        news = ["Stopped the run." * self._runner.is_running]
        with self._dropping_run():
            news += [self._keep_for(task.label), self._drop_source(before)]
            if (
                Takes.HOLE in before.takes
                and self._document.has(MASK)
                and MASK not in task_targets(task)
            ):
                news.append("What is still masked has not been filled.")
            self._document.show(None)
            self._tuning.set_task(name)
        if self._finds_mask:
            self.run()
        self._notices.report(" ".join(filter(None, news)), ())

    def show(self, result: Result | None) -> None:
        """Bring back a result with its marks and settings, or show the picture alone."""
        document = self._document
        is_new_mask = all(
            each.marks.tiles != document.packed_marks.tiles for each in document.results
        )
        if result and result in document.results and is_new_mask and document.packed_marks.tiles:
            self._notices.hint("This result has its own mask. Ctrl+Z brings back what you painted.")
        with self._dropping_run():
            self._document.show(result)
            if result:
                self._tuning.adopt(result.recipe)

    def keep(self) -> None:
        self.use_step()
        with self._dropping_run():
            self._document.keep()

    def reframe(self, label: str, rows: Ints, columns: Ints) -> None:
        """Crop or offset the picture as it is seen."""
        self.use_step()
        with self._dropping_run():
            if self._document.shown and self._document.shown.has_pixels:
                self._notices.hint(f"Kept the result before the {label}. Undo takes back both.")
            self._document.reframe(label, rows, columns)

    def undo(self) -> None:
        """A run in progress is the latest action, so undo cancels it first."""
        if self._healer.cancel_last():
            return
        had_run = self._runner.is_running or self._runner.preview
        with self._dropping_run():
            if not had_run:
                self._document.undo()
                self._follow_shown_task()

    def redo(self) -> None:
        with self._dropping_run():
            self._document.redo()
            self._follow_shown_task()

    def shut_down(self) -> None:
        self.cancel_healing()
        with self._dropping_run():
            self._runner.worker.shut_down()
            self._healer.worker.shut_down()

    @property
    def _finds_mask(self) -> bool:
        """Such a task is always live, so that its settings can be judged by eye."""
        return self._tuning.task.gives is Gives.MASK

    def _keep_for(self, purpose: str) -> str:
        """Keep the result on view, if there is one, and return a sentence that says so."""
        if not (self._document.shown and self._document.shown.has_pixels):
            return ""
        self.keep()
        return f"Kept the result, so that {purpose} works on it. Undo takes that back."

    def _drop_source(self, before: Task) -> str:
        """A source is painted for one task, and must not steer the next unnoticed."""
        if Takes.SOURCE in before.takes and self._document.has(SOURCE):
            mask_edits.clear(self._document, SOURCE)
            return f"Cleared the source that was painted for {before.label}."
        return ""

    def _follow_shown_task(self) -> None:
        """Otherwise the next run would pass over the result that is on view."""
        shown = self._document.shown
        if shown and shown.task and shown.task is not self._tuning.task:
            self._tuning.adopt(shown.recipe)

    @contextmanager
    def _dropping_run(self) -> Iterator[None]:
        """Cancel the run for a change of state, and do not let Live take that for an edit."""
        self.finish_healing()
        pictures = self._document.pictures
        self._runner.cancel()
        with self._notices.catching():
            yield
        self._live_timer.stop()
        if self._document.pictures is not pictures:
            self._runner.discard_recording()

    def _follow_stroke(self) -> None:
        shown, marks = self._document.shown, self._document.packed_marks
        is_trim = shown and shown.retouched and vars(shown.marks) == vars(marks)
        if not (self._finds_mask or is_trim):
            self._live_timer.start()

    def _run_live(self) -> None:
        if not (self.is_live or self._finds_mask):
            return
        if missing_input(self._tuning.task, self._document):
            self._runner.cancel()
        else:
            self.run(draft=True)
