"""The rank curves, the paper's period from their minima, and the tile that a period gives."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse

from texstudio.methods.contract import Progress, Working
from texstudio.methods.findings import RankCurve
from texstudio.methods.hankel.periods import Period, Periods
from texstudio.methods.hankel.realization import SubImages
from texstudio.numerics.arrays import Floats, Ints, Mask
from texstudio.numerics.pyramids import smooth_fill
from texstudio.numerics.spectra import planes

_ENOUGH_COLUMNS = 256
_LEAST_NOISE = 1e-3
_SIZES_A_STEP = 256
_ABOVE_FLOOR = 1.3
_CLEAR_DIP = 0.4
"""The share by which the rank must fall at a period's multiples, times the root of their count."""


@dataclass(frozen=True)
class Ranks:
    """The rank of each sub-image of the first few rows."""

    curve: RankCurve
    bound: float
    """ε², scaled as the variance of white noise."""

    @classmethod
    def measure(cls, plane: Floats, source: Mask, noise: float) -> Working[Self]:
        """``noise`` is a share of the contrast, or 0 for just above the spectra's floor."""
        columns = np.unique(np.linspace(0, source.shape[1] - 1, _ENOUGH_COLUMNS).astype(int))
        rows = (plane[:, columns] - plane[source].mean(dtype=float)) * source[:, columns]
        yield Progress()
        sub_images = SubImages(rows)
        sizes = np.arange(1, len(rows) + 1)
        spectra = []
        for size in sizes.tolist():
            if size % _SIZES_A_STEP == 1:
                yield Progress()
            spectra.append(np.sort(sub_images.powers(size)))
        variance = float(np.square(rows).mean())
        floor = min(powers[len(powers) // 4] for powers in spectra[len(spectra) // 2 :])
        bound = noise**2 * variance if noise else _ABOVE_FLOOR * floor + _LEAST_NOISE**2 * variance
        ranks = np.array([np.count_nonzero(powers > bound) for powers in spectra], float)
        return cls(RankCurve(sizes, ranks), float(bound))

    def period(self) -> Period:
        """The spacing of the curve's minima."""
        ranks = self.curve.ranks + 1
        size = len(ranks)
        dips = np.zeros(size + 1)
        for length in range(2, size // 2 + 1):
            # A single period shows nothing: its rank is full.
            multiples = np.arange(2 * length, size + 1, length) - 1
            aside = max(length // 2, 1)
            around = (ranks[multiples - aside] + ranks.take(multiples + aside, mode="clip")) / 2
            # The root favours a period over its own multiples, which dip less often.
            dips[length] = np.sum(1 - ranks[multiples] / around) / np.sqrt(len(multiples))
        if dips.max() < _CLEAR_DIP:
            return Period(size, repeats=False)
        return Period(int(dips.argmax()))


@dataclass(frozen=True)
class Tile:
    """The mean of the source over whole periods: the best fit of a model with A^p = I."""

    pixels: Floats
    """Zero where not ``seen``."""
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


def describe(periods: Periods) -> str:
    down, across = (f"{round(period.length, 1):g}" for period in periods)
    match periods[0].repeats, periods[1].repeats:
        case True, True:
            return f"Repeats every {across} pixels across and {down} down."
        case True, False:
            return f"Repeats every {down} pixels down, and not across."
        case False, True:
            return f"Repeats every {across} pixels across, and not down."
    return "The picture does not repeat."
