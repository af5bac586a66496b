"""Runs every method on a tiny picture, so that numba compiles it before the user needs it."""

from collections.abc import Generator
from contextlib import closing, suppress

import numpy as np
from PySide6.QtCore import QObject

from texstudio.errors import InputError
from texstudio.gui.model.runner import Runner
from texstudio.gui.model.tuning import offered_tasks
from texstudio.gui.worker import Worker
from texstudio.records.inputs import Inputs
from texstudio.records.recipe import Recipe
from texstudio.tasks.registry import TASKS
from texstudio.tasks.run import run

_SIDE = 72
Ready = frozenset[tuple[str, str]]
"""The generator and method of each kind of run that has been compiled."""


class WarmUp(QObject):
    """Works on a thread of its own, and pauses while the user has a run going."""

    def __init__(self, runner: Runner) -> None:
        super().__init__(runner)
        self.worker = Worker(self)
        self._runner = runner
        self._ready: set[tuple[str, str]] = set()
        runner.finished.connect(lambda recipe: self._ready.add(_kind_of(recipe)))

    def start(self) -> None:
        # Errors are ignored here: the method will report them when the user runs it.
        request = self.worker.stream(warm_up, self._ready.update, lambda _: None)
        self._runner.changed.connect(lambda: request.set_paused(self._runner.is_running))

    def has_compiled(self, recipe: Recipe) -> bool:
        return _kind_of(recipe) in self._ready


def _kind_of(recipe: Recipe) -> tuple[str, str]:
    return TASKS[recipe.task].needs, recipe.method


def warm_up() -> Generator[Ready, None, None]:
    """Yield what is ready after every step. The default fill comes first."""
    ready: Ready = frozenset()
    picture = np.random.default_rng(0).integers(0, 256, (_SIDE, _SIDE, 3), np.uint8)
    hole, top = np.zeros((2, _SIDE, _SIDE), bool)
    hole[26:46, 26:46] = top[:16] = True
    inputs = Inputs((picture,), hole, exemplars=(top, top[::-1]))
    for task in offered_tasks():
        for name, method in task.methods.items():
            if (task.needs, name) in ready:
                continue
            sizes = task.parameters(method).keys() & {"width", "height"}
            recipe = task.recipe(name, dict.fromkeys(sizes, _SIDE))
            with suppress(InputError), closing(run(recipe, inputs, threads=1)) as steps:
                for _ in steps:
                    yield ready
            ready |= {(task.needs, name)}
    with closing(run(TASKS["inpaint"].recipe(), slanted_floor(), threads=1)) as steps:
        for _ in steps:
            yield ready


def slanted_floor() -> Inputs:
    """A chequerboard in perspective, which reaches the kernels that find and fill planes."""
    rows, columns = np.mgrid[150:300, -75:75]
    squares = np.sin(9000 / rows) * np.sin(50 * columns / rows)
    return Inputs((squares,), np.hypot(rows - 225, columns) < 20)
