"""One run of a task: its inputs, and all that the recipe chose."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from texstudio.methods import auto
from texstudio.methods.contract import Method
from texstudio.records.inputs import Inputs
from texstudio.records.model_cache import ModelCache
from texstudio.records.plan import Plan
from texstudio.records.recipe import Value


@dataclass(frozen=True)
class Run:
    """Checked inputs, with the method, parameter values and seed to apply to them."""

    inputs: Inputs
    method: Method[Any]
    values: Mapping[str, Value]
    seed: int
    models: ModelCache | None
    threads: int
    periods: tuple[float, float] = (0, 0)
    previews: bool = True
    """For these two, see :class:`FillProblem`."""
    plan: Plan | None = None
    """A plan from an earlier run, to hold fixed for the hole that it was made for."""

    @property
    def is_automatic(self) -> bool:
        """Whether the user left the choice of method and planes to the fill."""
        return self.method is auto.METHOD

    @property
    def copies(self) -> bool:
        """Whether the method copies from the picture, and is no paper's model of it."""
        return self.method.name in ("auto", "exemplar", "graft")

    @property
    def settings(self) -> Any:
        return self.method.settings.pick(self.values)

    def rng(self, stream: int = 0) -> np.random.Generator:
        """Each hole has a stream of its own, so the order they run in does not matter."""
        return np.random.default_rng([self.seed, stream])
