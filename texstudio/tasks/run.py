"""The one way to run any task. The API, the command line and the window all come through here."""

from collections import deque
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace

from texstudio.errors import InputError
from texstudio.fill.run import Run
from texstudio.numerics.runtime.threads import core_count, reproducibly
from texstudio.records.checks import as_guides, as_maps, as_mask, as_offset, as_plane, as_switch
from texstudio.records.inputs import Inputs
from texstudio.records.model_cache import ModelCache
from texstudio.records.recipe import Recipe
from texstudio.records.step import Step, Steps
from texstudio.tasks.registry import TASKS


def run(
    recipe: Recipe,
    inputs: Inputs,
    *,
    models: ModelCache | None = None,
    threads: int | None = None,
    previews: bool = True,
) -> Steps:
    """Check the inputs, then return the steps. There is at least one, and the last is the result.

    Steps refer to the arrays of ``inputs``, so leave those unchanged while steps are in use.
    Close the generator to stop. Without ``previews``, only the last step need have pixels.
    """
    if recipe.task not in TASKS:
        raise InputError(f"There is no task {recipe.task!r}. Choose from {', '.join(TASKS)}.")
    task = TASKS[recipe.task]
    recipe = task.recipe(recipe.method, recipe.parameters, recipe.seed)
    maps = as_maps(inputs.maps)
    inputs = replace(
        inputs,
        maps=maps,
        mask=None if inputs.mask is None else as_mask(inputs.mask, maps[0], "The mask"),
        source=None if inputs.source is None else as_mask(inputs.source, maps[0], "The source"),
        plane=as_plane(inputs.plane),
        guides=as_guides(inputs.guides),
        offset=as_offset(inputs.offset),
        wrap=as_switch(inputs.wrap, "wrap"),
    )
    method = task.method(recipe.method)
    checked = Run(
        inputs,
        method,
        recipe.parameters,
        recipe.seed,
        models,
        threads or core_count(),
        previews=previews,
    )
    return _numbered(reproducibly(task.start(checked)))


def _numbered(steps: Steps) -> Steps:
    with closing(steps):
        for iteration, step in enumerate(steps, start=1):
            yield replace(step, iteration=iteration)


def finish(steps: Iterator[Step]) -> Step:
    """Run to the end, keeping only the last step."""
    return deque(steps, maxlen=1)[0]
