"""Compiles and loads the kernels in the background, and tells when a compilation is under way."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from texstudio.gui.model.healer import Healer
from texstudio.gui.model.runs.runner import Runner
from texstudio.gui.model.selecting import Selecting
from texstudio.gui.worker import Worker
from texstudio.jobs.warm_up import warm_up
from texstudio.numerics.runtime.compiled import compilation_watchers


class WarmUp(QObject):
    """Works on a thread of its own, and pauses while the user waits for anything else."""

    changed = Signal()

    def __init__(self, runner: Runner) -> None:
        super().__init__(runner)
        self.worker = Worker(self)
        self.is_compiling = False
        self._runner = runner
        compilation_watchers.append(self._watch)
        self.destroyed.connect(partial(compilation_watchers.remove, self._watch))

    def start(self, healer: Healer, selecting: Selecting) -> None:
        def give_way() -> None:
            request.set_paused(self._runner.is_running or healer.is_busy or selecting.is_busy)

        # Errors are ignored here: the method will report them when the user runs it.
        request = self.worker.stream(warm_up, lambda _: None, lambda _: None)
        for signal in (self._runner.changed, healer.changed, selecting.changed):
            signal.connect(give_way)

    def _watch(self, is_compiling: bool) -> None:
        self.is_compiling = is_compiling
        self.changed.emit()
