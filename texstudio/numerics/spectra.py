"""Fourier tools. Spectra hold one plane for each channel: ``(channels, rows, half columns)``."""

import numpy as np
from scipy import fft

from texstudio.numerics.arrays import Array, Floats, Mask, Shape
from texstudio.numerics.regions import erode


def fast_shape(height: int, width: int) -> Shape:
    """Return the smallest grid of at least this size on which FFTs are fast."""
    return fft.next_fast_len(height, real=True), fft.next_fast_len(width, real=True)


def planes(pixels: Array) -> Array:
    return np.moveaxis(pixels, -1, 0)


def interleaved(channels: Array) -> Array:
    """Move the channel axis from first to last, which undoes :func:`planes`."""
    return np.moveaxis(channels, 0, -1)


def transform(values: Floats, grid: Shape) -> Array:
    """Take the real FFT of the last two axes, padded with zeros to ``grid``."""
    # Transform the rows first, so that the padding rows cost nothing.
    return fft.fft(fft.rfft(values, grid[1]), grid[0], axis=-2, overwrite_x=True)


def restore(spectrum: Array, grid: Shape, shape: tuple[int, ...] | None = None) -> Floats:
    """Invert :func:`transform`, keeping only the top left ``shape``."""
    height, width = (shape or grid)[:2]
    return fft.irfft(fft.ifft(spectrum, axis=-2)[..., :height, :], grid[1])[..., :width]


def soft_window(source: Mask, width: int = 4) -> Floats:
    """Return a window that tapers at the edges of ``source``, to limit spectral leakage."""
    window = np.zeros(source.shape, np.float32)
    for _ in range(width):
        window += source
        source = erode(source, 1)
    return window / window.max()


def spot(centred: Floats, window: Floats) -> Floats:
    """Return the kernel whose convolution with white noise has the covariance of ``centred``."""
    weights = (window / np.sqrt(np.square(window).sum(dtype=np.float64))).astype(centred.dtype)
    return np.multiply(planes(centred), weights, order="C")


def fold(values: Floats, shape: Shape) -> Floats:
    """Wrap the last two axes onto a torus of ``shape``, adding up where they overlap."""
    folded = np.zeros((*values.shape[:-2], *shape), values.dtype)
    for top in range(0, values.shape[-2], shape[0]):
        for left in range(0, values.shape[-1], shape[1]):
            part = values[..., top : top + shape[0], left : left + shape[1]]
            folded[..., : part.shape[-2], : part.shape[-1]] += part
    return folded


def white_spectrum(grid: Shape, rng: np.random.Generator) -> Array:
    """Draw the spectrum of Gaussian white noise of unit variance."""
    return transform(rng.standard_normal(grid, np.float32), grid)


def spot_noise(spot_planes: Floats, shape: Shape, rng: np.random.Generator) -> Floats:
    """Draw tileable ``(height, width, channels)`` spot noise. Channels share one white noise."""
    spectrum = transform(fold(spot_planes, shape), shape)
    return interleaved(restore(spectrum * white_spectrum(shape, rng), shape))
