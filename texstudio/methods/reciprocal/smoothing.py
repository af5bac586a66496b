"""Denoising by the smoother of section VI, in overlapping windows that each have their own model.

Planes are divided by the noise's deviation. Windows are ``(side, side, count)``, for speed.
"""

from collections.abc import Callable, Iterator
from itertools import product

import numpy as np
from scipy import fft

from texstudio.methods.linear.filtering import strips
from texstudio.methods.reciprocal import subspace
from texstudio.methods.reciprocal.noise import estimate_noise
from texstudio.methods.reciprocal.settings import ReciprocalSettings
from texstudio.numerics.arrays import Array, Floats
from texstudio.numerics.colour import ColourBasis, some_colours
from texstudio.numerics.spectra import interleaved
from texstudio.records.problems import DenoiseProblem
from texstudio.records.progress import LEARNING, Progress, Working

_SMALL_WINDOW = 8
_REFINED_SHARE = 0.65
"""Small windows are better at edges, and large ones on even texture."""
_TILE = 256
_LEAST_SIGNAL = 1e-3
_GREATEST_CORRELATION = 0.98
_LARGEST_LIVE_PICTURE = 2_000_000
_FAINTEST_NOISE = 1e-7

Smoother = Callable[..., Floats]
"""Maps the windows of one or more planes to windows of the result, tapered for overlap-add."""


def denoise(problem: DenoiseProblem, settings: ReciprocalSettings) -> Iterator[Progress]:
    """Identify and smooth each window. To refine, identify again from that cleaner picture."""
    yield Progress(phase=LEARNING)
    sigma = estimate_noise(problem.pixels) if problem.sigma is None else problem.sigma
    metrics = {"sigma": sigma}
    yield Progress(None, float(sigma < _FAINTEST_NOISE), metrics)
    if sigma < _FAINTEST_NOISE:
        return
    # A rotation of colour leaves the noise white, and gathers the picture in the first plane.
    basis = ColourBasis.fit(some_colours(problem.pixels, problem.source))
    height, width, channels = problem.pixels.shape
    pictures = (problem.pixels, *problem.frames)
    frames = np.empty((len(pictures), channels, height, width), np.float32)
    for frame, picture in zip(frames, pictures, strict=True):
        for rows in strips(height, width * channels):
            interleaved(frame)[rows] = basis.decorrelate(picture[rows]) / sigma
            yield Progress()

    yield Progress(phase="smoothing")
    planes = frames[0]
    side = min(settings.window, max(height, width, _SMALL_WINDOW))
    for channel, plane in enumerate(planes):
        marks = (channel + np.linspace(0, 1, 2 + settings.refine)) / (channels + 0.1)
        noisy = frames[:, channel]
        if settings.basis == "svd":
            smoothed = yield from subspace.smooth_in_windows(noisy, side, settings.states)
        else:
            smoothed = yield from _in_windows(_first_pass, side + side % 2, marks[:2], *noisy)
        if settings.refine:
            local = yield from _in_windows(_second_pass, _SMALL_WINDOW, marks[1:], plane, smoothed)
            smoothed += _REFINED_SHARE * (local - smoothed)
        plane[:] = smoothed
        is_shown = channel < channels - 1 and plane.size <= _LARGEST_LIVE_PICTURE
        so_far = basis.restore(sigma * interleaved(planes)) if is_shown else None
        yield Progress(so_far, float(marks[-1]), metrics)
    pixels = np.empty_like(problem.pixels)
    for rows in strips(height, width * channels):
        pixels[rows] = basis.restore(sigma * interleaved(planes)[rows])
        yield Progress()
    yield Progress(pixels, 1.0, metrics)


def precision(power: Floats, noise: float, axis: int) -> Floats:
    """Return Λ's eigenvalues for the process along ``axis`` with periodogram ``power - noise``.

    This is the closed form for scalar states, with one state for each frequency of the other axis.
    """
    angles = (2 * np.pi * fft.fftfreq(len(power))).astype(np.float32)
    waves = np.stack([np.ones_like(angles), np.cos(angles), np.sin(angles)])
    moments = np.tensordot(waves / len(power), power, (1, axis))
    same = np.maximum(moments[0] - noise, _LEAST_SIGNAL)
    length = np.hypot(moments[1], moments[2])
    transition = moments[1:] / np.maximum(same, length / _GREATEST_CORRELATION)
    squared = np.square(transition).sum(axis=0)
    terms = np.stack([1 + squared, *(-2 * transition)]) / (same * (1 - squared))
    return np.moveaxis(np.tensordot(waves, terms, (0, 0)), 0, axis)


def _gain(power: Floats, noise: float) -> Floats:
    """Return the smoother (I + Λ)⁻¹, for the geometric mean of the row and column models."""
    return 1 / (1 + np.sqrt(precision(power, noise, 0) * precision(power, noise, 1)))


def _first_pass(windows: Floats, *others: Floats) -> Floats:
    """Smooth ``windows`` by a model of them and of the same windows in ``others`` frames."""
    level = _level(windows)
    spectra = _spectra(windows - level)
    more = sum(_power(_spectra(each - _level(each))) for each in others)
    power = (_power(spectra) + more) / (1 + len(others))
    gain = _gain(power, 1.0)
    # One step of expectation-maximisation: identify again from the smoothed states' moments.
    return _restored(spectra * _gain(gain**2 * power + gain, 0.0), level)


def _second_pass(windows: Floats, cleaner: Floats) -> Floats:
    level = _level(cleaner)
    gain = _gain(_power(_spectra(cleaner - level)), 0.0)
    return _restored(_spectra(windows - level) * gain, level)


def _taper(side: int) -> Floats:
    """Return a sine window, whose squares add up to 1 when windows overlap by half."""
    line = np.sin(np.pi * (np.arange(side, dtype=np.float32) + 0.5) / side)
    return np.outer(line, line)[..., None]


def _level(windows: Floats) -> Floats:
    weights = _taper(len(windows))[..., 0] ** 2
    return np.tensordot(weights / weights.sum(), windows)


def _spectra(windows: Floats) -> Array:
    return fft.fft2(windows * _taper(len(windows)), axes=(0, 1))


def _power(spectra: Array) -> Floats:
    return (spectra.real**2 + spectra.imag**2) * (2 / len(spectra)) ** 2


def _restored(spectra: Array, level: Floats) -> Floats:
    side = len(spectra)
    taper = _taper(side)
    return (fft.irfft2(spectra[:, : side // 2 + 1], (side, side), (0, 1)) + level * taper) * taper


def _in_windows(smoother: Smoother, side: int, marks: Floats, *planes: Floats) -> Working[Floats]:
    """Run ``smoother`` on four lattices of windows, half a side apart, and add them up."""
    half, (height, width) = side // 2, planes[0].shape
    extent = [-(-(size + half) // side) * side for size in (height, width)]
    padding = [(half, extent[0] - height), (half, extent[1] - width)]
    padded = []
    for plane in planes:
        padded.append(np.pad(plane, padding, "symmetric"))
        yield Progress()
    total = np.zeros_like(padded[0])
    tile = max(_TILE // side, 1) * side
    tiles = list(product(*(range(0, size, tile) for size in extent)))
    for index, (top, left) in enumerate(tiles):
        rows, columns = min(tile, extent[0] - top), min(tile, extent[1] - left)
        lattice = (rows // side, side, columns // side, side)
        for down, across in product((top, top + half), (left, left + half)):
            box = slice(down, down + rows), slice(across, across + columns)
            windows = (each[box].reshape(lattice).transpose(1, 3, 0, 2) for each in padded)
            smoothed = smoother(*(each.reshape(side, side, -1) for each in windows))
            smoothed = smoothed.reshape(side, side, *lattice[::2]).transpose(2, 0, 3, 1)
            total[box] += smoothed.reshape(rows, columns)
            yield Progress(fraction=float(np.interp(index, (0, len(tiles)), marks)))
    return total[half : half + height, half : half + width]
