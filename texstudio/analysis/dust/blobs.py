"""Joins the pixels that may be dust into blobs, and measures each blob."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import ndimage

from texstudio.numerics.arrays import Floats, Ints, Mask
from texstudio.numerics.regions import depth

OUTLINE_ODDS, _CORE_ODDS = -1.5, -0.5
"""A generous outline keeps a faint hair in one piece, and its core alone is judged."""
_BLOCK, _NEIGHBOURHOOD = 16, 176
_DENSEST_DUST = 0.08
_CROWDING_COST = 18.0
"""Where blobs cover more of a neighbourhood than dust does, they are glitter or a pattern."""


@dataclass(frozen=True)
class Blobs:
    """The connected regions that may be dust. Choosing among them is quick."""

    pixels: Ints
    """The flat index of every pixel that lies in a blob."""
    owners: Ints
    """The blob of each of those pixels."""
    odds: Floats
    """Each blob's mean log odds of being dust, lowered if it is in a crowd."""
    shades: Mask
    """Whether each blob is bright, and whether it is dark."""
    thickness: Floats

    @classmethod
    def outline(cls, odds: Floats, source: Mask) -> Self:
        """Find the blobs in the log odds of bright and of dark dust, ``(height, width, 2)``."""
        inside = ((odds[..., 0] > OUTLINE_ODDS) | (odds[..., 1] > OUTLINE_ODDS)) & source
        labels, count = ndimage.label(inside, np.ones((3, 3)))
        owners, thickness = labels[inside] - 1, np.zeros(count)
        np.maximum.at(thickness, owners, 2.0 * depth(inside)[inside])
        bright, dark = odds[inside].astype(float).T
        likelier = np.maximum(bright, dark)
        core = np.where(likelier > _CORE_ODDS, 1, 1e-6)
        mean, lead, crowding = (
            np.bincount(owners, core * values) / np.bincount(owners, core)
            for values in (likelier, bright - dark, _mean_nearby(inside, core))
        )
        # A thick flake is not a crowd.
        excess = (crowding - (1.5 * thickness / _NEIGHBOURHOOD) ** 2 - _DENSEST_DUST).clip(0)
        shades = np.stack([lead >= 0, lead <= 0], axis=1)
        return cls(
            np.flatnonzero(inside), owners, mean - _CROWDING_COST * excess, shades, thickness
        )


def _mean_nearby(mask: Mask, values: Floats) -> Floats:
    """Average the ``values`` of the mask's pixels, and zero elsewhere, round each of them."""
    blocks = tuple(places // _BLOCK for places in np.nonzero(mask))
    means = np.zeros([side // _BLOCK + 1 for side in mask.shape])
    np.add.at(means, blocks, values / _BLOCK**2)
    return ndimage.uniform_filter(means, _NEIGHBOURHOOD // _BLOCK, mode="constant")[blocks]
