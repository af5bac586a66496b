"""The rank of each sub-image, and the paper's period from its minima."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy import ndimage

from texstudio.analysis.periods import (
    FINDING_PERIOD,
    Period,
    Periods,
    principal_plane,
    rigid_periods,
)
from texstudio.methods.hankel.realization import SubImages
from texstudio.numerics.arrays import Floats, Ints, Mask
from texstudio.records.findings import RankCurve
from texstudio.records.problems import Problem
from texstudio.records.progress import Progress, Working

_LEAST_NOISE = 1e-3
_SIZES_PER_STEP = 256
_ABOVE_FLOOR = 1.3
_BOUNDS_TRIED = 12
_WIDEST_DIP = 15
_CLEAR_DIPS = 2
"""The least total depth of the dips at a period's multiples, over the root of their number."""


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
        rows = (plane - plane[source].mean(dtype=float)) * source
        gram = np.zeros((len(rows), len(rows)))
        for first in range(0, rows.shape[1], _SIZES_PER_STEP):
            yield Progress()
            columns = rows[:, first : first + _SIZES_PER_STEP]
            gram += columns @ columns.T
        sub_images = SubImages(gram / rows.shape[1])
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

    def period(self) -> Period | None:
        """The spacing of the minima of the rank, if it has regular ones.

        The rank is measured by (22), which sums it over all bounds above ε. A photo's plain count
        dips by only one or two, and jumps as much by chance.
        """
        size = len(self.spectra)
        if size < 4:
            return None
        ranks = np.array([np.log1p(each / (self.bound + 1e-30)).sum() for each in self.spectra])
        ranks -= np.linspace(0, ranks[-1], size)
        depths = ndimage.grey_closing(ranks, _WIDEST_DIP, mode="mirror") - ranks
        depths -= depths.mean()

        def dips(length: float) -> Floats:
            found = depths[_multiples(length, size)]
            return found / np.sqrt(len(found))

        # Whole lengths come first, so they win ties. The others move the last dip by half a row.
        fractional = np.geomspace(2, size / 2, int(2 * size * np.log(size / 4)))
        length = max([*range(2, size // 2 + 1), *fractional], key=lambda each: dips(each).sum())
        # One deep dip may be a row that happens to resemble the first, so it counts for little.
        clear = dips(length).sum() - 0.9 * dips(length).max() > _CLEAR_DIPS
        return Period(float(length)) if clear else None

    def _dip(self, length: float) -> float:
        ranks = self.curve.ranks + 1
        multiples = _multiples(length, len(ranks))
        aside = max(int(length) // 2, 1)
        around = (ranks[multiples - aside] + ranks.take(multiples + aside, mode="clip")) / 2
        return float(np.sum(1 - ranks[multiples] / around))


def _multiples(length: float, size: int) -> Ints:
    """The indices of the sub-images of two or more whole periods."""
    return np.arange(2 * length, size + 0.4, length).round().astype(int) - 1


def measure_ranks(problem: Problem, noise: float) -> Working[tuple[Ranks, Ranks]]:
    """The ranks down the picture and across it."""
    yield Progress(phase=FINDING_PERIOD)
    plane = principal_plane(problem.pixels, problem.source)
    down = yield from Ranks.measure(plane, problem.source, noise)
    return down, (yield from Ranks.measure(plane.T, problem.source.T, noise))


def rank_periods(problem: Problem, ranks: Sequence[Ranks]) -> Working[Periods]:
    """The paper's periods, from the minima of the rank.

    Rank is full in any sub-image of less than two periods. A picture that short is taken to
    repeat if the rows that it holds twice agree, since that halves the rank of its continuation.
    """
    periods = []
    for each, rigid in zip(ranks, rigid_periods(problem.pixels, problem.source), strict=True):
        yield Progress()
        periods.append(each.period() or rigid)
    return periods[0], periods[1]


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
