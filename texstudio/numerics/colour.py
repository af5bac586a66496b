"""Colour statistics, for any number of channels."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from texstudio.numerics.arrays import Floats, Mask

_ENOUGH_COLOURS = 20_000


def some_colours(pixels: Floats, mask: Mask, count: int = _ENOUGH_COLOURS) -> Floats:
    """At most ``count`` of the pixels in ``mask``, spread evenly, as ``(n, channels)``."""
    places = np.flatnonzero(mask)
    if places.size > count:
        # Golden-ratio steps do not fall in with a pattern's period, as a fixed stride would.
        spread = np.arange(count) * 0.6180339887498949 % 1
        places = places[(spread * places.size).astype(np.intp)]
    return pixels[np.unravel_index(places, mask.shape)]


@dataclass(frozen=True)
class ColourBasis:
    """The rotation of colour space that decorrelates the channels, strongest first."""

    mean: Floats
    axes: Floats
    spread: Floats

    @classmethod
    def fit(cls, colours: Floats) -> Self:
        """From ``(n, channels)`` colours."""
        mean = colours.mean(axis=0, dtype=np.float64)
        centred = colours - mean
        variances, axes = np.linalg.eigh(centred.T @ centred / len(colours))
        # An eigenvector's sign is arbitrary: make the first axis point towards white.
        axes = axes * np.where(axes.sum(axis=0) < 0, -1, 1)
        spread = np.sqrt(variances[::-1].clip(0))
        return cls(*(part.astype(colours.dtype) for part in (mean, axes[:, ::-1], spread)))

    def decorrelate(self, pixels: Floats) -> Floats:
        return (pixels - self.mean) @ self.axes

    def restore(self, components: Floats) -> Floats:
        return components @ self.axes.T + self.mean
