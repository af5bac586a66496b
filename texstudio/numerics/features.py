"""What patches are compared by: three colours and the strength of the grain, in four bytes."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from texstudio.numerics.arrays import Array, Floats, Mask
from texstudio.numerics.colour import ColourBasis, some_colours
from texstudio.numerics.pyramids import box_sum, halve_bytes

_CHROMA_GAIN = 1.5
_GRAIN_GAIN = 2.0
_GRAIN_SIDE = 5
_BAND_PIXELS = 2**19
_RANGE = 200
"""Of the 255 levels, those that the source's colours span. The rest is for the rim's."""
_SOFT = (1.25, 1.55)
"""How much halving steepens a picture that begins to be soft, and one that is wholly so."""
_COARSE_GRAIN_GAIN = 3


@dataclass(frozen=True)
class Features:
    """The map from pixels to features. Without the grain, blurred guesses match smooth patches."""

    matrix: Floats
    centre: Floats

    @classmethod
    def fit(cls, pixels: Floats, source: Mask) -> Self:
        colours = some_colours(pixels, source, 4096)
        axes = ColourBasis.fit(colours).axes[:, :3]
        matrix = np.zeros((len(axes), 4), np.float32)
        matrix[:, : axes.shape[1]] = axes
        matrix[:, 1:] *= _CHROMA_GAIN
        low, high = np.percentile(colours @ matrix, [0.1, 99.9], axis=0)
        gain = np.float32(_RANGE / max((high - low).max(), 0.05))
        centre = (128 - gain * (low + high) / 2).astype(np.float32)
        centre[3] = 0
        return cls(matrix * gain, centre)

    def encode(self, pixels: Floats, known: Mask) -> Iterator[Array]:
        """The features in bands of rows, so that a caller can stop between them."""
        rows = max(16, _BAND_PIXELS // known.shape[1])
        for top in range(0, len(known), rows):
            start = max(top - _GRAIN_SIDE, 0)
            band = slice(start, top + rows + _GRAIN_SIDE)
            values = (pixels[band].reshape(-1, len(self.matrix)) @ self.matrix).reshape(
                *known[band].shape, 4
            )
            values[..., 3] = _GRAIN_GAIN * _grain(values[..., 0], known[band])
            # A row at a time: numpy is slow over an axis as short as four.
            lines = values.reshape(len(values), -1)
            lines += np.tile(self.centre + 0.5, known.shape[1])
            yield values.clip(0, 255, out=values).astype(np.uint8)[top - start :][:rows]

    def colours(self, features: Array) -> Floats:
        """Roughly the pixels that ``features`` came from, up to what their axes leave out."""
        return (features - self.centre) @ self._inverse

    @cached_property
    def _inverse(self) -> Floats:
        return np.linalg.pinv(self.matrix)


def halve_features(features: Array, known: Mask) -> Array:
    """Features at half the size, of which ``known`` are set.

    A soft photo has its grain only at coarser scales, so there it is measured again. Averaging
    the fine grain alone would let flat patches match textured ones.
    """
    halved = halve_bytes(features)
    fine = halved[..., 3]
    coarse = _GRAIN_GAIN * _grain(halved[..., 0].astype(np.float32), known)
    steepening = coarse[known].sum() / (fine[known].sum() + 1)
    if gain := np.interp(steepening, _SOFT, (0, _COARSE_GRAIN_GAIN)):
        halved[..., 3] = (fine + gain * (coarse - fine).clip(0)).clip(0, 255)
    return halved


def _grain(light: Floats, known: Mask) -> Floats:
    slope, counted = np.zeros((2, *known.shape), np.float32)
    counted[1:, 1:] = known[1:, 1:] & known[:-1, 1:] & known[1:, :-1]
    down, across = light[1:, 1:] - light[:-1, 1:], light[1:, 1:] - light[1:, :-1]
    slope[1:, 1:] = np.sqrt(down * down + across * across)
    return box_sum(slope * counted, _GRAIN_SIDE // 2) / np.maximum(
        box_sum(counted, _GRAIN_SIDE // 2), 1
    )
