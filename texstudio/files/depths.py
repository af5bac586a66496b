"""Converts bit depth and alpha, a band of rows at a time to limit memory use."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import DTypeLike

from texstudio.numerics.arrays import Array, Floats
from texstudio.records.picture import white

_BAND_BYTES = 1 << 20


def bands(pixels: Array) -> Iterator[slice]:
    """Split the rows into slices of about a megabyte. All but the last have the same height."""
    rows = max(1, _BAND_BYTES // pixels[0].nbytes)
    return (slice(top, top + rows) for top in range(0, len(pixels), rows))


def to_depth(pixels: Array, dtype: DTypeLike) -> Array:
    """Rescale to the full scale of ``dtype``. Integer results are clipped to its range."""
    return convert(pixels, dtype, lambda values: values)


def rescale_bits(levels: Array, bits: int) -> Array:
    """Stretch integers of only ``bits`` bits over the full range of their dtype."""
    return np.rint(levels * np.float32(white(levels) / (2**bits - 1))).astype(levels.dtype)


def divide_by_alpha(pixels: Array) -> Array:
    def divide(values: Floats) -> Floats:
        colours, alpha = values[..., :-1], values[..., -1:]
        np.divide(colours, alpha, out=colours, where=alpha > 0)
        return values

    return convert(pixels, pixels.dtype, divide)


def multiply_by_alpha(pixels: Array) -> Array:
    def multiply(values: Floats) -> Floats:
        values[..., :-1] *= values[..., -1:]
        return values

    return convert(pixels, pixels.dtype, multiply)


def over_white(pixels: Array) -> Array:
    """Composite over a white background and drop the alpha channel."""

    def flatten(values: Floats) -> Floats:
        colours = 1 + (values[..., :-1] - 1) * values[..., -1:]
        return colours[..., 0] if colours.shape[2] == 1 else colours

    return convert(pixels, pixels.dtype, flatten)


def convert(pixels: Array, dtype: DTypeLike, change: Callable[[Floats], Floats]) -> Array:
    """Apply ``change`` to the values scaled to 0..1, and return the result as ``dtype``."""
    converted = None
    with np.errstate(over="ignore", invalid="ignore"):
        for band in bands(pixels):
            values = change(pixels[band].astype(np.float64) / white(pixels))
            if converted is None:
                converted = np.empty((len(pixels), *values.shape[1:]), dtype)
            if converted.dtype.kind == "u":
                values = np.rint(np.nan_to_num(values).clip(0, 1) * white(converted))
            converted[band] = values
    assert converted is not None
    return converted
