"""The task, method, parameters and seed that the next run will use."""

import random
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QObject, Signal

from texstudio.methods.contract import Method
from texstudio.methods.parameters import Parameter
from texstudio.project.inputs import find_task
from texstudio.records.recipe import Recipe, Value
from texstudio.tasks.contract import Takes, Task
from texstudio.tasks.registry import TASKS

LARGEST_SEED = 2**31 - 1
_FRESH_SEEDS = 100_000


def offered_tasks() -> list[Task]:
    return [task for task in TASKS.values() if task.methods and not task.is_view]


def task_taking(kind: Takes) -> Task:
    return next(task for task in offered_tasks() if kind in task.takes)


def describe(value: Value) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    return f"{value:.3g}" if isinstance(value, float) else str(value)


class Tuning(QObject):
    """Remembers each task's method and each method's parameters while others are tried."""

    changed = Signal()
    edited = Signal()
    """The user has edited a setting. Restoring earlier settings does not emit this."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.task = offered_tasks()[0]
        self.seed = 0
        self._methods: dict[str, str] = {}
        self._values: dict[tuple[str, ...], dict[str, Value]] = defaultdict(dict)

    @property
    def method(self) -> Method[Any]:
        return self.task.method(self._methods.get(self.task.name))

    @property
    def parameters(self) -> dict[str, Parameter]:
        return self.task.parameters(self.method)

    @property
    def options(self) -> set[str]:
        """The names of the task's own parameters, which are kept apart from its methods'."""
        declared = self.task.options.parameters(self.task.name)
        return {each.name for each in declared if self.task.needs}

    @property
    def recipe(self) -> Recipe:
        """The current recipe, with only the parameters that differ from their defaults."""
        values = {name: self.value(name) for name in self.parameters}
        changed = {n: v for n, v in values.items() if v != self.parameters[n].default}
        return Recipe(self.task.name, self.method.name, changed, self.seed)

    @property
    def method_values(self) -> dict[str, Value]:
        options = self.options
        return {
            name: value for name, value in self.recipe.parameters.items() if name not in options
        }

    def value(self, name: str) -> Value:
        return self._storage_for(name).get(name, self.parameters[name].default)

    def set_task(self, name: str) -> None:
        self.task = TASKS[name]
        self.changed.emit()

    def set_method(self, name: str, values: Mapping[str, Value] | None = None) -> None:
        """Choose a method, and replace its parameters if ``values`` is given and valid."""
        checked = self.task.recipe(name, values)
        self._methods[self.task.name] = name
        if values is not None:
            self._values[self.task.name, name] = {}
            self._store(checked.parameters)
        self._announce_edit()

    def set_value(self, name: str, value: Value) -> None:
        self._store({name: self.parameters[name].check(value)})
        self._announce_edit()

    def set_options(self, numbers: Mapping[str, int]) -> None:
        """Replace the task's options with these numbers, each held within its limits."""
        limits = {name: self.parameters[name].limits for name in numbers}
        self._values[self.task.name,] = {
            name: int(min(max(numbers[name], low), high)) for name, (low, high) in limits.items()
        }
        self._announce_edit()

    def set_seed(self, seed: int) -> None:
        self.seed = seed
        self._announce_edit()

    def draw_seed(self) -> None:
        """Choose a different random seed of at most five digits."""
        self.seed = (self.seed + random.randrange(1, _FRESH_SEEDS)) % _FRESH_SEEDS
        self.changed.emit()

    def reset(self) -> None:
        self._values[self.task.name,] = {}
        self.set_method(self.method.name, {})

    def adopt(self, recipe: Recipe) -> None:
        """Load a recipe. If this version cannot run it, raise and change nothing."""
        task = find_task(recipe.task)
        checked = task.recipe(recipe.method, recipe.parameters, recipe.seed)
        self.task, self.seed = task, checked.seed
        self._methods[task.name] = checked.method
        self._values[task.name,], self._values[task.name, checked.method] = {}, {}
        self._store(checked.parameters)
        self.changed.emit()

    def _store(self, values: Mapping[str, Value]) -> None:
        for name, value in values.items():
            self._storage_for(name)[name] = value

    def _storage_for(self, name: str) -> dict[str, Value]:
        if name in self.options:
            return self._values[self.task.name,]
        return self._values[self.task.name, self.method.name]

    def _announce_edit(self) -> None:
        self.changed.emit()
        self.edited.emit()
