"""Tiny runs of every method, which make numba compile or load its kernels ahead of need."""

from collections.abc import Generator
from contextlib import closing, suppress

import numpy as np

from texstudio.errors import InputError
from texstudio.gui.model.tuning import offered_tasks
from texstudio.tasks.contract import Inputs
from texstudio.tasks.run import run

_SIDE = 72
_OPTIONS = {"synthesize": {"width": _SIDE, "height": _SIDE}}


def warm_up() -> Generator[frozenset[tuple[str, str]], None, None]:
    """Yields often the tasks and methods that are ready. The default fill comes first."""
    ready: frozenset[tuple[str, str]] = frozenset()
    picture = np.random.default_rng(0).integers(0, 256, (_SIDE, _SIDE, 3), np.uint8)
    hole, top = np.zeros((2, _SIDE, _SIDE), bool)
    hole[26:46, 26:46] = top[:16] = True
    inputs = Inputs((picture,), hole, exemplars=(top, top[::-1]))
    for task in offered_tasks():
        if task.needs != task.name:
            continue  # It runs another task's kernels.
        for method in task.methods:
            recipe = task.recipe(method, _OPTIONS.get(task.name))
            with suppress(InputError), closing(run(recipe, inputs, threads=1)) as steps:
                for _ in steps:
                    yield ready
            ready |= {(task.name, method)}
    yield ready
