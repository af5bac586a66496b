"""Searches the source for the piece that fits a window of a quilt."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Literal

import numpy as np

from texstudio.methods.hankel.periods import Periods
from texstudio.numerics.arrays import Floats, Ints, Mask, Shape
from texstudio.numerics.colour import some_colours

_NEIGHBOURS = np.array(list(product(range(-2, 3), repeat=2)))
_SCREENING = ((192, 12), (384, 24), (1536, 24))
"""For each round: how many pixels are compared, and how many pieces go through."""
_PROBES = 48
_UNEVENNESS = 0.06
"""The share of a period by which a real pattern wanders from its lattice."""
_STRAY_COST = 0.2
_WEAR_CELL = 8
_WEAR_COST = 0.3


@dataclass(frozen=True, kw_only=True)
class Pieces:
    pixels: Floats
    source: Mask
    periods: Periods
    rng: np.random.Generator
    in_step: int
    """How many pieces to try from whole periods away."""
    strays: int
    """How many to try from anywhere, for a pattern that is askew."""
    offset: tuple[float, float] = (0, 0)
    scale: tuple[float, float] = (1, 1)
    """A place on the quilt is in step with ``offset + scale * place`` in the source."""

    def best(
        self, origin: Shape, wanted: Floats, weights: Floats, needed: Mask
    ) -> tuple[Floats, Mask]:
        """The piece most like ``wanted`` that holds all that is ``needed``, and its source part."""
        half = np.array(needed.shape) // 2
        home = np.multiply(self.scale, origin + half) + self.offset - half
        points = self.rng.permutation(np.argwhere(weights > 0))
        probes = points[needed[*points.T]][:_PROBES]
        corners = self._candidates(home, half)
        for stage, (compared, kept) in enumerate(_SCREENING):
            if stage == 0:
                gaps = np.count_nonzero(~self._holds(*(corners + probes[:, None]).T), axis=1)
                corners = corners[gaps <= np.sort(gaps)[:kept][-1]]
            elif stage == 1:
                corners = _distinct((corners[:, None] + _NEIGHBOURS).reshape(-1, 2))
            costs = self._misfits(corners, points[:compared], wanted, weights)
            costs *= self._handicaps(corners, home, half)
            corners = corners[np.argsort(costs, kind="stable")[:kept]]
        return self._take(corners, needed)

    def _candidates(self, home: Floats, half: Ints) -> Ints:
        drawn = self.rng.choice(self._places, self.in_step + self.strays)
        corners = np.stack(np.divmod(drawn, self.source.shape[1]), axis=1) - half
        steps = corners[: self.in_step] - self._slips(corners[: self.in_step], home)
        steps[::2] += self.rng.uniform(-1, 1, steps[::2].shape) * self._slack
        corners[: self.in_step] = np.rint(steps)
        return _distinct(corners)

    def _slips(self, corners: Ints, home: Floats) -> Floats:
        """How far each corner is from the nearest that is in step with ``home``."""
        lengths = np.array([period.length if period.repeats else 1 for period in self.periods])
        return (corners - home + lengths / 2) % lengths - lengths / 2

    def _misfits(self, corners: Ints, points: Ints, wanted: Floats, weights: Floats) -> Floats:
        from texstudio.methods.hankel.kernels import misfits

        misfit, missing = misfits(
            *self._arrays,
            corners,
            np.ascontiguousarray(points),
            np.array(wanted[*points.T].T, np.float32, order="C"),
            weights[*points.T].astype(np.float32),
        ).T
        return misfit * (1 + 2 * missing) + 2 * self._variance * missing**2

    def _handicaps(self, corners: Ints, home: Floats, half: Ints) -> Floats:
        """Against strays, which may lack a faint line, and favourites, which would be noticed."""
        astray = (np.abs(self._slips(corners, home)) > 2 + self._slack).sum(axis=1)
        middles = ((corners + half) // _WEAR_CELL).clip(0, np.array(self._wear.shape) - 1)
        wear = self._wear[*middles.T]
        return (1 + _STRAY_COST * astray) * (1 + _WEAR_COST * (wear - wear.min()))

    def _take(self, corners: Ints, needed: Mask) -> tuple[Floats, Mask]:
        """The first piece with no gap where it is ``needed``, or else the one with the fewest."""
        rows, columns = np.ogrid[: needed.shape[0], : needed.shape[1]]
        options = []
        for top, left in corners.tolist():
            present = self._holds(rows + top, columns + left)
            options.append((np.count_nonzero(needed & ~present), top, left, present))
            if not options[-1][0]:
                break
        _, top, left, present = min(options, key=lambda option: option[0])
        at = self._clipped(rows + top, columns + left)
        self._wear[at[0][::_WEAR_CELL] // _WEAR_CELL, at[1][:, ::_WEAR_CELL] // _WEAR_CELL] += (
            needed.mean() ** 0.5
        )
        return self.pixels[at], present

    def _clipped(self, rows: Ints, columns: Ints) -> tuple[Ints, Ints]:
        return rows.clip(0, self.source.shape[0] - 1), columns.clip(0, self.source.shape[1] - 1)

    def _holds(self, rows: Ints, columns: Ints) -> Mask:
        at = self._clipped(rows, columns)
        return self.source[at] & (at[0] == rows) & (at[1] == columns)

    @cached_property
    def _slack(self) -> Floats:
        return np.array([_UNEVENNESS * each.length * each.repeats for each in self.periods])

    @cached_property
    def _arrays(self) -> tuple[Floats, Mask]:
        """Writable and contiguous, so that the kernel compiles once."""
        needs: tuple[Literal["C"], Literal["W"]] = "C", "W"
        return np.require(self.pixels, np.float32, needs), np.require(self.source, bool, needs)

    @cached_property
    def _wear(self) -> Floats:
        """How often each part of the source has been taken."""
        return np.zeros([size // _WEAR_CELL + 1 for size in self.source.shape], np.float32)

    @cached_property
    def _places(self) -> Ints:
        return np.flatnonzero(self.source)

    @cached_property
    def _variance(self) -> float:
        return float(some_colours(self.pixels, self.source, 2000).var(axis=0).sum()) + 1e-8


def _distinct(corners: Ints) -> Ints:
    return corners[np.unique(corners @ [2**32, 1], return_index=True)[1]]
