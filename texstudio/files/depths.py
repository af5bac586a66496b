"""Converts pixels between depths and kinds of alpha, a band at a time to spare memory."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import DTypeLike

from texstudio.numerics.arrays import Array, Floats
from texstudio.records.picture import white

_BAND_BYTES = 1 << 20


def bands(pixels: Array) -> Iterator[slice]:
    """Runs of rows of about a megabyte, all but the last of one height."""
    rows = max(1, _BAND_BYTES // pixels[0].nbytes)
    return (slice(top, top + rows) for top in range(0, len(pixels), rows))


def to_depth(pixels: Array, dtype: DTypeLike) -> Array:
    """White stays white. For whole numbers, values beyond black and white are clipped."""
    return _convert(pixels, dtype, lambda values: values)


def divide_by_alpha(pixels: Array) -> Array:
    def divide(values: Floats) -> Floats:
        colours, alpha = values[..., :-1], values[..., -1:]
        np.divide(colours, alpha, out=colours, where=alpha > 0)
        return values

    return _convert(pixels, pixels.dtype, divide)


def multiply_by_alpha(pixels: Array) -> Array:
    def multiply(values: Floats) -> Floats:
        values[..., :-1] *= values[..., -1:]
        return values

    return _convert(pixels, pixels.dtype, multiply)


def over_white(pixels: Array) -> Array:
    """Without alpha, as it would look on white."""

    def flatten(values: Floats) -> Floats:
        colours = 1 + (values[..., :-1] - 1) * values[..., -1:]
        return colours[..., 0] if colours.shape[2] == 1 else colours

    return _convert(pixels, pixels.dtype, flatten)


def _convert(pixels: Array, dtype: DTypeLike, change: Callable[[Floats], Floats]) -> Array:
    """Apply ``change`` to the values, as floats in which white is 1."""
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
