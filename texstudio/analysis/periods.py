"""Finds the period p from the residual of the model with A^p = I, for every p at once.

In a sub-image of 2p rows that model discards the odd singular values, and their energy is the
mismatch between rows that lie p apart. Averaging it over all such sub-images, unlike counting
singular values in one, copes with holes, with fractional periods and with uneven bricklaying.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import fft

from texstudio.analysis.repeats import tiling_periods
from texstudio.numerics.arrays import Floats, Ints, Mask
from texstudio.numerics.colour import ColourBasis, some_colours
from texstudio.records.progress import Progress, Working

FINDING_PERIOD = "finding the period"
LARGEST_SEARCH = 2048
"""The period is searched for in a crop of at most this many pixels a side."""
_RIGID_OCTAVES = (0, 2, 4)
_ENOUGH_COLUMNS = 128
_ROUNDING = 1e-10
"""A mismatch below this share of the picture's energy is rounding error."""
_LONGEST_RIGID_LAG = 0.8
_WHITE = 0.12
"""Noise whose neighbours correlate less than this is white."""
_SIGNIFICANT = 8
"""A dip in the mismatch is significant if it is this many standard errors deep."""
_WEAKEST_PEAK = 0.15
_SIGNIFICANT_PEAK = 8
"""A correlation peak is significant if it is this many standard errors high."""
_SUBPIXELS = 8


@dataclass(frozen=True)
class Period:
    """How a picture repeats along one axis. If it does not, ``length`` is its size."""

    length: float
    repeats: bool = True
    exact: bool = False
    """Whether rows a period apart are equal, with no noise at all."""


Periods = tuple[Period, Period]


def find_periods(pixels: Floats, source: Mask) -> Working[Periods]:
    """The period down the height and across the width, from the ``source`` pixels alone."""
    yield Progress(phase=FINDING_PERIOD)
    plane, (down, across) = principal_plane(pixels, source), _exact_periods(pixels, source)
    down = down or (yield from _find_period(plane, source))
    return down, across or (yield from _find_period(plane.T, source.T))


def rigid_periods(pixels: Floats, source: Mask) -> Periods:
    """A quick search that finds only patterns which repeat to the pixel."""
    plane, (down, across) = principal_plane(pixels, source), _exact_periods(pixels, source)
    return (
        down or _rigid_period(plane, source) or Period(len(source), repeats=False),
        across or _rigid_period(plane.T, source.T) or Period(len(source.T), repeats=False),
    )


def _exact_periods(pixels: Floats, source: Mask) -> list[Period | None]:
    lags = tiling_periods(pixels, source, np.multiply(_LONGEST_RIGID_LAG, source.shape))
    return [Period(float(lag), exact=True) if lag > 1 else None for lag in lags]


def principal_plane(pixels: Floats, source: Mask) -> Floats:
    """The first principal component of the colours, which has less noise than one channel."""
    return pixels @ ColourBasis.fit(some_colours(pixels, source, 2000)).axes[:, 0]


def _find_period(plane: Floats, source: Mask) -> Working[Period]:
    scales = []
    for octave in range(source.shape[1].bit_length()):
        if octave == 0 or source.size > 512**2:
            yield Progress()
        # Each octave pools twice the columns, so that a faint pattern rises out of the grain.
        if octave in _RIGID_OCTAVES and (period := _rigid_period(plane, source)):
            return period
        if octave == 0 or 24 * 2**octave <= len(source):
            scales.append((_EdgeLags.measure(plane, source, 2**octave), plane, source, 2**octave))
        plane = plane[:, :-1:2] + plane[:, 1::2]
        source = source[:, :-1:2] & source[:, 1::2]
    for edges, plane, source, scale in sorted(scales, key=lambda each: -each[0].prominence):
        if edges.prominence > 0 and (length := edges.period()):
            # Mortar lines repeat every course, but corners reveal staggered courses.
            corners = _EdgeLags.measure(np.diff(plane), source[:, 1:] & source[:, :-1], scale)
            return Period(length * max(edges.bond(length), corners.bond(length)))
    return Period(len(source), repeats=False)


@dataclass(frozen=True)
class _LagSums:
    """Sums over the pairs of valid pixels that lie each number of rows apart."""

    count: Floats
    product: Floats
    energy: Floats

    @classmethod
    def measure(cls, values: Floats, valid: Mask) -> Self:
        size = len(valid)
        grid = fft.next_fast_len(2 * size, real=True)
        values = np.multiply(values.T, valid.T, dtype=np.float64, order="C")
        spectra, present = fft.rfft(values, grid), fft.rfft(valid.T.astype(float, order="C"), grid)
        squares = fft.rfft(np.square(values), grid)

        def correlation(first: Floats, second: Floats) -> Floats:
            products = np.einsum("ij,ij->j", first.view(float), second.view(float))
            return fft.irfft(products[0::2] + products[1::2], grid)

        return cls(
            correlation(present, present)[:size].round(),
            correlation(spectra, spectra)[:size],
            correlation(squares, present)[:size],
        )


def _some_columns(plane: Floats, source: Mask) -> tuple[Floats, Mask]:
    """A sample of adjacent column pairs, spaced irregularly so as not to alias a period."""
    width = source.shape[1]
    if width <= _ENOUGH_COLUMNS:
        return plane, source
    firsts = (np.arange(_ENOUGH_COLUMNS // 2) * 0.6180339887 % 1 * (width // 2)).astype(int) * 2
    columns = (np.unique(firsts)[:, None] + [0, 1]).ravel()
    return plane[:, columns], source[:, columns]


def _rigid_period(plane: Floats, source: Mask) -> Period | None:
    """The period of a pattern that repeats to the pixel, apart from white noise."""
    plane, source = _some_columns(plane, source)
    if len(source) < 4 or not source.any():
        return None
    plane = plane - plane[source].mean()
    lags = _LagSums.measure(plane, source)
    count = np.maximum(lags.count, 1)
    mismatch = (lags.energy - lags.product) / count
    # Blank margins match each other too, so the pairs must hold their share of the detail.
    detail = _LagSums.measure(np.diff(plane, axis=0), source[1:] & source[:-1])
    busy = np.append(
        detail.energy * detail.count[0] >= 0.5 * detail.energy[0] * detail.count, False
    )
    ample = lags.count >= max((1 - _LONGEST_RIGID_LAG) * lags.count[0], 12)
    fall = np.maximum.accumulate(np.where(ample, mismatch, 0)) - mismatch
    error = mismatch / np.sqrt(count) + _ROUNDING * lags.energy[0] / count[0]
    dips = np.flatnonzero(busy & ample & (fall > _SIGNIFICANT * error))
    if not dips.size:
        return None
    best = dips[np.argmin((mismatch + error)[dips])]
    if not _is_white(plane[best:] - plane[:-best], source[best:] & source[:-best]):
        return None
    first = dips[np.argmax(mismatch[dips] <= mismatch[best] + 4 * error[best])]
    best = first + np.argmin(mismatch[first : min(first + first // 4, dips[-1]) + 1])
    slope = max(mismatch[best - 1] - mismatch[best], 0)
    for parts in range(best // 2, 0, -1):
        multiples = np.arange(1, parts + 1) * best / parts
        nearest = multiples.round().astype(int)
        allowed = 1.2 * slope * np.abs(multiples - nearest) + 4.5 * error[best]
        if (mismatch[nearest] - mismatch[best] <= np.minimum(allowed, 0.6 * fall[best])).all():
            break
    return Period(_refine_length(best / parts, (1 + best / 50) / parts, -mismatch[: dips[-1] + 2]))


def _is_white(noise: Floats, valid: Mask) -> bool:
    if valid.sum() < 2 / _WHITE**2:
        return False
    noise = noise * valid
    neighbours = (
        np.vdot(noise[1:], noise[:-1]),
        np.vdot(noise[2:], noise[:-2]),
        2 * np.vdot(noise[:, 1::2], noise[:, :-1:2]),
    )
    return bool(np.abs(neighbours).max() <= _WHITE * np.vdot(noise, noise))


def _refine_length(length: float, slack: float, likeness: Floats, density: int = 1) -> float:
    """The length within ``slack`` whose multiples fall on the peaks of ``likeness``."""
    last = (len(likeness) - 1) / density
    orders = np.arange(1, max(int(last / length), 1) + 1)
    trials = length + slack * np.linspace(-1, 1, 8 * len(orders) + 33)
    heights = np.interp(np.outer(trials, orders) * density, np.arange(len(likeness)), likeness)
    length = float(trials[np.argmax(heights @ (1 - 0.5 * orders / len(orders)))])
    whole = round(length)
    return float(whole) if abs(length - whole) * len(orders) < 0.3 else max(length, 2.0)


@dataclass(frozen=True)
class _EdgeLags:
    """The autocorrelation of edges at one scale. Edges are little affected by light or stains."""

    likeness: Floats
    """The correlation, sampled at ``_SUBPIXELS`` lags per pixel."""
    peaks: Ints
    prominence: float
    """The height of the best peak above the chance level."""

    @classmethod
    def measure(cls, plane: Floats, source: Mask, scale: int) -> Self:
        edges, valid = _edges(*_some_columns(plane, source), scale)
        nothing = cls(np.zeros(0), np.zeros(0, int), 0.0)
        if len(valid) < 6 or not valid.any():
            return nothing
        lags = _LagSums.measure(edges, valid)
        if not lags.energy[0] > 0:
            return nothing
        longest = min(int(0.55 * len(source)) + 2, len(valid))
        likeness = _subdivide((lags.product / (lags.energy + 0.01 * lags.energy[0]))[:longest])
        inner = likeness[1:-1]
        peaks = 1 + np.flatnonzero((inner > likeness[:-2]) & (inner >= likeness[2:]))
        peaks = peaks[peaks > np.argmax(likeness < 0)] if likeness.min() < 0 else peaks[:0]
        if not peaks.size:
            return nothing
        samples = np.maximum(lags.count[peaks // _SUBPIXELS], 1) / scale
        chance = _WEAKEST_PEAK + _SIGNIFICANT_PEAK / np.sqrt(samples)
        return cls(likeness, peaks, float((likeness[peaks] - chance).max()))

    def period(self) -> float | None:
        """The lag of the first strong peak that recurs at its own multiples."""
        heights = self.likeness[self.peaks]
        for peak in self.peaks[heights > 0.6 * heights.max()]:
            first = peak / _SUBPIXELS
            length = _refine_length(first, min(1, 0.1 * first), self.likeness, _SUBPIXELS)
            peaks = self._peak_heights(length)
            if peaks[:3].min() > 0.4 * peaks[0] > 0:
                return length
        return None

    def bond(self, length: float) -> int:
        """The number of courses of ``length`` in one true period: two for a running bond."""
        if not self.likeness.size:
            return 1
        peaks = self._peak_heights(length)
        for courses in range(2, min(len(peaks), 4) + 1):
            others = np.delete(peaks[: courses + 1], courses - 1).max()
            if peaks[courses - 1] - others > 0.12 * (1 - others) + 0.04:
                return courses
        return 1

    def _peak_heights(self, length: float) -> Floats:
        """The height of the peak at each multiple of ``length``."""
        stride = length * _SUBPIXELS
        reach = int(min(0.1 * stride, 3 * _SUBPIXELS))
        centres = np.arange(1, max(int(len(self.likeness) / stride), 1) + 1) * stride
        near = centres.round().astype(int)[:, None] + np.arange(-reach, reach + 1)
        return self.likeness.take(near, mode="clip").max(axis=1)


def _edges(plane: Floats, source: Mask, scale: int) -> tuple[Floats, Mask]:
    """Vertical differences between adjacent sums of ``scale`` rows, and where they are valid."""
    span = 1
    while span < scale:
        plane, source = plane[span:] + plane[:-span], source[span:] & source[:-span]
        span *= 2
    edges, valid = plane[scale:] - plane[:-scale], source[scale:] & source[:-scale]
    slope = (edges * valid).sum(axis=0) / np.maximum(valid.sum(axis=0), 1)
    return edges - slope, valid


def _subdivide(correlation: Floats) -> Floats:
    """Band-limited interpolation of an even function."""
    size = (len(correlation) - 1) * _SUBPIXELS + 1
    cosines = fft.dct(correlation, 1)
    cosines[-1] /= 2
    return fft.idct(cosines, 1, size) * _SUBPIXELS
