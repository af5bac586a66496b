"""Splits a picture into a smooth level and the zero-mean grain that the model describes."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import ndtri

from texstudio.numerics.arrays import Floats, Mask
from texstudio.numerics.colour import ColourBasis, Histogram, some_colours
from texstudio.numerics.pyramids import local_mean
from texstudio.numerics.spectra import soft_window, spot
from texstudio.records.progress import Progress, Working

_LIGHTING_OCTAVES = 6


@dataclass(frozen=True)
class Decomposition:
    """``grain`` is ``pixels - level``, projected on the principal colour ``axes``."""

    level: Floats
    grain: Floats
    axes: Floats
    source: Mask
    tones: tuple[Histogram, Histogram] | None = None
    """The grain's histograms after and before it was made Gaussian, if it was."""

    @classmethod
    def separate(
        cls, pixels: Floats, source: Mask, *, lighting: bool, tones: bool
    ) -> Working[Self]:
        """The level is the mean of the source, or with ``lighting`` its local mean."""
        if lighting:
            level = local_mean(pixels, source, _LIGHTING_OCTAVES)
        else:
            mean = pixels[source].mean(axis=0, dtype=np.float64).astype(pixels.dtype)
            level = np.broadcast_to(mean, pixels.shape)
        yield Progress()
        centred = pixels - level
        basis = ColourBasis.fit(some_colours(centred, source))
        grain = centred @ basis.axes
        if not tones:
            return cls(level, grain, basis.axes, source)
        yield Progress()
        own = Histogram.fit(some_colours(grain, source))
        count = len(own.quantiles)
        normal = Histogram(np.outer(ndtri((np.arange(count) + 0.5) / count), basis.spread))
        return cls(level, own.remap(grain, normal), basis.axes, source, (normal, own))

    def colours(self, grain: Floats) -> Floats:
        """Convert ``(..., channels)`` grain back to colour differences from the level."""
        if self.tones:
            grain = self.tones[0].remap(grain, self.tones[1])
        return grain @ self.axes.T

    def spot(self, *, soft_edges: bool) -> Floats:
        window = soft_window(self.source) if soft_edges else self.source.astype(np.float32)
        return spot(self.grain, window)
