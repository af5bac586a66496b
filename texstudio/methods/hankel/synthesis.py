"""Expands the texton into a picture of any size that wraps."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import fft

from texstudio.analysis.periods import FINDING_PERIOD, Period, Periods, find_periods
from texstudio.analysis.tiles import MeanTile
from texstudio.methods import exemplar
from texstudio.methods.exemplar import ExemplarSettings
from texstudio.methods.hankel.ranks import describe, measure_ranks, rank_periods
from texstudio.methods.hankel.realization import HankelRealization
from texstudio.methods.hankel.settings import HankelSettings
from texstudio.methods.linear.filtering import strips
from texstudio.methods.linear.noise import Noise
from texstudio.numerics.arrays import Floats, Shape
from texstudio.numerics.colour import some_colours
from texstudio.numerics.pyramids import local_mean, smooth_fill
from texstudio.records.problems import SynthesisProblem
from texstudio.records.progress import Progress, Working

_MOST_STRETCH = 1.5
_PREVIEW = 768
_PIXELS_PER_STEP = 2**20


def synthesize(problem: SynthesisProblem, settings: HankelSettings) -> Iterator[Progress]:
    """Repeat the texton a whole number of times, then lay the exemplar's grain over it."""
    yield Progress(phase=FINDING_PERIOD)
    if settings.model == "rows":
        periods, tile = yield from _realized_texton(problem, settings.noise)
    else:
        periods = yield from problem.learned(
            "hankel", lambda: find_periods(problem.pixels, problem.source)
        )
        periods = _periods_that_fit(periods, problem.shape)
        lengths = [period.length if period.repeats else 1 for period in periods]
        tile = (yield from MeanTile.fold(problem.pixels, problem.source, lengths)).whole
    yield Progress(note=describe(periods), phase="expanding the tile")
    pattern = tile
    for axis, (period, size) in enumerate(zip(periods, problem.shape, strict=True)):
        repeats = _repeats(period, size) if tile.shape[axis] > 1 else size
        pattern = yield from _stretch(pattern, axis, size, repeats)
    if settings.grain and not all(period.exact for period in periods):
        yield Progress(_preview(pattern))
        pattern = yield from _lay_grain(problem, periods, pattern, settings.grain)
    if settings.random_input:
        yield from _drive(pattern, settings.random_input, Noise.of(problem))
    yield Progress(pattern, 1.0)


def _drive(pixels: Floats, share: float, noise: Noise) -> Iterator[Progress]:
    """Turn the impulse response ``pixels`` into the response to a white input, in place.

    An input with HᵤᵀHᵤ = I, as (4) asks, turns each harmonic's phase and keeps its singular value.
    """
    phases = noise.generator().uniform(-np.pi, np.pi, len(pixels) // 2 + 1)
    phases[2 * np.arange(len(phases)) % len(pixels) == 0] = 0
    turns = np.exp(1j * share * phases)[:, None, None]
    for columns in strips(pixels.shape[1], pixels[:, 0].size):
        spectrum = turns * fft.rfft(pixels[:, columns], axis=0)
        pixels[:, columns] = fft.irfft(spectrum, len(pixels), axis=0)
        yield Progress()


def _repeats(period: Period, size: int) -> int:
    return max(round(size / period.length), 1)


def _periods_that_fit(periods: Periods, shape: Shape) -> Periods:
    """Drop periods much longer than the output, which then shows a part of the pattern."""
    down, across = (
        Period(size, repeats=False) if period.length > _MOST_STRETCH * size else period
        for period, size in zip(periods, shape, strict=True)
    )
    return down, across


def _realized_texton(problem: SynthesisProblem, noise: float) -> Working[tuple[Periods, Floats]]:
    """Find the sub-image of least rank, and rebuild it from the model of Algorithm 1."""
    ranks = yield from measure_ranks(problem, noise)
    periods = yield from rank_periods(problem, ranks)
    height, width = (round(period.length) for period in periods)
    texton = smooth_fill(problem.pixels, problem.source)[:height, :width]
    yield Progress()
    model = HankelRealization.fit(
        texton.reshape(height, -1), np.sqrt(ranks[0].bound * height * width)
    )
    yield Progress()
    rows = model.states(height) @ model.output.T
    return periods, rows.reshape(texton.shape).astype(np.float32)


def _stretch(pixels: Floats, axis: int, size: int, repeats: int = 1) -> Working[Floats]:
    """Repeat ``pixels`` along ``axis`` and resample them to ``size`` by Fourier interpolation."""
    lines = pixels.swapaxes(0, axis)
    count = len(lines)
    result = np.empty((*pixels.shape[:axis], size, *pixels.shape[axis + 1 :]), np.float32)
    low, high = pixels.min(axis=(0, 1)), pixels.max(axis=(0, 1))
    stride = max(_PIXELS_PER_STEP // (max(size, count) * pixels.shape[2]), 1)
    for first in range(0, lines.shape[1], stride):
        yield Progress()
        part = lines[:, first : first + stride]
        if count * repeats == size:
            stretched = np.tile(part, (repeats, 1, 1))
        else:
            # The copies' spectrum is that of one, spread out to every ``repeats``-th frequency.
            harmonics = fft.rfft(part, axis=0, norm="forward")
            if count % 2 == 0:
                harmonics[-1] /= 2
            spectrum = np.zeros((size // 2 + 1, *part.shape[1:]), harmonics.dtype)
            spread = spectrum[::repeats][: len(harmonics)]
            spread[:] = harmonics[: len(spread)]
            stretched = fft.irfft(spectrum, size, axis=0, norm="forward").clip(low, high)
        result.swapaxes(0, axis)[:, first : first + stride] = stretched
    return result


def _lay_grain(
    problem: SynthesisProblem, periods: Periods, pattern: Floats, grain: float
) -> Working[Floats]:
    """Lay patches of the exemplar in step with the ``pattern``, and mix the two."""
    fitted, periods = yield from _fitted_exemplar(problem, periods)
    for progress in exemplar.synthesize(fitted, ExemplarSettings(), periods):
        if progress.fraction != 1:
            yield replace(progress, metrics={})
    assert progress.pixels is not None
    return pattern + grain * (progress.pixels - pattern)


def _fitted_exemplar(
    problem: SynthesisProblem, periods: Periods
) -> Working[tuple[SynthesisProblem, Periods]]:
    """Even out the exemplar's lighting, and stretch it to the output's period."""
    longest = max([period.length for period in periods if period.repeats], default=0)
    light = local_mean(problem.pixels, problem.source, int(max(2 * longest, 128)).bit_length() - 1)
    source, mean = problem.source, some_colours(problem.pixels, problem.source).mean(axis=0)
    pixels, fitted = np.where(source[..., None], problem.pixels - light + mean, mean), list(periods)
    for axis, (period, size) in enumerate(zip(periods, problem.shape, strict=True)):
        count = source.shape[axis]
        stretched = round(count * size / _repeats(period, size) / period.length)
        if period.repeats and stretched != count:
            pixels = yield from _stretch(pixels, axis, stretched)
            source = source.take(np.arange(stretched) * count // stretched, axis)
            fitted[axis] = Period(period.length * stretched / count)
    return replace(problem, pixels=pixels, source=source), (fitted[0], fitted[1])


def _preview(pixels: Floats) -> Floats:
    stride = -(-max(pixels.shape[:2]) // _PREVIEW)
    return pixels[::stride, ::stride].copy()
