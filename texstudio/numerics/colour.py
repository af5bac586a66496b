"""Colour statistics, for any number of channels."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from texstudio.numerics.arrays import Floats, Mask

_ENOUGH_COLOURS = 20_000
_TABLE = 4096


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


@dataclass(frozen=True)
class Histogram:
    """The distribution of each channel, as evenly spaced quantiles: ``(count, channels)``."""

    quantiles: Floats

    @classmethod
    def fit(cls, colours: Floats, count: int = 512) -> Self:
        """From ``(n, channels)`` colours."""
        ranks = ((np.arange(count) + 0.5) / count * len(colours)).astype(np.intp)
        return cls(np.sort(colours, axis=0)[ranks])

    def remap(self, values: Floats, target: "Histogram") -> Floats:
        """``(..., channels)`` values of this distribution, at the same ranks in ``target``."""
        moved = np.empty_like(values)
        for channel, (own, other) in enumerate(
            zip(self.quantiles.T, target.quantiles.T, strict=True)
        ):
            # A table on an even grid spares a search for each pixel.
            grid, spacing = np.linspace(own[0], own[-1] + 1e-9, _TABLE, retstep=True, dtype=float)
            table = np.interp(grid, own, other).astype(values.dtype)
            cell = (values[..., channel] - own[0]) / max(float(spacing), 1e-12) + 0.5
            moved[..., channel] = table[cell.clip(0, _TABLE - 1).astype(np.intp)]
        return moved


def match_histogram(pixels: Floats, colours: Floats) -> Floats:
    """``pixels`` with the distribution of ``(n, channels)`` colours along each principal axis."""
    basis = ColourBasis.fit(colours)
    components = basis.decorrelate(pixels)
    own = Histogram.fit(some_colours(components, np.ones(pixels.shape[:-1], bool)))
    return basis.restore(own.remap(components, Histogram.fit(basis.decorrelate(colours))))
