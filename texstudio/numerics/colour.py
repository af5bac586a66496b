"""Colour statistics, for any number of channels."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from texstudio.numerics.arrays import Floats, Mask
from texstudio.numerics.regions import some_points

_SAMPLE_SIZE = 20_000
_ENTRIES = 4096


def some_colours(pixels: Floats, mask: Mask, count: int = _SAMPLE_SIZE) -> Floats:
    """Sample at most ``count`` pixels evenly from ``mask``, as ``(n, channels)``."""
    return pixels[*some_points(mask, count).T]


@dataclass(frozen=True)
class ColourBasis:
    """The principal axes of a set of colours, in order of decreasing variance."""

    mean: Floats
    axes: Floats
    spread: Floats

    @classmethod
    def fit(cls, colours: Floats) -> Self:
        """Run a principal component analysis of ``(n, channels)`` colours."""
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
        """Measure the quantiles of ``(n, channels)`` colours."""
        ranks = ((np.arange(count) + 0.5) / count * len(colours)).astype(np.intp)
        return cls(np.sort(colours, axis=0)[ranks])

    def remap(self, values: Floats, target: "Histogram") -> Floats:
        """Map ``(..., channels)`` values to the values at the same quantiles of ``target``."""
        moved = np.empty_like(values)
        for channel, (own, other) in enumerate(
            zip(self.quantiles.T, target.quantiles.T, strict=True)
        ):
            # A lookup table on an even grid avoids a binary search for each pixel.
            grid, step = np.linspace(own[0], own[-1] + 1e-9, _ENTRIES, retstep=True, dtype=float)
            table = np.interp(grid, own, other).astype(values.dtype)
            cell = (values[..., channel] - own[0]) / max(float(step), 1e-12) + 0.5
            moved[..., channel] = table[cell.clip(0, _ENTRIES - 1).astype(np.intp)]
        return moved


def match_histogram(pixels: Floats, colours: Floats) -> Floats:
    """Give ``pixels`` the histogram of ``(n, channels)`` colours along each principal axis."""
    basis = ColourBasis.fit(colours)
    components = basis.decorrelate(pixels)
    own = Histogram.fit(some_colours(components, np.ones(pixels.shape[:-1], bool)))
    return basis.restore(own.remap(components, Histogram.fit(basis.decorrelate(colours))))
