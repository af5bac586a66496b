"""Splits a picture into a level and the grain about it, which is what the model describes."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from texstudio.numerics.arrays import Floats, Mask
from texstudio.numerics.colour import ColourBasis, some_colours
from texstudio.numerics.pyramids import local_mean
from texstudio.numerics.spectra import soft_window, spot

_LIGHTING_OCTAVES = 6


@dataclass(frozen=True)
class Texture:
    """``pixels = level + grain @ axes.T``, where the grain's channels are uncorrelated."""

    level: Floats
    grain: Floats
    axes: Floats
    source: Mask

    @classmethod
    def separate(cls, pixels: Floats, source: Mask, *, lighting: bool) -> Self:
        """The level is the mean of the source, or with ``lighting`` its local mean."""
        if lighting:
            level = local_mean(pixels, source, _LIGHTING_OCTAVES)
        else:
            mean = pixels[source].mean(axis=0, dtype=np.float64).astype(pixels.dtype)
            level = np.broadcast_to(mean, pixels.shape)
        centred = pixels - level
        axes = ColourBasis.fit(some_colours(centred, source)).axes
        return cls(level, centred @ axes, axes, source)

    def spot(self, *, soft_edges: bool) -> Floats:
        window = soft_window(self.source) if soft_edges else self.source.astype(np.float32)
        return spot(self.grain, window)
