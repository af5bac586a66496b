"""Searches the source for the piece that fits a window of a quilt."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Literal

import numpy as np

from texstudio.analysis.periods import Periods
from texstudio.numerics.arrays import Floats, Ints, Mask, Shape
from texstudio.numerics.colour import some_colours

_NEIGHBOURS = np.array(list(product(range(-2, 3), repeat=2)))
_SCREENING = ((192, 12), (384, 24), (1536, 24))
"""For each round of the search: the number of pixels compared, and of pieces kept."""
_PROBES = 48
_UNEVENNESS = 0.06
"""The share of a period by which a real pattern wanders from its lattice."""
_OFF_LATTICE_COST = 0.2
_USAGE_CELL = 8
_REUSE_COST = 0.3


@dataclass(frozen=True, kw_only=True)
class PieceSearch:
    pixels: Floats
    source: Mask
    periods: Periods
    rng: np.random.Generator
    on_lattice: int
    """The number of candidates drawn from whole periods away."""
    off_lattice: int
    """The number of candidates drawn from anywhere, in case the pattern is skewed."""
    offset: tuple[float, float] = (0, 0)
    scale: tuple[float, float] = (1, 1)
    """A position on the quilt has the phase of ``offset + scale * position`` in the source."""

    def best(
        self, origin: Shape, wanted: Floats, weights: Floats, needed: Mask
    ) -> tuple[Floats, Mask]:
        """Return the best match to ``wanted`` that covers ``needed``, and its valid pixels."""
        half = np.array(needed.shape) // 2
        home = np.multiply(self.scale, origin + half) + self.offset - half
        points = self.rng.permutation(np.argwhere(weights > 0))
        probes = points[needed[*points.T]][:_PROBES]
        corners = self._candidates(home, half)
        for stage, (compared, kept) in enumerate(_SCREENING):
            if stage == 0:
                gaps = np.count_nonzero(~self._in_source(*(corners + probes[:, None]).T), axis=1)
                corners = corners[gaps <= np.sort(gaps)[:kept][-1]]
            elif stage == 1:
                corners = _distinct((corners[:, None] + _NEIGHBOURS).reshape(-1, 2))
            costs = self._misfits(corners, points[:compared], wanted, weights)
            costs *= self._penalties(corners, home, half)
            corners = corners[np.argsort(costs, kind="stable")[:kept]]
        return self._take(corners, needed)

    def _candidates(self, home: Floats, half: Ints) -> Ints:
        drawn = self.rng.choice(self._places, self.on_lattice + self.off_lattice)
        corners = np.stack(np.divmod(drawn, self.source.shape[1]), axis=1) - half
        steps = corners[: self.on_lattice] - self._phase_errors(corners[: self.on_lattice], home)
        steps[::2] += self.rng.uniform(-1, 1, steps[::2].shape) * self._slack
        corners[: self.on_lattice] = np.rint(steps)
        return _distinct(corners)

    def _phase_errors(self, corners: Ints, home: Floats) -> Floats:
        """Each corner's offset from the nearest position that is in phase with ``home``."""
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

    def _penalties(self, corners: Ints, home: Floats, half: Ints) -> Floats:
        """Cost factors for pieces out of phase, which break lines, or reused, which show."""
        misplaced = (np.abs(self._phase_errors(corners, home)) > 2 + self._slack).sum(axis=1)
        middles = ((corners + half) // _USAGE_CELL).clip(0, np.array(self._usage.shape) - 1)
        usage = self._usage[*middles.T]
        return (1 + _OFF_LATTICE_COST * misplaced) * (1 + _REUSE_COST * (usage - usage.min()))

    def _take(self, corners: Ints, needed: Mask) -> tuple[Floats, Mask]:
        """Take the first piece that covers ``needed``, or else the one that misses least of it."""
        rows, columns = np.ogrid[: needed.shape[0], : needed.shape[1]]
        options = []
        for top, left in corners.tolist():
            present = self._in_source(rows + top, columns + left)
            options.append((np.count_nonzero(needed & ~present), top, left, present))
            if not options[-1][0]:
                break
        _, top, left, present = min(options, key=lambda option: option[0])
        at = self._clipped(rows + top, columns + left)
        self._usage[
            at[0][::_USAGE_CELL] // _USAGE_CELL, at[1][:, ::_USAGE_CELL] // _USAGE_CELL
        ] += needed.mean() ** 0.5
        return self.pixels[at], present

    def _clipped(self, rows: Ints, columns: Ints) -> tuple[Ints, Ints]:
        return rows.clip(0, self.source.shape[0] - 1), columns.clip(0, self.source.shape[1] - 1)

    def _in_source(self, rows: Ints, columns: Ints) -> Mask:
        at = self._clipped(rows, columns)
        return self.source[at] & (at[0] == rows) & (at[1] == columns)

    @cached_property
    def _slack(self) -> Floats:
        return np.array([_UNEVENNESS * each.length * each.repeats for each in self.periods])

    @cached_property
    def _arrays(self) -> tuple[Floats, Mask]:
        """The pixels and source, made writable and contiguous so the kernel compiles once."""
        needs: tuple[Literal["C"], Literal["W"]] = "C", "W"
        return np.require(self.pixels, np.float32, needs), np.require(self.source, bool, needs)

    @cached_property
    def _usage(self) -> Floats:
        """How often each part of the source has been copied."""
        return np.zeros([size // _USAGE_CELL + 1 for size in self.source.shape], np.float32)

    @cached_property
    def _places(self) -> Ints:
        return np.flatnonzero(self.source)

    @cached_property
    def _variance(self) -> float:
        return float(some_colours(self.pixels, self.source, 2000).var(axis=0).sum()) + 1e-8


def _distinct(corners: Ints) -> Ints:
    return corners[np.unique(corners @ [2**32, 1], return_index=True)[1]]
