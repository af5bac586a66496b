"""The one place that decides when a run starts and when it is dropped."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from PySide6.QtCore import QObject, QTimer, Signal

from texstudio.errors import InputError
from texstudio.files.project.contents import Contents
from texstudio.gui.model import mask_edits
from texstudio.gui.model.document import Document
from texstudio.gui.model.healer import Healer
from texstudio.gui.model.inputs import missing_input
from texstudio.gui.model.notices import Notices
from texstudio.gui.model.runs.runner import Runner
from texstudio.gui.model.selecting import Selecting
from texstudio.gui.model.tuning import Tuning, offered_tasks, task_taking
from texstudio.numerics.arrays import Ints, Shape
from texstudio.project.inputs import find_task, task_targets
from texstudio.project.results import Result
from texstudio.records.marks import AVOID, MASK, SOURCE
from texstudio.records.retouch import Retouch
from texstudio.tasks.contract import Gives, Takes, Task

_RESULTS_CLEARED = "This changes the picture, which clears its results. Undo brings them back."


class Controller(QObject):
    """Every action that makes a run out of date, such as undo or a change of task, comes here."""

    live_changed = Signal()

    def __init__(
        self, document: Document, tuning: Tuning, runner: Runner, healer: Healer, notices: Notices
    ) -> None:
        super().__init__(document)
        self._document, self._tuning, self._runner = document, tuning, runner
        self._healer, self._notices = healer, notices
        self.selecting = Selecting(document, healer, notices)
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
        if not self.check_ready():
            return
        self._notices.cleared.emit()
        if retouch := self._document.being_edited:
            marks = self._document.packed_marks
            geometry = replace(marks.geometry, wrap=retouch.marks.geometry.wrap)
            erased = retouch.erased if retouch.move else None
            marks = replace(marks, geometry=geometry)
            self._healer.add(replace(retouch, marks=marks, erased=erased, visible=True))
        else:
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

    def new_retouch(self, name: str, offset: Shape | None = None, feather: float = 0) -> Retouch:
        """Clear the way for a stroke that is kept at once, and return its retouch, still empty."""
        self.begin_stroke()
        if self._runner.is_running:
            raise InputError("A run is in progress. Wait for it, or press Esc to stop it.")
        if self._document.being_edited:
            raise InputError("A retouch's mask is being edited. Press Enter or Esc first.")
        if self._document.results:
            self._notices.hint(self._keep_for(name) or _RESULTS_CLEARED)
        marks = self._document.packed_marks
        # The source and the plane apply to every stroke, but guides were drawn for the mask.
        geometry = replace(marks.geometry, guides=(), offset=offset)
        marks = replace(marks, geometry=geometry)
        return Retouch(name, marks, self._tuning.recipe, feather=feather)

    def begin_healing(self, name: str, offset: Shape | None = None, feather: float = 0) -> Healer:
        self._healer.begin(self.new_retouch(name, offset, feather))
        return self._healer

    def finish_healing(self) -> None:
        self.selecting.finish()
        self._healer.finish()

    def run_with_new_seed(self) -> None:
        """Try the selected retouch again, such as the last heal, or else the mask."""
        self.finish_healing()
        self._tuning.draw_seed()
        document, retouch = self._document, self._document.selected
        if not retouch or self._runner.result or document.being_edited:
            self.run()
        elif retouch.recipe and not retouch.marks.geometry.offset:
            recipe = replace(retouch.recipe, seed=self._tuning.seed)
            with self.editing_retouches():
                self._healer.add(replace(retouch, recipe=recipe, visible=True))
        else:
            self._notices.hint("This retouch is a copy, which is the same with any seed.")

    def edit_mask(self, retouch: Retouch | None) -> None:
        """Put a retouch's mask on the canvas, until it is run. With None, give that up."""
        if retouch:
            self.set_task(task_taking(Takes.HOLE).name)
        with self.editing_retouches():
            self._document.edit_mask(retouch and self._document.find(retouch.key))

    @contextmanager
    def editing_retouches(self) -> Iterator[None]:
        """A run in progress reads the picture that is about to change, so it ends here."""
        self.use_step()
        with self._dropping_run():
            self._document.end()
            yield

    def set_live(self, live: bool) -> None:
        self.is_live = live
        self.live_changed.emit()
        if not self._runner.result:
            self._live_timer.start()

    def stop(self) -> None:
        """End the run, and keep its last step as a result."""
        self._runner.stop()

    def cancel_healing(self) -> None:
        self.selecting.cancel()
        self._healer.cancel()

    def use_step(self) -> None:
        """End the run, and keep the step on view as a result."""
        self._runner.use_preview()

    def open(self, project: Contents) -> None:
        self._notices.cleared.emit()
        self.cancel_healing()
        with self._dropping_run():
            self._document.open(project)
            self._tuning.set_task(offered_tasks()[0].name)
            if project.recipe:
                self._tuning.adopt(project.recipe)

    def turn_to(self, frame: Contents) -> None:
        """Go on to another frame of the sequence, with the same task and settings."""
        with self._dropping_run():
            self._document.open(frame, is_next_frame=True)

    def set_task(self, name: str) -> None:
        """Go on to another task with the picture as it is seen, and say what that changed."""
        before, task = self._tuning.task, find_task(name)
        if task is before:
            return
        self._leave_mask_edit()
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
        self._leave_mask_edit()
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
        self._notices.report("", self._keep())

    def reframe(self, label: str, rows: Ints, columns: Ints) -> None:
        """Crop or offset the picture as it is seen."""
        self._leave_mask_edit()
        self.use_step()
        with self._dropping_run():
            shown, before = self._document.shown, self._document.retouches
            done = f"Kept the result before the {label}. Undo takes back both."
            self._document.reframe(label, rows, columns)
            fate = f"merged into the result, or outside the {label}" if shown else "cropped away"
            self._notices.report(
                done if shown and shown.has_pixels else "", self._lost(before, fate)
            )

    def undo(self) -> None:
        """A run in progress is the latest action, so undo cancels it first."""
        if self.selecting.cancel_last() or self._healer.cancel_last():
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
            self.selecting.shut_down()

    @property
    def _finds_mask(self) -> bool:
        """Such a task is always live, so that its settings can be judged by eye."""
        return self._tuning.task.gives is Gives.MASK or self._tuning.task.is_live

    def _keep_for(self, purpose: str) -> str:
        """Keep the result on view, if there is one, and return a sentence that says so."""
        if not (self._document.shown and self._document.shown.has_pixels):
            return ""
        kept = f"Kept the result, so that {purpose} works on it. Undo takes that back."
        return " ".join([kept, *self._keep()])

    def _keep(self) -> list[str]:
        """Keep the result on view, and return a warning if that cost any retouches."""
        self.use_step()
        with self._dropping_run():
            before = self._document.retouches
            self._document.keep()
        return self._lost(before, "merged into the new picture")

    def _lost(self, before: Sequence[Retouch], fate: str) -> list[str]:
        count = len({each.key for each in before} - {each.key for each in self._document.retouches})
        subject = "One retouch was" if count == 1 else f"{count} retouches were"
        return [f"{subject} {fate}. Undo restores the list."] if count else []

    def _leave_mask_edit(self) -> None:
        if self._document.being_edited:
            self.edit_mask(None)

    def _drop_source(self, before: Task) -> str:
        """A source is painted for one task, and must not steer the next unnoticed."""
        if Takes.SOURCE in before.takes and self._document.has(SOURCE | AVOID):
            mask_edits.clear(self._document, SOURCE | AVOID)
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
        if not (self.is_live or self._finds_mask) or self._document.being_edited:
            return
        if missing_input(self._tuning.task, self._document):
            self._runner.cancel()
        else:
            self.run(draft=True)
