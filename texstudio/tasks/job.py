"""Everything that one run needs."""

from collections.abc import Generator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from texstudio.methods.contract import Method
from texstudio.methods.model_cache import ModelCache
from texstudio.methods.parameters import Value
from texstudio.numerics.arrays import Array, Mask
from texstudio.tasks.step import Step

Steps = Generator[Step, None, None]


@dataclass(frozen=True)
class Inputs:
    """The arrays of a run. A task ignores those that it has no use for."""

    maps: tuple[Array, ...]
    """The picture, then the other maps of its material."""
    mask: Mask | None = None
    source: Mask | None = None
    exemplars: tuple[Array, ...] = ()
    """For segmentation: a picture of each texture, or a boolean scribble on this picture."""
    frames: tuple[Array, ...] = ()
    """For synthesis: more pictures of the same texture."""


@dataclass(frozen=True)
class Job:
    """Checked inputs, with what to do to them."""

    inputs: Inputs
    method: Method[Any]
    values: Mapping[str, Value]
    seed: int
    models: ModelCache | None
    threads: int
    periods: tuple[float, float] = (0, 0)
    """See :class:`FillProblem`."""

    @property
    def settings(self) -> Any:
        return self.method.settings.pick(self.values)

    def rng(self, stream: int = 0) -> np.random.Generator:
        """Each hole has a stream of its own, so the order they run in does not matter."""
        return np.random.default_rng([self.seed, stream])
