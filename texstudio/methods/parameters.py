"""Declared parameters: the one source of the panel, the command line's help and validation."""

import dataclasses
import numbers
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, Self, TypeVar

import numpy as np

from texstudio.errors import InputError
from texstudio.records.recipe import Value

_Default = TypeVar("_Default", bool, int, float, str)

_SWITCH_WORDS = {"true": True, "yes": True, "on": True, "1": True}
_SWITCH_WORDS |= {"false": False, "no": False, "off": False, "0": False}


@dataclass(frozen=True)
class Parameter:
    """One setting. The type of its default makes it a switch, a number or a choice."""

    name: str
    default: Value
    label: str
    help: str
    limits: tuple[float, float]
    choices: tuple[str, ...]
    logarithmic: bool
    advanced: bool
    tasks: tuple[str, ...]
    zero: str = ""

    @property
    def allowed(self) -> str:
        """The values it takes, in words."""
        if isinstance(self.default, bool):
            return "true or false"
        if isinstance(self.default, str):
            return "one of " + ", ".join(self.choices)
        kind = "a whole number" if isinstance(self.default, int) else "a number"
        return f"{kind} from {self.limits[0]:g} to {self.limits[1]:g}"

    def check(self, value: object) -> Value:
        """``value`` as the plain Python type of this parameter, if it is allowed."""
        is_switch = isinstance(value, bool | np.bool_)
        if isinstance(self.default, bool):
            if is_switch:
                return bool(value)
        elif isinstance(self.default, str):
            if isinstance(value, str) and value in self.choices:
                return value
        elif isinstance(value, numbers.Real) and not is_switch:
            number: Any = value
            in_range = self.limits[0] <= number <= self.limits[1]
            if in_range and (isinstance(self.default, float) or number == int(number)):
                return type(self.default)(number)
        raise InputError(f"{self.name} is {value!r}, but must be {self.allowed}.")

    def parse(self, text: str) -> Value:
        """Read a value as typed on a command line."""
        text = text.strip()
        if isinstance(self.default, bool):
            return self.check(_SWITCH_WORDS.get(text.lower(), text))
        if isinstance(self.default, str):
            return self.check(text.lower())
        try:
            number = float(text)
        except ValueError:
            return self.check(text)
        return self.check(int(number) if number.is_integer() else number)


def as_typed(value: Value) -> str:
    """``value`` as ``--set`` reads it back, exactly."""
    return str(value).lower() if isinstance(value, bool) else str(value)


def parameter(
    default: _Default,
    label: str,
    help: str,
    limits: tuple[float, float] = (0, 0),
    *,
    choices: tuple[str, ...] = (),
    logarithmic: bool = False,
    advanced: bool = False,
    tasks: tuple[str, ...] = (),
    zero: str = "",
) -> _Default:
    """Declare a field of :class:`Settings`.

    ``help`` says in one line what it does to the picture. ``tasks`` names the tasks it affects,
    if not all. A ``logarithmic`` slider suits limits that span decades; they may start at zero.
    If 0 has a meaning of its own, ``zero`` is the word that the window shows in its place.
    """
    declared = Parameter(
        "", default, label, help, limits, choices, logarithmic, advanced, tasks, zero
    )
    return dataclasses.field(default=default, metadata={"parameter": declared})


@dataclass(frozen=True)
class Settings:
    """Base of every frozen dataclass of declared parameters."""

    @classmethod
    @cache
    def parameters(cls, task: str) -> tuple[Parameter, ...]:
        """The parameters that affect ``task``, in the order declared."""
        task = "inpaint" if task == "uncertainty" else task  # It is the uncertainty of that fill.
        named = (
            dataclasses.replace(field.metadata["parameter"], name=field.name)
            for field in dataclasses.fields(cls)
        )
        return tuple(each for each in named if not each.tasks or task in each.tasks)

    @classmethod
    def pick(cls, values: Mapping[str, Value]) -> Self:
        """Settings from those of the checked ``values`` that this class declares."""
        names = {field.name for field in dataclasses.fields(cls)}
        return cls(**{name: value for name, value in values.items() if name in names})
