"""Runs a task that looks into the method, beside the user's own run: its model or uncertainty."""

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from texstudio.gui.model.notices import explain
from texstudio.gui.model.tuning import Tuning
from texstudio.gui.model.view import View
from texstudio.gui.worker import Request, Worker
from texstudio.project.inputs import inputs_for
from texstudio.project.stack import Revision
from texstudio.records.findings import Choice
from texstudio.records.inputs import Inputs
from texstudio.records.marks import PackedMarks
from texstudio.records.model_cache import ModelCache
from texstudio.records.picture import Picture
from texstudio.records.recipe import Recipe
from texstudio.records.step import Step, Steps
from texstudio.tasks.contract import Gives
from texstudio.tasks.registry import TASKS
from texstudio.tasks.run import run


class _Subject(NamedTuple):
    """All that an inspection depends on. The marks are read as ``marked_for`` reads them."""

    recipe: Recipe
    marked_for: str
    marks: PackedMarks
    revision: Revision
    map_index: int


class Inspection(QObject):
    """It has a worker of its own, so that it also works while a run is paused."""

    changed = Signal()

    def __init__(self, gives: Gives, view: View, tuning: Tuning) -> None:
        super().__init__(view)
        self.task = next(task for task in TASKS.values() if task.is_view and task.gives is gives)
        self.worker = Worker(self)
        self.step: Step | None = None
        self.error = ""
        self.is_done = False
        self._view, self._tuning = view, tuning
        self._request: Request | None = None
        self._subject: _Subject | None = None

    @property
    def in_use(self) -> Recipe | Choice:
        """The method and parameters being tuned, or those that were chosen for the result."""
        result, recipe = self._view.result, self._tuning.recipe
        is_current = result and result.recipe.method == recipe.method
        return found if is_current and isinstance(found := self._view.finding, Choice) else recipe

    def inspect(self, method: str) -> None:
        """Start on the map on view, unless nothing has changed since the last start."""
        view, in_use = self._view, self.in_use
        declared = self.task.parameters(self.task.method(method))
        values = in_use.parameters if in_use.method == method else {}
        taken = {name: value for name, value in values.items() if name in declared}
        recipe = Recipe(self.task.name, method, taken, self._tuning.seed)
        document, index, task = view.document, view.options.map_index, self._tuning.task
        subject = _Subject(recipe, task.name, document.packed_marks, document.revision, index)
        if subject != self._subject:
            self.cancel()
            self._subject = subject
            start = partial(_steps, subject, document.pictures[index], view.runner.models)
            self._request = self.worker.stream(start, self._take, self._fail, self._finish)
            self.changed.emit()

    def cancel(self) -> None:
        if self._request:
            self._request.cancel()
        self._request = self._subject = self.step = None
        self.error, self.is_done = "", False

    def _take(self, step: Step) -> None:
        self.step = step
        self.changed.emit()

    def _finish(self) -> None:
        self.is_done = True
        self.changed.emit()

    def _fail(self, error: Exception) -> None:
        self.step, self.error = None, explain(error)
        self.changed.emit()


def _steps(subject: _Subject, picture: Picture, models: ModelCache) -> Steps:
    recipe = subject.recipe
    given = inputs_for(subject.marked_for, (picture,), subject.marks)
    frames = given.frames if TASKS[recipe.task].method(recipe.method).learns_from_frames else ()
    inputs = Inputs(given.maps, given.mask, given.source, frames=frames, metadata=given.metadata)
    return run(recipe, inputs, models=models)
