"""The rank curves, the paper's period from their minima, and the tile that a period gives."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy import sparse

from texstudio.methods.contract import Progress, Working
from texstudio.methods.hankel.periods import Period, Periods
from texstudio.methods.hankel.realization import SubImages
from texstudio.numerics.arrays import Floats, Ints, Mask
from texstudio.numerics.pyramids import smooth_fill
from texstudio.numerics.spectra import planes
from texstudio.records.findings import RankCurve

_ENOUGH_COLUMNS = 256
_LEAST_NOISE = 1e-3
_SIZES_PER_STEP = 256
_ABOVE_FLOOR = 1.3
_BOUNDS_TRIED = 12
_CLEAR_DIP = 0.4
"""The least mean fall in rank at a period's multiples, times the root of their number."""


def noise_bound(spectra: Sequence[Floats], variance: float, noise: float) -> float:
    """ε², from ``noise`` as a share of the contrast, or if that is 0 from the spectra's floor."""
    floor = min(powers[len(powers) // 4] for powers in spectra[len(spectra) // 2 :])
    return float(noise**2 * variance or _ABOVE_FLOOR * floor + _LEAST_NOISE**2 * variance)


@dataclass(frozen=True)
class Ranks:
    """The rank of each sub-image of the first few rows."""

    spectra: list[Floats]
    """Each sub-image's squared singular values, in ascending order."""
    bound: float
    """ε², scaled as the variance of white noise."""

    @classmethod
    def measure(cls, plane: Floats, source: Mask, noise: float) -> Working[Self]:
        columns = np.unique(np.linspace(0, source.shape[1] - 1, _ENOUGH_COLUMNS).astype(int))
        rows = (plane[:, columns] - plane[source].mean(dtype=float)) * source[:, columns]
        yield Progress()
        sub_images = SubImages(rows)
        spectra = []
        for size in range(1, len(rows) + 1):
            if size % _SIZES_PER_STEP == 1:
                yield Progress()
            spectra.append(np.sort(sub_images.powers(size)))
        return cls(spectra, noise_bound(spectra, float(np.square(rows).mean()), noise))

    @cached_property
    def curve(self) -> RankCurve:
        ranks = [len(each) - np.searchsorted(each, self.bound, "right") for each in self.spectra]
        return RankCurve(np.arange(1, len(ranks) + 1), np.array(ranks, float))

    def clearest(self, period: Period) -> "Ranks":
        """Choose the bound that shows ``period`` best, since a photo's stains exceed its noise."""
        if period.exact or not period.repeats:
            return self
        bounds = np.geomspace(self.bound, max(self.spectra[-1][-1] / 8, self.bound), _BOUNDS_TRIED)
        trials = (Ranks(self.spectra, bound) for bound in bounds.tolist())
        return max(trials, key=lambda trial: trial._dip(period.length))

    def period(self) -> Period:
        """The period, read from the spacing of the rank curve's minima."""
        size = len(self.spectra)
        dips = np.array([0, 0, *map(self._dip, range(2, size // 2 + 1))])
        if dips.max() < _CLEAR_DIP:
            return Period(size, repeats=False)
        return Period(int(dips.argmax()))

    def _dip(self, length: float) -> float:
        ranks = self.curve.ranks + 1
        # A single period shows nothing: its rank is full.
        multiples = np.arange(2 * length, len(ranks) + 0.4, length).round().astype(int) - 1
        aside = max(int(length) // 2, 1)
        around = (ranks[multiples - aside] + ranks.take(multiples + aside, mode="clip")) / 2
        # The root favours a period over its own multiples, which dip less often.
        return float(np.sum(1 - ranks[multiples] / around) / np.sqrt(max(len(multiples), 1)))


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
