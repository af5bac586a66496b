"""The one way to run any task. The API, the command line and the window all come through here."""

import numbers
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any

from texstudio.errors import InputError
from texstudio.files.recipe import Recipe
from texstudio.methods.contract import Method
from texstudio.methods.model_cache import ModelCache
from texstudio.methods.parameters import Parameter, Settings, Value
from texstudio.methods.registry import METHODS
from texstudio.tasks.checks import as_maps, as_mask
from texstudio.tasks.denoise import DenoiseOptions, denoise
from texstudio.tasks.extend import ExtendOptions, extend
from texstudio.tasks.inpaint import inpaint
from texstudio.tasks.job import Inputs, Job, Steps
from texstudio.tasks.segment import segment
from texstudio.tasks.step import Step
from texstudio.tasks.synthesize import SynthesisOptions, synthesize
from texstudio.tasks.texton import texton
from texstudio.tasks.threads import core_count, reproducibly
from texstudio.tasks.tile import TileOptions, tile


@dataclass(frozen=True)
class Task:
    name: str
    label: str
    """The task in a user's words."""
    needs: str
    """The generator that a method must have."""
    start: Callable[[Job], Steps]
    options: type[Settings] = Settings
    """Parameters of the task itself, whatever the method."""

    @property
    def methods(self) -> dict[str, Method[Any]]:
        """Those that can do it, the default first."""
        return {name: method for name, method in METHODS.items() if getattr(method, self.needs)}

    def method(self, name: str | None = None) -> Method[Any]:
        methods = self.methods
        if name is None:
            return next(iter(methods.values()))
        if not isinstance(name, str) or name not in methods:
            raise InputError(
                f"There is no method {name!r} for {self.name}. Choose from {', '.join(methods)}."
            )
        return methods[name]

    def parameters(self, method: Method[Any]) -> dict[str, Parameter]:
        """The task's own, then the method's."""
        declared = self.options.parameters(self.name) + method.settings.parameters(self.needs)
        return {each.name: each for each in declared}

    def parameter(self, method: Method[Any], name: str) -> Parameter:
        declared = self.parameters(method)
        if name not in declared:
            mend = f"Choose from {', '.join(declared)}." if declared else "It takes none."
            raise InputError(f"{method.name} has no parameter {name!r} for {self.name}. {mend}")
        return declared[name]

    def preset(self, method: Method[Any], name: object) -> dict[str, Value]:
        """Those of a preset's values that affect this task. Case and hyphens do not matter."""
        for title, values in method.presets.items():
            if title.lower() == str(name).lower().replace("-", " ").replace("_", " "):
                declared = self.parameters(method)
                return {key: value for key, value in values.items() if key in declared}
        titles = ", ".join(map(repr, method.presets))
        mend = f"Choose from {titles}." if titles else "It has none."
        raise InputError(f"{method.name} has no preset {name!r}. {mend}")

    def recipe(
        self,
        method: str | None = None,
        parameters: Mapping[str, object] | None = None,
        seed: object = 0,
    ) -> Recipe:
        """A checked recipe. A ``preset`` among the parameters supplies those not given."""
        chosen = self.method(method)
        given = dict(parameters or {})
        if (preset := given.pop("preset", None)) is not None:
            given = self.preset(chosen, preset) | given
        values = {name: self.parameter(chosen, name).check(value) for name, value in given.items()}
        if isinstance(seed, bool) or not isinstance(seed, numbers.Integral) or int(seed) < 0:
            raise InputError(f"seed is {seed!r}, but must be a whole number, 0 or more.")
        return Recipe(self.name, chosen.name, values, int(seed))


TASKS = {
    task.name: task
    for task in (
        Task("inpaint", "Fill", "inpaint", inpaint),
        Task("synthesize", "Synthesize", "synthesize", synthesize, SynthesisOptions),
        Task("tile", "Make tileable", "inpaint", tile, TileOptions),
        Task("extend", "Extend canvas", "inpaint", extend, ExtendOptions),
        Task("texton", "Find repeat", "texton", texton),
        Task("segment", "Segment", "segment", segment),
        Task("denoise", "Denoise", "denoise", denoise, DenoiseOptions),
    )
}


def run(
    recipe: Recipe, inputs: Inputs, *, models: ModelCache | None = None, threads: int | None = None
) -> Steps:
    """Check everything, then return the steps. There is at least one, and the last is the result.

    Steps refer to the arrays of ``inputs``, so leave those unchanged while steps are in use.
    Close the generator to stop.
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
    )
    method = task.method(recipe.method)
    job = Job(inputs, method, recipe.parameters, recipe.seed, models, threads or core_count())
    return _numbered(reproducibly(task.start(job)))


def _numbered(steps: Steps) -> Steps:
    with closing(steps):
        for iteration, step in enumerate(steps, start=1):
            yield replace(step, iteration=iteration)


def finish(steps: Iterator[Step]) -> Step:
    """Run to the end, keeping only the last step."""
    return deque(steps, maxlen=1)[0]
