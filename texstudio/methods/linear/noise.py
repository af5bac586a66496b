"""White noise that is tied to the picture, so that a setting changes a fill and not its noise."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from texstudio.numerics.arrays import Floats, Ints, Shape
from texstudio.records.problems import FillProblem, Problem

_SPLITMIX_STEP = 0x9E3779B97F4A7C15
_SPLITMIX_ROUNDS = ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1))
_VALUES_AT_ONCE = 2**15


@dataclass(frozen=True)
class Noise:
    """An endless plane of standard normal values. Each depends only on the key and its place."""

    key: tuple[int, ...]
    origin: Shape = (0, 0)
    """The place on the plane that row 0 and column 0 refer to."""

    @classmethod
    def of(cls, problem: Problem) -> Self:
        seed = int(problem.rng.integers(2**63)) if problem.seed is None else problem.seed
        return cls((seed,), problem.origin if isinstance(problem, FillProblem) else (0, 0))

    def stream(self, name: str, *numbers: int) -> Self:
        """Return an independent plane for one purpose, such as one channel of one sweep."""
        return replace(self, key=(*self.key, int.from_bytes(name.encode()), *numbers))

    def moved(self, rows: int, columns: int) -> Self:
        return replace(self, origin=(self.origin[0] + rows, self.origin[1] + columns))

    def generator(self) -> np.random.Generator:
        """Return a generator for draws that have no place, which no other stream disturbs."""
        return np.random.default_rng(self.key)

    def at(self, rows: Ints, columns: Ints) -> Floats:
        """Hash each place by SplitMix64, and make the two halves normal by Box and Muller."""
        places = ((rows.astype(np.int64) + self.origin[0]) << 32) + columns + self.origin[1]
        bits = places.view(np.uint64) * np.uint64(_SPLITMIX_STEP)
        bits += np.random.SeedSequence(self.key).generate_state(1, np.uint64)
        for shift, factor in _SPLITMIX_ROUNDS:
            bits ^= bits >> np.uint64(shift)
            bits *= np.uint64(factor)
        halves = bits, bits >> np.uint64(32)
        radius, turn = ((each.astype(np.uint32).astype("f4") + 0.5) / 2**32 for each in halves)
        return np.sqrt(-2 * np.log(radius)) * np.cos(2 * np.pi * turn)

    def field(self, shape: tuple[int, ...]) -> Floats:
        """Return the rectangle of ``shape`` whose top left is the origin."""
        rows, columns = np.arange(shape[0])[:, None], np.arange(shape[1])
        bands = np.array_split(rows, -(-rows.size * columns.size // _VALUES_AT_ONCE))
        return np.concatenate([self.at(band, columns) for band in bands])
