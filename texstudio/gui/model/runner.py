"""Starts, pauses and stops runs, and holds the timeline of the last."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from texstudio.gui.model.document import Document
from texstudio.gui.model.recording import Recording, record
from texstudio.gui.model.results import Result
from texstudio.gui.worker import Errand, Worker
from texstudio.methods.model_cache import ModelCache
from texstudio.records.recipe import Recipe


class Runner(QObject):
    changed = Signal()
    """Started, paused, ended or scrubbed."""
    stepped = Signal()
    finished = Signal(object)
    """With the result of a run that reached its end."""
    failed = Signal(object)

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.worker = Worker(self)
        self.models = ModelCache()
        self.recording: Recording | None = None
        self.preview: Result | None = None
        """An iteration that is on view, but is not among the results."""
        self._document = document
        self._errand: Errand | None = None
        self._is_draft = False
        self._last_draft: Result | None = None
        self._pictures = document.pictures
        document.opened.connect(self._forget)
        document.changed.connect(self._follow_document)

    @property
    def is_running(self) -> bool:
        return self._errand is not None

    @property
    def is_paused(self) -> bool:
        return self._errand is not None and self._errand.paused

    @property
    def frames(self) -> tuple[Result, ...]:
        """The timeline of the run that is on view."""
        frames = self.recording.frames if self.recording else ()
        return frames if self.is_running or self._document.shown in frames else ()

    @property
    def position(self) -> int:
        """The index of the frame on view."""
        frames, on_view = self.frames, self.preview or self._document.shown
        return frames.index(on_view) if on_view in frames else len(frames) - 1

    def start(self, recipe: Recipe, *, draft: bool = False) -> None:
        """Cancels a stale run. A ``draft`` takes the place of the last one among the results."""
        if self._errand:
            self._errand.cancel()
        document = self._document
        self.recording, self._is_draft = None, draft
        start = partial(record, recipe, document.maps, document.packed_marks, self.models)
        self._errand = self.worker.stream(start, self._step, self._fail, self._finish)
        self.changed.emit()

    def set_paused(self, paused: bool) -> None:
        if self._errand:
            self._errand.set_paused(paused)
            self.changed.emit()

    def stop(self) -> None:
        """Keep the last step. This does not wait for the thread, however long its iteration."""
        if self._errand:
            self._errand.cancel()
            self._conclude()

    def cancel(self) -> None:
        """Stop, and keep nothing."""
        if self._errand:
            self._errand.cancel()
            self.recording = None
        self._errand = self.preview = None
        self.changed.emit()

    def scrub(self, index: int) -> None:
        frame = self.frames[index]
        self.set_paused(True)
        self.preview = None if frame is self._document.shown else frame
        self.changed.emit()

    def use_preview(self) -> None:
        """Make the iteration on view a result, which ends the run."""
        preview = self.preview
        if self._errand:
            self._errand.cancel()
        self._errand = self.preview = None
        if preview in self._document.results:
            self._document.show(preview)
        elif preview:
            self._document.add(preview)
        self.changed.emit()

    def _step(self, recording: Recording) -> None:
        self.recording = recording
        if recording.frames:
            self.preview = recording.latest
        self.stepped.emit()

    def _finish(self) -> None:
        assert self.recording
        result = self.recording.latest
        self._conclude()
        self.finished.emit(result)

    def _conclude(self) -> None:
        self._errand = self.preview = None
        if self.recording and self.recording.frames:
            result = self.recording.latest
            self._document.add(result, instead_of=self._last_draft if self._is_draft else None)
            self._last_draft = result if self._is_draft else None
        self.changed.emit()

    def _fail(self, error: Exception) -> None:
        self.cancel()
        self.failed.emit(error)

    def _follow_document(self) -> None:
        if self._document.pictures is not self._pictures:
            self._forget()
        elif self.preview and not self.frames and not self.is_running:
            self.cancel()

    def _forget(self) -> None:
        self._pictures = self._document.pictures
        self.recording = self._last_draft = None
        self.cancel()
