"""The nearest-neighbour field at one scale: each grid patch's best match in the source."""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import pairwise

import numpy as np

from texstudio.analysis.features import Octave
from texstudio.methods.exemplar import kernels
from texstudio.methods.exemplar.blend import blend
from texstudio.methods.exemplar.grid import PatchGrid
from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Array, Floats, Ints
from texstudio.numerics.pixelwise import take_masked
from texstudio.numerics.pyramids import box_sum
from texstudio.numerics.regions import box_shape, cut_out, patch_corners, some_points
from texstudio.numerics.runtime.threads import in_parallel
from texstudio.numerics.shifts import lands_on
from texstudio.records.progress import Progress, Working

_PATCH_PIXELS_PER_BAND = 400_000
_BANDS_PER_YIELD = 4
_RANDOM_MATCH_COST = 30
_MOST_RANDOM_PLACES = 8192
_VOTE_SHARPNESS = 1
_PASTE_SHARPNESS = 3


class Field:
    def __init__(
        self, scale: Octave, grid: PatchGrid, rng: np.random.Generator, threads: int = 1
    ) -> None:
        self.grid = grid
        self.source_side = max(scale.source.shape)
        self.threads, self._rng = threads, rng
        self._source = _padded(scale.features)
        self._valid = patch_corners(scale.source, grid.side)
        self._active = grid.weights > 0
        self._trust = _padded(cv2.merge([grid.trust] * 4))
        self._target = np.zeros_like(self._trust)
        if not grid.wraps:
            self._target = _padded(cut_out(scale.features, grid.box))
        self._patch_trust = _patch_sums(grid)
        self._reuse = np.ones(np.array(self._valid.shape) // kernels.REUSE_CELL + 1, np.float32)
        self._source_costs = self._reuse
        self.matches = self._random_matches()
        self._costs = self._patch_trust.copy()

    @property
    def features(self) -> Array:
        """The target's features after the latest vote."""
        height, width = self.grid.known.shape
        return self._target[:height, :width]

    @property
    def error(self) -> float:
        """The root mean square difference between patches and their matches, from 0 to 1."""
        return float(np.sqrt(np.mean((self._costs / self._patch_trust)[self._active]) / 4) / 255)

    def start_from(self, features: Array) -> None:
        self.features[:] = features

    def weigh_source(self, costs: Floats) -> None:
        """Multiply the cost of each cell of the source."""
        self._reuse = self._source_costs = costs[: len(self._reuse), : self._reuse.shape[1]].copy()

    def origins(self, points: Ints) -> Ints:
        """Return where the patch centred nearest to each point copies that point from."""
        grid = self.grid
        corners = points - grid.origin - grid.side // 2
        i, j = map(np.searchsorted, (grid.tops[:-1], grid.lefts[:-1]), corners.T)
        return self.matches[i, j] + points - grid.origin - np.c_[grid.tops[i], grid.lefts[j]]

    def start_in_blocks(self, side: int) -> None:
        """Start from random blocks of ``side`` by ``side`` patches, each copied whole."""
        tops, lefts = self.grid.tops, self.grid.lefts
        rows, columns = (np.arange(len(places)) // side * side for places in (tops, lefts))
        anchors = self.matches[np.ix_(rows, columns)]
        self._adopt(anchors, tops - tops[rows], lefts - lefts[columns])

    def start_under(self, offsets: Ints) -> None:
        """Match each patch under the first of ``offsets`` that lands it on the source."""
        grid = self.grid
        places = np.stack(np.meshgrid(grid.tops, grid.lefts, indexing="ij"), axis=-1)
        for offset in offsets[::-1]:
            anchors = places + grid.origin + offset
            self.matches = np.where(
                lands_on(self._valid, anchors)[..., None], anchors, self.matches
            )

    def inherit(self, coarse: "Field") -> None:
        """Start from the matches of the next coarser scale."""
        nearest, remainders = [], []
        for axis in (0, 1):
            fine_places, coarse_places = (
                (each.tops, each.lefts)[axis] + each.origin[axis]
                for each in (self.grid, coarse.grid)
            )
            same_centre = fine_places / 2 - self.grid.side / 4
            index = np.interp(same_centre, coarse_places, np.arange(len(coarse_places)))
            nearest.append(index.round().astype(int))
            remainders.append(fine_places - 2 * coarse_places[nearest[-1]])
        above = np.ix_(*nearest)
        self._costs = (coarse._costs / coarse._patch_trust)[above] * self._patch_trust
        self._adopt(2 * coarse.matches[above], *remainders)

    def _adopt(self, anchors: Ints, down: Ints, across: Ints) -> None:
        anchors[..., 0] += down[:, None]
        anchors[..., 1] += across
        usable = lands_on(self._valid, anchors)
        self.matches = np.where(usable[..., None], anchors, self.matches)
        self._costs[~usable] *= _RANDOM_MATCH_COST

    def _random_matches(self) -> Ints:
        places = some_points(self._valid, min(4 * self._active.size, _MOST_RANDOM_PLACES))
        return places[self._rng.integers(len(places), size=self._active.shape)]

    def search(self, hints: Ints, nearness: float, radius: int, way: int) -> Iterator[Progress]:
        """Run one PatchMatch pass over the grid: downwards if ``way`` is 1, upwards if -1."""
        grid = self.grid
        blocks = np.array([kernels.BLOCK_ROWS, kernels.BLOCK_COLUMNS])
        shape = np.zeros((*(-(-grid.side // blocks) * blocks), 4), np.uint8)
        shape[: grid.side, : grid.side] = 255
        earlier, seed = self.matches.copy(), int(self._rng.integers(2**62))
        tops, lefts = map(grid.padded_places, (0, 1))

        def search_band(band: slice) -> None:
            first, last = (band.start, band.stop - 1)[::way]
            kernels.search(
                self._target, self._trust, self._source, shape, self._valid, self._reuse,
                tops, lefts, self._active, self.matches, earlier, self._costs, grid.origin, hints,
                nearness, radius, first, last, way, seed + band.start,
            )  # fmt: skip

        return self._in_bands(search_band)

    def vote(self) -> Iterator[Progress]:
        """Repaint the unknown features as the weighted mean of the matches that cover them."""
        grid = self.grid
        weights = self._weights(_VOTE_SHARPNESS) * grid.weights
        window = _gaussian_window(grid.side, grid.side / 4).repeat(4, axis=1)
        totals, shares = np.zeros((2, *self.features.shape), np.float32)
        yield from self._in_bands(
            lambda band: kernels.vote(
                self._source, window, grid.tops[band], grid.lefts, self.matches[band],
                weights[band], totals, shares,
            ),
            overlapping=True,
        )  # fmt: skip
        kernels.settle(grid.wrap(totals), grid.wrap(shares), grid.known, self._target)

    def paint(self, pixels: Floats, crispness: float) -> Working[Floats]:
        """Paste each match's ``pixels`` under a narrow window, and blend them."""
        yield Progress(phase="blending")
        grid = self.grid
        weights = self._weights(_PASTE_SHARPNESS) * self._active
        window = _gaussian_window(grid.side, 0.6 + 0.3 * max(grid.side // 4, 1))
        window[window < 2e-3 * window.max()] = 0
        totals = np.zeros((*grid.known.shape, pixels.shape[2] + 2), np.float32)
        slopes = np.zeros((2, *grid.known.shape, pixels.shape[2]), np.float32)
        pixels = np.ascontiguousarray(pixels)
        yield from self._in_bands(
            lambda band: kernels.paste(
                pixels, window, grid.tops[band], grid.lefts, self.matches[band], weights[band],
                totals, slopes,
            ),
            overlapping=True,
        )  # fmt: skip
        height, width = box_shape(grid.box)
        for sums in (totals, *slopes):
            grid.wrap(sums)
        sums, slopes, bands = totals[:height, :width], slopes[:, :height, :width], []
        for band in blend(sums, slopes, crispness, wraps=grid.wraps, threads=self.threads):
            bands.append(band)
            yield Progress()
        return np.concatenate(bands)

    def penalise_reuse(self, strength: float) -> None:
        """Raise the cost of the parts of the source that are copied most often."""
        cells = take_masked(self.matches, self._active) // kernels.REUSE_CELL
        copies = np.bincount(
            np.ravel_multi_index(tuple(cells.T), self._reuse.shape), None, self._reuse.size
        )
        patch_area = self.grid.known.size / self._active.size
        fair = max(
            kernels.REUSE_CELL**2 / patch_area,
            copies.sum() * kernels.REUSE_CELL**2 / np.count_nonzero(self._valid),
        )
        nearby = box_sum(copies.reshape(self._reuse.shape).astype(np.float32), 1) / 9
        self._reuse = self._source_costs * (1 + np.float32(strength / fair) * nearby)

    def _weights(self, sharpness: int) -> Floats:
        errors = self._costs / self._patch_trust
        return (errors / np.median(errors[self._active]) + 0.05).clip(max=1e3) ** -sharpness

    def _in_bands(
        self, work: Callable[[slice], None], *, overlapping: bool = False
    ) -> Iterator[Progress]:
        """Do ``work`` on each band. Bands that overlap take turns, so sums keep one order."""
        for bands in (self._bands[::2], self._bands[1::2]) if overlapping else (self._bands,):
            for number, _ in enumerate(in_parallel(work, bands, self.threads), start=1):
                if number % _BANDS_PER_YIELD == 0:
                    yield Progress()

    @cached_property
    def _bands(self) -> list[slice]:
        """Split the grid's rows into bands of about equal work, each at least a patch high."""
        work = np.cumsum(self._active.sum(axis=1)) * self.grid.side**2
        count = 4 * round(work[-1] / _PATCH_PIXELS_PER_BAND / 4)
        starts, tops = [0], self.grid.tops
        for row in np.searchsorted(work, np.linspace(0, work[-1], count + 1)[1:-1]).tolist():
            if tops[row] - tops[starts[-1]] >= self.grid.side:
                starts.append(row)
        return [slice(*ends) for ends in pairwise([*starts, len(work)])]


def _padded(features: Array) -> Array:
    """Add spare rows, because the search reads patches in whole blocks."""
    spare = np.zeros((kernels.BLOCK_ROWS + 1, *features.shape[1:]), features.dtype)
    return np.concatenate([features, spare])


def _patch_sums(grid: PatchGrid) -> Floats:
    sums = cv2.boxFilter(
        grid.trust, cv2.CV_32F, (grid.side, grid.side), anchor=(0, 0), normalize=False
    )
    return sums[np.ix_(grid.tops, grid.lefts)]


def _gaussian_window(side: int, spread: float) -> Floats:
    line = np.exp(-0.5 * ((np.arange(side) - (side - 1) / 2) / spread) ** 2)
    return np.outer(line, line).astype(np.float32)
