"""Carries out one run at a time for the controller, and holds the last few timelines."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Signal

from texstudio.gui.model.document import Document
from texstudio.gui.model.notices import Notices
from texstudio.gui.model.runs.recording import Frames, Recording, Recordings, record, worth_keeping
from texstudio.gui.worker import PauseTest, Request, Worker
from texstudio.project.inputs import find_task
from texstudio.project.parts import part_to_fill
from texstudio.project.results import Result
from texstudio.records.model_cache import ModelCache
from texstudio.records.recipe import Recipe


class Runner(QObject):
    changed = Signal()
    """A run has started, paused or ended, or the user has moved along its timeline."""
    stepped = Signal()
    finished = Signal(object)
    """Carries the recipe of a run that reached its end."""

    def __init__(self, document: Document, notices: Notices) -> None:
        super().__init__(document)
        self.worker = Worker(self)
        self.models = ModelCache()
        self.recording: Recording | None = None
        self.recipe: Recipe | None = None
        self._preview: Result | None = None
        self._document, self._notices = document, notices
        self._request: Request | None = None
        self._is_draft = False
        self._goal = 0
        self._timelines: list[Frames] = []
        self._last_draft: Result | None = None

    @property
    def is_running(self) -> bool:
        return self._request is not None

    @property
    def shows_progress(self) -> bool:
        """A quick task's next draft does not, so that the window keeps still under a slider."""
        is_quick = self.recipe and self._last_draft and find_task(self.recipe.task).makes
        return self.is_running and not is_quick

    @property
    def is_paused(self) -> bool:
        return self._request is not None and self._request.paused

    @property
    def is_advancing(self) -> bool:
        """Whether a paused run is working on the one iteration that it was asked for."""
        return self.is_paused and self._iterations < self._goal

    @property
    def _iterations(self) -> int:
        return self.recording.iterations if self.recording else 0

    @property
    def frames(self) -> Frames:
        """The timeline of the run that is on view."""
        if self.is_running:
            return self.recording.frames if self.recording else ()
        return self.timeline_of(self._document.shown)

    def timeline_of(self, result: Result | None) -> Frames:
        timelines = *self._timelines, self.recording.frames if self.recording else ()
        return next((frames for frames in timelines if result in frames), ())

    def keep_timeline(self, frames: Frames) -> None:
        self._timelines = worth_keeping([*self._timelines, frames], self._document.results)

    @property
    def preview(self) -> Result | None:
        """A step that is on view but is not among the document's results."""
        return self._preview if self.is_running or self.frames else None

    @property
    def result(self) -> Result | None:
        return self.preview or self._document.shown

    @property
    def position(self) -> int:
        """The index of the frame on view."""
        frames, result = self.frames, self.result
        return frames.index(result) if result in frames else len(frames) - 1

    def recorder(self, recipe: Recipe, *, whole: bool = False) -> Callable[[], Recordings]:
        """A function that runs ``recipe`` on the document as it is now, from any thread."""
        document, marks = self._document, self._document.packed_marks
        part = (
            None
            if whole
            else part_to_fill(find_task(recipe.task), document.shown, document.packed_marks)
        )
        return partial(
            record,
            recipe,
            document.pictures,
            marks,
            self.models,
            part,
            document.detection,
            document.names,
        )

    def start(self, recipe: Recipe, *, draft: bool, paused: bool, whole: bool) -> None:
        """Cancel any run in progress and start anew. A draft replaces the last draft's result."""
        if self._request:
            self._request.cancel()
        self.keep_timeline(self.recording.frames if self.recording else ())
        self.recording, self.recipe, self._is_draft = None, recipe, draft
        start = self.recorder(recipe, whole=whole)
        pause_at = self._next_iteration() if paused else None
        self._request = self.worker.stream(start, self._step, self._fail, self._finish, pause_at)
        self.changed.emit()

    def set_paused(self, paused: bool) -> None:
        if self._request:
            self._goal = 0
            self._request.set_paused(paused)
            self.changed.emit()

    def advance(self) -> None:
        """Compute one more iteration, then pause."""
        if self._request:
            self._request.pause_at(self._next_iteration())
            self.changed.emit()

    def stop(self) -> None:
        """Keep the last step. This returns at once, without waiting for the thread."""
        if self._request:
            self._request.cancel()
            self._conclude()

    def cancel(self) -> None:
        """Stop, and keep nothing."""
        if not (self._request or self._preview):
            return
        if self._request:
            self._request.cancel()
            self.recording = None
        self._request = self._preview = None
        self.changed.emit()

    def discard_recording(self) -> None:
        self.recording = self._last_draft = None
        self._timelines = []

    def scrub(self, index: int) -> None:
        frame = self.frames[index]
        self.set_paused(True)
        self._preview = None if frame is self._document.shown else frame
        self.changed.emit()

    def use_preview(self) -> None:
        """Make the iteration on view a result, which ends the run."""
        if not (self._request or self._preview):
            return
        preview = self.preview
        if self._request:
            self._request.cancel()
        self._request = self._preview = None
        if preview in self._document.results:
            self._document.show(preview)
        elif preview:
            self._document.add(preview)
        self.changed.emit()

    def _next_iteration(self) -> PauseTest:
        self._goal = goal = self._iterations + 1
        return lambda recording: recording.iterations >= goal

    def _step(self, recording: Recording) -> None:
        """The worker may be a little ahead when the user pauses, but the view stays as it was."""
        follows = self.is_advancing or not (self.is_paused and self._iterations)
        self.recording = recording
        if recording.frames and follows:
            self._preview = recording.frames[-1]
        (self.changed if self.is_paused else self.stepped).emit()

    def _finish(self) -> None:
        self._conclude()
        self.finished.emit(self.recipe)

    def _conclude(self) -> None:
        self._request = self._preview = None
        if self.recording and self.recording.frames:
            result = self.recording.frames[-1]
            self._document.add(result, instead_of=self._last_draft if self._is_draft else None)
            self._last_draft = result if self._is_draft else None
        self.changed.emit()

    def _fail(self, error: Exception) -> None:
        self.cancel()
        self._notices.fail(error)
