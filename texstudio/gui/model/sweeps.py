"""Maps parameters to slider positions, and lists the recipes of a contact sheet."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from texstudio.gui.model.tuning import Tuning, describe
from texstudio.methods.parameters import Parameter
from texstudio.project.results import method_label
from texstudio.records.recipe import Recipe, Value
from texstudio.tasks.contract import Takes

CELLS = 8


def value_at(parameter: Parameter, place: float) -> Value:
    """The value at a slider position from 0 to 1, rounded to three digits."""
    low, high = parameter.limits
    if place in (0, 1):
        return parameter.check(high if place else low)
    if parameter.logarithmic:
        unit = _unit(parameter)
        value = low + unit * math.expm1(place * math.log1p((high - low) / unit))
    else:
        value = low + place * (high - low)
    rounded = round(value) if isinstance(parameter.default, int) else float(f"{value:.3g}")
    return parameter.check(min(max(round(rounded, 15), low), high))


def place_of(parameter: Parameter, value: float) -> float:
    low, high = parameter.limits
    if not parameter.logarithmic:
        return (value - low) / (high - low)
    unit = _unit(parameter)
    return math.log1p((value - low) / unit) / math.log1p((high - low) / unit)


def _unit(parameter: Parameter) -> float:
    """Where a logarithmic scale that starts at zero turns linear."""
    if parameter.limits[0] > 0:
        return parameter.limits[0]
    return 1 if isinstance(parameter.default, int) else float(parameter.default) / 10 or 0.01


class Cell(NamedTuple):
    title: str
    recipe: Recipe


def sweeps(tuning: Tuning) -> dict[str, Callable[[], list[Cell]]]:
    """Each sheet that can be made from the present settings, by its title."""
    recipe = tuning.recipe
    offered: dict[str, Callable[[], list[Cell]]] = {}
    if Takes.SEED in tuning.task.takes:
        offered["Several seeds"] = partial(_seeds, recipe)
    if len(tuning.task.methods) > 1:
        offered["Every method"] = partial(_methods, tuning)
    for parameter in tuning.parameters.values():
        if parameter.name not in tuning.options or parameter.name in tuning.task.sweepable:
            offered[parameter.label] = partial(_values, recipe, parameter)
    return offered


def _seeds(recipe: Recipe) -> list[Cell]:
    seeds = range(recipe.seed, recipe.seed + CELLS)
    return [Cell(f"Seed {seed}", replace(recipe, seed=seed)) for seed in seeds]


def _methods(tuning: Tuning) -> list[Cell]:
    recipe = tuning.recipe
    shared = {name: value for name, value in recipe.parameters.items() if name in tuning.options}
    recipes = {
        name: replace(recipe, method=name, parameters=shared) for name in tuning.task.methods
    }
    recipes[recipe.method] = recipe
    return [Cell(method_label(name), each) for name, each in recipes.items()]


def _values(recipe: Recipe, parameter: Parameter) -> list[Cell]:
    values: list[Value] = (
        [False, True] if isinstance(parameter.default, bool) else [*parameter.choices]
    )
    values = values or [value_at(parameter, cell / (CELLS - 1)) for cell in range(CELLS)]
    return [
        Cell(
            f"{parameter.label} {describe(value)}",
            replace(recipe, parameters={**recipe.parameters, parameter.name: value}),
        )
        for value in dict.fromkeys(values)
    ]
