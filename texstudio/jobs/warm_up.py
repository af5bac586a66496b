"""Runs small pictures through every method, so that numba compiles each before a user waits."""

from collections.abc import Generator, Iterator
from contextlib import closing, suppress

import numpy as np

from texstudio.errors import InputError
from texstudio.records.inputs import Inputs
from texstudio.records.recipe import Recipe
from texstudio.tasks.contract import Gives
from texstudio.tasks.registry import TASKS
from texstudio.tasks.run import run

_SIDE = 72


def warm_up(*, everything: bool = True) -> Generator[Recipe, None, None]:
    """Yield the recipe at work after each step. All that the default fill needs comes first."""
    for recipe, inputs in (*default_fills(), *(_other_runs() if everything else ())):
        with suppress(InputError), closing(run(recipe, inputs, threads=1)) as steps:
            for _ in steps:
                yield recipe


def default_fills() -> Iterator[tuple[Recipe, Inputs]]:
    """Yield a hole for each way that the default fill can go, the commonest first."""
    rows, columns = np.mgrid[-80:80, -80:80]
    distances = np.hypot(rows, columns)
    noise = np.random.default_rng(0).integers(0, 64, (len(rows), 512, 3), np.uint8)
    grain, pattern = noise[:, : len(rows)], np.tile(noise[:16, :16], (10, 10, 1))
    edge = grain + np.uint8(160) * (np.hypot(rows - 90, columns) < 90)[..., None]
    scratch = np.broadcast_to(abs(rows[:, :1]) < 2, noise.shape[:2])
    recipe = TASKS["inpaint"].recipe()
    holes = distances < 20, scratch, distances < 20
    for picture, hole in zip((edge, noise, pattern), holes, strict=True):
        yield recipe, Inputs((picture,), hole)
    yield recipe, slanted_floor()


def _other_runs() -> Iterator[tuple[Recipe, Inputs]]:
    picture = np.random.default_rng(0).integers(0, 256, (_SIDE, _SIDE, 3), np.uint8)
    hole, top = np.zeros((2, _SIDE, _SIDE), bool)
    hole[26:46, 26:46] = top[:16] = True
    inputs = Inputs((picture,), hole, exemplars=(top, top[::-1]))
    seen = set()
    for task in TASKS.values():
        # Networks find masks. They compile nothing, and one of them would be downloaded.
        for name, method in task.methods.items() if task.gives is not Gives.MASK else ():
            if not task.is_view and (task.needs, name) not in seen:
                seen.add((task.needs, name))
                sizes = task.parameters(method).keys() & {"width", "height"}
                yield task.recipe(name, dict.fromkeys(sizes, _SIDE)), inputs


def slanted_floor() -> Inputs:
    """A chequerboard in perspective, which reaches the kernels that find and fill planes."""
    rows, columns = np.mgrid[150:330, -90:90]
    squares = np.sin(9000 / rows) * np.sin(50 * columns / rows)
    return Inputs((squares,), np.hypot(rows - 240, columns) < 38)
