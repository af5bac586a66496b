"""Lists the recipes of a sweep, and names a recipe by how it differs from its nearest preset."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product
from math import prod
from typing import NamedTuple

import numpy as np

from texstudio.errors import InputError
from texstudio.methods.contract import AS_PUBLISHED
from texstudio.methods.parameters import as_typed
from texstudio.records.recipe import Recipe, Value
from texstudio.tasks.registry import TASKS

SEED, METHOD, PRESET = "seed", "method", "preset"
"""A sweep can vary these as well as any parameter."""
DEFAULT = "Default"
MOST_CELLS = 64
_MOST_IN_A_ROW = 5
_SUGGESTIONS = 6
_ROUND_NUMBERS = np.outer(10.0 ** np.arange(-12, 5), [1, 2, 3, 5]).ravel()


class Axis(NamedTuple):
    """A setting and its values, as they were typed."""

    name: str
    values: tuple[str, ...]

    @classmethod
    def parse(cls, name: str, text: str) -> "Axis":
        values = (each.strip() for each in re.split(",|;" if name == PRESET else r"[,;\s]", text))
        return cls(name, tuple(dict.fromkeys(filter(None, values))))


class Cell(NamedTuple):
    title: str
    recipe: Recipe


def suggest(recipe: Recipe, name: str, preset: str = "") -> Axis:
    """Suggest values to try. Methods are those that have ``preset``, if one is named."""
    task = TASKS[recipe.task]
    method = task.method(recipe.method)
    values: Sequence[Value]
    if name == SEED:
        values = range(recipe.seed, recipe.seed + _SUGGESTIONS)
    elif name == METHOD:
        papers_only = _is_named(preset, AS_PUBLISHED)
        values = [
            n for n, m in task.methods.items() if AS_PUBLISHED in m.presets or not papers_only
        ]
    elif name == PRESET:
        values = [DEFAULT, *method.presets]
    elif isinstance((parameter := task.parameter(method, name)).default, bool | str):
        values = parameter.choices or (False, True)
    else:
        present = float(recipe.parameters.get(name, parameter.default))
        low, high = parameter.limits
        numbers = _ROUND_NUMBERS if parameter.logarithmic else np.linspace(low, high, _SUGGESTIONS)
        numbers = np.rint(numbers) if isinstance(parameter.default, int) else numbers
        numbers = np.unique([float(f"{each:.3g}") for each in numbers if low <= each <= high])
        centre = np.searchsorted(numbers, present) if present else len(numbers) - _SUGGESTIONS
        first = max(min(centre - _SUGGESTIONS // 2, len(numbers) - _SUGGESTIONS), 0)
        values = [f"{each:g}" for each in sorted({present, *numbers[first:][:_SUGGESTIONS]})]
    return Axis(name, tuple(map(as_typed, values)))


def sweep(recipe: Recipe, axes: Sequence[Axis], fixed: Mapping[str, str] = {}) -> list[list[Cell]]:
    """Return the rows of a sheet. Of two axes, the first runs across and the second down."""
    if not 1 <= len({axis.name for axis in axes}) == len(axes) <= 2:
        raise InputError("A sweep varies one setting, or two different ones.")
    for axis in axes:
        if not axis.values:
            raise InputError(f"There are no values for {axis.name}. List some, as in 1, 3, 5.")
    if (count := prod(len(axis.values) for axis in axes)) > MOST_CELLS:
        raise InputError(f"That makes {count} results, and a sheet holds {MOST_CELLS}. List fewer.")
    cells = []
    for values in product(*(axis.values for axis in reversed(axes))):
        chosen = {axis.name: value for axis, value in zip(axes, values[::-1], strict=True)}
        each = varied(recipe, {**fixed, **chosen})
        cells.append(Cell(_title(each, list(chosen), {**fixed, **chosen}.get(PRESET)), each))
    across = len(axes[0].values) if len(axes) > 1 else -(-count // -(-count // _MOST_IN_A_ROW))
    return [cells[first : first + across] for first in range(0, count, across)]


def varied(recipe: Recipe, typed: Mapping[str, str]) -> Recipe:
    """Apply typed settings. A method or a preset replaces all of the method's parameters."""
    task, values = TASKS[recipe.task], dict(typed)
    method = task.method(values.pop(METHOD, recipe.method).lower())
    seed, preset = values.pop(SEED, str(recipe.seed)), values.pop(PRESET, DEFAULT)
    parameters = dict(recipe.parameters)
    if METHOD in typed or PRESET in typed:
        options = {each.name for each in task.options.parameters(task.name)}
        parameters = {name: value for name, value in parameters.items() if name in options}
        parameters |= {} if _is_named(preset, DEFAULT) else task.preset(method, preset)
    parameters |= {name: task.parameter(method, name).parse(text) for name, text in values.items()}
    return task.recipe(method.name, parameters, int(seed) if seed.isdecimal() else seed)


def nearest_preset(recipe: Recipe) -> tuple[str, list[str]]:
    """Return the preset that a recipe differs least from, and each difference in words."""
    task, presets = TASKS.get(recipe.task), {DEFAULT: replace(recipe, parameters={})}
    if task and (method := task.methods.get(recipe.method)):
        presets |= {n: replace(recipe, parameters=task.preset(method, n)) for n in method.presets}
    differences = {name: values_in_dispute(recipe, [each]) for name, each in presets.items()}
    return min(differences.items(), key=lambda each: len(each[1]))


def values_in_dispute(recipe: Recipe, others: Sequence[Recipe]) -> list[str]:
    """Give in words the settings of ``recipe`` that others of its method set differently."""
    own = _values(recipe)
    rivals = [_values(each) for each in others if each.method == recipe.method]
    return [_setting(n, v) for n, v in own.items() if any(each.get(n) != v for each in rivals)]


def _values(recipe: Recipe) -> dict[str, Value]:
    task = TASKS.get(recipe.task)
    declared = (
        task.parameters(task.method(recipe.method))
        if task and recipe.method in task.methods
        else {}
    )
    return {n: each.default for n, each in declared.items()} | {
        **recipe.parameters,
        SEED: recipe.seed,
    }


def _title(recipe: Recipe, names: list[str], preset: str | None) -> str:
    method = TASKS[recipe.task].method(recipe.method)
    titles = (each for each in method.presets if _is_named(preset or "", each))
    words = {SEED: f"seed {recipe.seed}", METHOD: method.label, PRESET: next(titles, DEFAULT)}
    if METHOD in names and PRESET not in names:
        names.insert(names.index(METHOD) + 1, PRESET)
    return ", ".join(words.get(name) or _setting(name, recipe.parameters[name]) for name in names)


def _setting(name: str, value: Value) -> str:
    text = ("off", "on")[value] if isinstance(value, bool) else value
    return f"{name.replace('_', ' ')} {text if isinstance(text, str) else format(text, 'g')}"


def _is_named(typed: str, title: str) -> bool:
    return re.sub("[-_]", " ", typed).lower() == title.lower()
