"""The nearest-neighbour field at one scale: for each patch of a canvas, its match in the source."""

from collections.abc import Iterator

import numpy as np

from texstudio.methods.contract import Progress, Working
from texstudio.methods.exemplar import kernels
from texstudio.methods.exemplar.canvas import Canvas
from texstudio.methods.exemplar.scales import Scale
from texstudio.numerics.arrays import Array, Floats, Ints
from texstudio.numerics.pyramids import box_sum
from texstudio.numerics.regions import cut_out, patch_corners
from texstudio.numerics.shifts import lands_on

_PATCH_PIXELS_PER_YIELD = 3_000_000
_STRAY_COST = 30
_VOTE_SHARPNESS = 1
_PASTE_SHARPNESS = 3


class Field:
    def __init__(self, scale: Scale, canvas: Canvas, rng: np.random.Generator) -> None:
        self.canvas = canvas
        self._rng = rng
        self._source = _with_slack(scale.features)
        self._valid = patch_corners(scale.source, canvas.side)
        self._active = canvas.say > 0
        self._trust = _with_slack(canvas.trust[..., None].repeat(4, axis=2))
        self._target = np.zeros_like(self._trust)
        self._free = np.ones(self._trust.shape, bool)
        if not canvas.wraps:
            self._target = _with_slack(cut_out(scale.features, canvas.box))
            self._free = ~_with_slack(canvas.known[..., None].repeat(4, axis=2))
        self._patch_trust = _patch_sums(canvas)
        self._wear = np.ones(np.array(self._valid.shape) // kernels.WEAR_CELL + 1, np.float32)
        self.matches = self._random_matches()
        self._costs = self._patch_trust.copy()

    @property
    def features(self) -> Array:
        """The canvas as last voted."""
        height, width = self.canvas.known.shape
        return self._target[:height, :width]

    @property
    def error(self) -> float:
        """The root mean square difference between patches and their matches, of 1."""
        return float(np.sqrt(np.mean((self._costs / self._patch_trust)[self._active]) / 4) / 255)

    def start_from(self, features: Array) -> None:
        self.features[:] = features

    def start_in_blocks(self, side: int) -> None:
        """Random pieces of ``side`` patches, each copied whole."""
        tops, lefts = self.canvas.tops, self.canvas.lefts
        rows, columns = (np.arange(len(places)) // side * side for places in (tops, lefts))
        anchors = self.matches[np.ix_(rows, columns)]
        self._adopt(anchors, tops - tops[rows], lefts - lefts[columns])

    def start_under(self, offsets: Ints) -> None:
        """Match each patch under the first of ``offsets`` that lands it on the source."""
        canvas = self.canvas
        places = np.stack(np.meshgrid(canvas.tops, canvas.lefts, indexing="ij"), axis=-1)
        for offset in offsets[::-1]:
            anchors = places + canvas.origin + offset
            self.matches = np.where(
                lands_on(self._valid, anchors)[..., None], anchors, self.matches
            )

    def inherit(self, coarse: "Field") -> None:
        """Start from the matches of the scale above."""
        nearest, remainders = [], []
        for axis in (0, 1):
            fine_places, coarse_places = (
                (each.tops, each.lefts)[axis] + each.origin[axis]
                for each in (self.canvas, coarse.canvas)
            )
            same_centre = fine_places / 2 - self.canvas.side / 4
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
        self._costs[~usable] *= _STRAY_COST

    def _random_matches(self) -> Ints:
        places = np.flatnonzero(self._valid)
        picks = places[self._rng.integers(len(places), size=self._active.shape)]
        return np.stack(np.unravel_index(picks, self._valid.shape), axis=-1)

    def search(self, hints: Ints, pull: float, radius: int, way: int) -> Iterator[Progress]:
        """One PatchMatch pass over the lattice, down it if ``way`` is 1 and up it if -1."""
        canvas = self.canvas
        blocks = np.array([kernels.BLOCK_ROWS, kernels.BLOCK_COLUMNS])
        shape = np.zeros((*(-(-canvas.side // blocks) * blocks), 4), np.uint8)
        shape[: canvas.side, : canvas.side] = 255
        for number, band in enumerate(self._bands()[::way]):
            if number:
                yield Progress()
            first, last = (band.start, band.stop - 1)[::way]
            kernels.search(
                self._target, self._trust, self._source, shape, self._valid, self._wear,
                canvas.ringed(0), canvas.ringed(1), self._active, self.matches, self._costs,
                canvas.origin, hints, pull, radius, first, last, way,
                int(self._rng.integers(2**62)),
            )  # fmt: skip

    def vote(self) -> Iterator[Progress]:
        """Repaint the unknown features as the weighted mean of the matches that cover them."""
        canvas = self.canvas
        weights = self._weights(_VOTE_SHARPNESS) * canvas.say
        window = _bell(canvas.side, canvas.side / 4).repeat(4, axis=1)
        totals, shares = np.zeros((2, *self.features.shape), np.float32)
        for number, band in enumerate(self._bands()):
            if number:
                yield Progress()
            kernels.vote(
                self._source, window, canvas.tops[band], canvas.lefts, self.matches[band],
                weights[band], totals, shares,
            )  # fmt: skip
        totals, shares = canvas.close(totals), canvas.close(shares)
        totals /= np.maximum(shares, 1e-35, out=shares)
        totals += 0.5
        height, width = canvas.known.shape
        np.copyto(self.features, totals, "unsafe", where=self._free[:height, :width])

    def paste(self, pixels: Floats, spread: float) -> Working[tuple[Floats, Floats]]:
        """Sums of the matches' real pixels, squares and weights, under a bell of ``spread``.

        Round a hole, also the sums of their slopes.
        """
        canvas = self.canvas
        weights = self._weights(_PASTE_SHARPNESS) * self._active
        window = _bell(canvas.side, spread)
        window[window < 2e-3 * window.max()] = 0
        totals = np.zeros((*canvas.known.shape, pixels.shape[2] + 2), np.float32)
        directions = 0 if canvas.wraps else 2
        slopes = np.zeros((directions, *canvas.known.shape, pixels.shape[2]), np.float32)
        pixels = np.ascontiguousarray(pixels)
        for band in self._bands():
            kernels.paste(
                pixels,
                window,
                canvas.tops[band],
                canvas.lefts,
                self.matches[band],
                weights[band],
                totals,
                slopes,
            )
            yield Progress()
        return canvas.close(totals), slopes

    def spread_wear(self, strength: float) -> None:
        """Make the parts of the source that are copied more than their share cost more."""
        cells = self.matches[self._active] // kernels.WEAR_CELL
        copies = np.bincount(
            np.ravel_multi_index(tuple(cells.T), self._wear.shape), None, self._wear.size
        )
        patch_area = self.canvas.known.size / self._active.size
        fair = max(
            kernels.WEAR_CELL**2 / patch_area,
            copies.sum() * kernels.WEAR_CELL**2 / self._valid.sum(),
        )
        nearby = box_sum(copies.reshape(self._wear.shape).astype(np.float32), 1) / 9
        self._wear = 1 + np.float32(strength / fair) * nearby

    def _weights(self, sharpness: int) -> Floats:
        errors = self._costs / self._patch_trust
        return (errors / np.median(errors[self._active]) + 0.05).clip(max=1e3) ** -sharpness

    def _bands(self) -> list[slice]:
        """Runs of lattice rows that each take a moment."""
        work = np.cumsum(self._active.sum(axis=1)) * self.canvas.side**2 // _PATCH_PIXELS_PER_YIELD
        starts = np.unique(work, return_index=True)[1].tolist()
        return [slice(*ends) for ends in zip(starts, [*starts[1:], len(work)], strict=True)]


def _with_slack(features: Array) -> Array:
    """With rows to spare, since patches are read in whole blocks."""
    spare = np.zeros((kernels.BLOCK_ROWS + 1, *features.shape[1:]), features.dtype)
    return np.concatenate([features, spare])


def _patch_sums(canvas: Canvas) -> Floats:
    sums = canvas.trust.astype(np.float32)
    for axis, places in enumerate((canvas.tops, canvas.lefts)):
        sums = np.sum([sums.take(places + step, axis) for step in range(canvas.side)], axis=0)
    return sums


def _bell(side: int, spread: float) -> Floats:
    line = np.exp(-0.5 * ((np.arange(side) - (side - 1) / 2) / spread) ** 2)
    return np.outer(line, line).astype(np.float32)
