"""The tile that a pair of periods gives: the mean over all periods, or one sharp period."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import ndimage, sparse

from texstudio.numerics.arrays import Array, Floats, Ints, Mask
from texstudio.numerics.pyramids import smooth_fill
from texstudio.numerics.spectra import planes
from texstudio.records.problems import FillProblem
from texstudio.records.progress import Progress, Working

_WIDEST_OVERLAP = 16


@dataclass(frozen=True)
class MeanTile:
    """The mean of the source over whole periods: the best fit of a model with A^p = I."""

    pixels: Floats
    """The mean at each phase, which is zero where no source pixel was ``seen``."""
    seen: Mask

    @classmethod
    def fold(cls, pixels: Floats, source: Mask, lengths: Sequence[float]) -> Working[Self]:
        down, across = (
            sparse.csr_array(
                (np.ones(size), (phases(size, length), np.arange(size))), (round(length), size)
            )
            for size, length in zip(source.shape, lengths, strict=True)
        )
        counts = down @ source @ across.T
        tile = np.empty((*counts.shape, pixels.shape[2]), np.float32)
        for channel, plane in enumerate(planes(pixels)):
            yield Progress()
            tile[..., channel] = down @ (plane * source) @ across.T / np.maximum(counts, 1)
        return cls(tile, counts > 0)

    @property
    def whole(self) -> Floats:
        return smooth_fill(self.pixels, self.seen)


def phases(size: int, length: float) -> Ints:
    """The row of the tile that each of ``size`` rows falls on."""
    return np.rint(np.arange(size) % length * (round(length) / length)).astype(int) % round(length)


def repeated(tile: Array, shape: Sequence[int], lengths: Sequence[float]) -> Array:
    """``tile`` repeated over a picture of ``shape``, with periods of ``lengths``."""
    rows, columns = map(phases, shape, lengths)
    return tile[rows].take(columns, axis=1)


def exact_copy(problem: FillProblem, periods: Sequence[float]) -> Working[Floats]:
    """The fill of least rank if the picture repeats with no noise, or else an empty array.

    A period of 0 means that the picture does not repeat along that axis.
    """
    if not any(periods) or any(period % 1 for period in periods):
        return np.empty(0)
    shape = problem.hole.shape
    lengths = [period or size for period, size in zip(periods, shape, strict=True)]
    tile = yield from MeanTile.fold(problem.pixels, problem.source, lengths)
    pixels, seen = (repeated(each, shape, lengths) for each in (tile.pixels, tile.seen))
    yield Progress()
    wrong = (pixels != problem.pixels) & (problem.known & seen)[..., None]
    return np.empty(0) if wrong.any() or not seen[problem.hole].all() else pixels[problem.hole]


def sharp_tile(
    pixels: Floats, source: Mask, mean: Floats, lengths: Sequence[float]
) -> Working[Floats]:
    """One period of the source, in phase with the ``mean`` tile, that joins itself on all sides.

    It is cut a little too large, and the overlap is cross-faded with the opposite edge. Only the
    difference from the mean is faded, with weights that keep its variance, so nothing blurs.
    """
    fades = [_fade(size, whole) for size, whole in zip(mean.shape, source.shape, strict=False)]
    sides = [len(fade) for fade in fades]
    errors = np.square(pixels - repeated(mean, source.shape, lengths)).sum(axis=2)
    yield Progress()
    errors[~source] = 100 * errors.max() + 1e-6
    errors = ndimage.uniform_filter(errors, sides, origin=[-(side // 2) for side in sides])
    errors = errors[: len(source) - sides[0] + 1, : source.shape[1] - sides[1] + 1]
    top, left = np.unravel_index(errors.argmin(), errors.shape)  # The most typical period.
    yield Progress()
    box = np.s_[top : top + sides[0], left : left + sides[1]]
    down, across = map(phases, source.shape, lengths)
    mean = np.roll(mean, (-down[top], -across[left]), (0, 1))
    detail = pixels[box] - repeated(mean, sides, mean.shape)
    shade = detail[source[box]].mean(axis=0)
    weights = (np.outer(*fades) * source[box])[..., None]
    sums, squares = (_wrap(each, mean.shape) for each in (weights * (detail - shade), weights**2))
    tile = mean + shade + sums / np.sqrt(squares + 1e-12)
    return np.roll(tile, (down[top], across[left]), (0, 1))


def _fade(period: int, size: int) -> Floats:
    """Weights over one period and its overlap, whose squares add up to 1 when wrapped."""
    overlap = min(period // 6, size - period, _WIDEST_OVERLAP)
    rise = np.sin(np.pi / 2 * (np.arange(overlap) + 0.5) / max(overlap, 1))
    return np.concatenate([rise, np.ones(period - overlap), rise[::-1]], dtype=np.float32)


def _wrap(values: Floats, shape: Sequence[int]) -> Floats:
    """Crop to ``shape``, adding what lies past each far edge to the near one. Works in place."""
    height, width = shape[:2]
    values[: len(values) - height] += values[height:]
    values[:, : values.shape[1] - width] += values[:, width:]
    return values[:height, :width]
