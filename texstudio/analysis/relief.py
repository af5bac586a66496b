"""Recovers a surface's relief from its shading in one photo.

To first order, brightness is the slope towards the light, so the height's spectrum is the photo's
divided by that derivative (Pentland, "Linear Shape from Shading"). Slopes across the light cast no
shading. That leaves a notch in the spectrum, whose direction gives the light's axis, and whose
depth tells how much of the brightness is paint and how much is shading.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy import fft, ndimage

from texstudio.numerics.arrays import Array, Floats, Mask, Shape
from texstudio.numerics.resizing import seamless_axes
from texstudio.numerics.spectra import fast_shape, restore, soft_window, transform

_SURVEYED_SIDE = 768
_HUE_RIDGE = 0.002
"""Keeps the rounding errors of a plain colour from being taken for changes of hue."""
_OCTAVES, _SECTORS = 6, 36
_LOG_POWER_VARIANCE = np.pi**2 / 6
_MODEL_VARIANCE = 0.03
"""No real surface is quite isotropic, so a cell of many frequencies is trusted only this far."""
_AXES = np.radians(np.arange(0, 180, 2))
_PAINT_RATIOS = np.geomspace(0.02, 30, 16)
_REGULARISER_LIMITS = (0.05, 0.4)
_SKEW_WEIGHT, _LOWEST_SUN = 3, 0.4
"""Light comes from above, unless its sine is less than this and the valleys would be the wider."""
_CREVICES_ACROSS = 24
"""A dark feature is a crevice if its wavelength fits this many times into the photo."""


@dataclass(frozen=True, eq=False)
class Shading:
    """A photo's brightness, without what its hue explains, on a grid that wraps."""

    shape: Shape
    grid: Shape
    """The photo's own shape along an axis on which it tiles. Other axes have a blank margin."""
    log_spectrum: Array
    slope_spectrum: Array
    """The spectrum of the brightness on the scale that is nearest to linear in the slope."""
    tone_spectrum: Array
    """The spectrum of the plain logarithmic brightness, paint and all."""
    regulariser: float
    light: float
    """The estimated direction that the light comes from, in degrees: 0 is the right, 90 the top."""

    @classmethod
    def measure(cls, log_colours: Floats, visible: Mask) -> Self:
        """Analyse ``(height, width, channels)`` logarithms of linear light."""
        shape = height, width = log_colours.shape[:2]
        roomy = fast_shape(height + height // 8, width + width // 8)
        down, across = np.where(seamless_axes(log_colours), shape, roomy).tolist()
        middle = tuple(slice(max((n - _SURVEYED_SIDE) // 2, 0), None) for n in shape)
        surveyed = np.s_[:_SURVEYED_SIDE, :_SURVEYED_SIDE]

        def centred(values: Floats) -> Floats:
            return (values - values[visible].mean()) * visible

        brightness = centred(log_colours @ _shading_weights(log_colours[middle][surveyed]))
        axis, paint = _find_notch(brightness[middle][surveyed])
        # Shading is linear in light, but paint multiplies it and is best kept logarithmic.
        power = np.float32(1 / (1 + 10 * paint**2))
        slopes = centred(np.expm1(power * brightness.clip(max=2)) / power)
        log, slope, tone = (
            transform(each, (down, across))
            for each in (brightness, slopes, centred(log_colours.mean(axis=2)))
        )
        regulariser = float(np.clip(paint / 2, *_REGULARISER_LIMITS))
        found = cls(shape, (down, across), log, slope, tone, regulariser, round(np.degrees(axis)))
        # Bumps lit from one side look like dents lit from the other.
        band = found.high_pass(1 / 30) * (1 - found.high_pass(1 / 100))
        detail = found.to_picture(found.height(found.light, 0, 1) * band)[visible]
        skew = np.mean(detail**3) / (detail.std() ** 3 + 1e-12)
        is_below = min(_SKEW_WEIGHT * skew, _LOWEST_SUN) > np.sin(axis)
        return replace(found, light=found.light + 180 * bool(is_below))

    def height(self, light: float, crevices: float, largest: float) -> Array:
        """Return the spectrum of the height, in arbitrary units.

        ``crevices`` is the share of fine darkness that is read as depth and not as slope; if it is
        negative, pale marks are deep. Shapes wider than ``largest`` of the photo are flattened.
        """
        along, as_depth = self._along(light), crevices * self._crevice_band
        spectrum = 1j * self.slope_spectrum * ((1 - abs(as_depth)) * along / self._power(along))
        spectrum += self.tone_spectrum * (2 * as_depth)
        spectrum *= (np.square(self._frequency) + (largest * self._side) ** -2) ** -0.5
        return spectrum

    def shadows(self, light: float, crevices: float) -> Floats:
        """Return the logarithm of the shading that the same relief explains."""
        paint = self.regulariser / self._power(self._along(light))
        paint *= 1 - max(crevices, 0) * self._crevice_band
        return self.to_picture(self.log_spectrum * (1 - paint))

    def detail(self, spectrum: Array, wavelength: float) -> Floats:
        """Return the part of a picture that is finer than this share of the photo."""
        return self.to_picture(spectrum * self.high_pass(wavelength))

    def high_pass(self, wavelength: float) -> Floats:
        squares = np.square(self._frequency)
        return squares / (squares + np.float32(wavelength * self._side) ** -2)

    def to_picture(self, spectrum: Array) -> Floats:
        return restore(spectrum, self.grid, self.shape)

    def _along(self, light: float) -> Floats:
        """Return the cosine of the angle between each frequency and the light."""
        (up, right), angle = _frequencies(self.grid), np.float32(np.radians(light))
        return (right * np.cos(angle) + up * np.sin(angle)) / self._frequency

    def _power(self, along: Floats) -> Floats:
        return along * along + self.regulariser

    @cached_property
    def _crevice_band(self) -> Floats:
        return self.high_pass(1 / _CREVICES_ACROSS)

    @cached_property
    def _frequency(self) -> Floats:
        return np.hypot(*_frequencies(self.grid)).clip(1e-9)

    @property
    def _side(self) -> float:
        return float(np.sqrt(np.prod(self.shape)))


def _frequencies(grid: Shape) -> tuple[Floats, Floats]:
    """Return the cycles a pixel, upwards and to the right, of a real transform."""
    return -fft.fftfreq(grid[0]).astype("f4")[:, None], fft.rfftfreq(grid[1]).astype("f4")


def _shading_weights(log_colours: Floats) -> Floats:
    """Return the mix of channels that varies least, among those that keep all of the shading.

    Shading darkens every channel alike, so brightness that comes with a change of hue is paint.
    """
    bands = np.subtract(*(ndimage.gaussian_filter(log_colours, (s, s, 0)) for s in (2, 16)))
    bands = bands.reshape(-1, bands.shape[2]).astype(float)
    covariance = bands.T @ bands
    ridge = (_HUE_RIDGE * covariance.mean() + 1e-9) * np.eye(len(covariance))
    weights = np.linalg.solve(covariance + ridge, np.ones(len(covariance)))
    return (weights / weights.sum()).astype(np.float32)


def _find_notch(brightness: Floats) -> tuple[float, float]:
    """Return the light's axis in radians, and the power of paint over that of shading.

    In each octave, the power is fitted by ``paint + cos²(direction - axis)`` times a constant.
    """
    up, right = _frequencies(brightness.shape)
    frequency = np.hypot(up, right).clip(1e-9)
    windowed = brightness * soft_window(np.pad(np.ones_like(brightness, bool), 1), 32)[1:-1, 1:-1]
    power = np.log(np.abs(fft.rfft2(windowed) * frequency) ** 2 + 1e-12)
    octaves = np.floor(-np.log2(2 * frequency)).astype(int)
    sectors = np.rint(np.arctan2(up, right) / np.pi * _SECTORS).astype(int) % _SECTORS
    used = (octaves >= 0) & (octaves < _OCTAVES)
    counts, sums = (
        np.bincount((octaves * _SECTORS + sectors)[used], each, _OCTAVES * _SECTORS)
        .reshape(_OCTAVES, 1, 1, _SECTORS)
        .astype(float)
        for each in (None, power[used])
    )
    trust = counts / (_LOG_POWER_VARIANCE + _MODEL_VARIANCE * counts) + 1e-9
    cosines = np.cos(np.arange(_SECTORS) * np.pi / _SECTORS - _AXES[:, None, None])
    misfit = sums / counts.clip(1) - np.log(_PAINT_RATIOS[:, None] + cosines**2)
    errors = (trust * misfit**2).sum(axis=3) - (trust * misfit).sum(axis=3) ** 2 / trust.sum(axis=3)
    best = errors.min(axis=2).sum(axis=0).argmin()
    return float(_AXES[best]), float(_PAINT_RATIOS[errors[:, best].sum(axis=0).argmin()])
