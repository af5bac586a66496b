"""What to do to a picture, in the plain values that a project file or a command line can hold."""

from collections.abc import Mapping
from dataclasses import dataclass

Value = bool | int | float | str


@dataclass(frozen=True)
class Recipe:
    """With the same inputs, a recipe gives the same result, bit for bit."""

    task: str
    method: str
    parameters: Mapping[str, Value]
    """The task's options and the method's parameters. Those left out take their defaults."""
    seed: int
