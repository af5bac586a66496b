"""Chooses the quality at which a WebP, AVIF or JPEG XL picture keeps about its file's size."""

import io
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import replace
from typing import BinaryIO

import numpy as np

from texstudio.numerics.arrays import Array
from texstudio.records.picture import Lossy, Picture

LOSSLESS = 100

_HEADROOM = 1.15
"""A second encoding needs a few more bits than the first, to lose little more."""
_SAMPLE_PIXELS = 1 << 20
_BAND_ROWS = 64
_MOST_BITS = 10_000.0  # A picture of a few pixels is nearly all header.


def with_bit_rate(picture: Picture, format_name: str, stream: BinaryIO) -> Picture:
    """Record how many bits the file spent on each pixel, not counting its metadata."""
    metadata = sum(len(each or b"") for each in (picture.icc_profile, picture.exif, picture.xmp))
    size = stream.seek(0, io.SEEK_END)
    bits = 8 * max(size - metadata, size / 8) / picture.pixels.shape[0] / picture.pixels.shape[1]
    return replace(picture, lossy=Lossy(format_name, min(bits, _MOST_BITS)))


def choose_quality(picture: Picture, size_at: Callable[[Array, int], int], default: int) -> int:
    """Return the quality asked for, else the best that keeps the bit rate, else ``default``.

    ``size_at(pixels, quality)`` returns a size in bytes. It is tried on a sample of the rows.
    """
    if not picture.lossy or picture.lossy.quality:
        return picture.lossy.quality if picture.lossy else default
    height, width = picture.pixels.shape[:2]
    every = -(-height * width // _SAMPLE_PIXELS)
    sample = picture.pixels[np.arange(height) // _BAND_ROWS % every == 0]
    budget = _HEADROOM * picture.lossy.bits_per_pixel / 8 * len(sample) * width
    return max(bisect_right(range(1, LOSSLESS), budget, key=lambda each: size_at(sample, each)), 1)
