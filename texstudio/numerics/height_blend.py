"""Blends layers as a game engine's height blend does, so that stones poke out of sand."""

from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np
from scipy import ndimage

from texstudio.numerics.arrays import Array, Floats, Mask
from texstudio.numerics.regions import depth

_GRAIN = 1.2
"""Detail finer than this is grain, and no shape for a border to follow."""


def blend_by_height(
    regions: Sequence[Mask], layers: Sequence[Sequence[Array]], overlap: int, wraps: bool
) -> Iterator[Array]:
    """Yield each map of the blend. A layer's maps reach up to ``overlap`` past its region."""
    mode: Literal["wrap", "edge"] = "wrap" if wraps else "edge"

    def level(region: Mask, relief: Floats) -> Floats:
        padded, inner = np.pad(region, 2 * overlap, mode), np.s_[2 * overlap : -2 * overlap]
        distance = (depth(padded) - depth(~padded))[inner, inner].clip(-2 * overlap, 2 * overlap)
        return distance / overlap + np.tanh(relief / spread)

    reliefs = [_relief(maps[0], overlap, wraps) for maps in layers]
    # One scale for all lets the texture with the boldest shapes draw the border.
    spread = max(each[region].std() for each, region in zip(reliefs, regions, strict=True)) + 1e-9
    winners = np.pad(np.argmax([*map(level, regions, reliefs)], axis=0), 1, mode)
    antialiasing = np.outer([1, 2, 1], [1, 2, 1]) / 16
    shares = [ndimage.convolve(np.float32(winners == n), antialiasing) for n in range(len(layers))]
    for maps in zip(*layers, strict=True):
        total = np.sum(
            [own.T * share[1:-1, 1:-1].T for own, share in zip(maps, shares, strict=True)], 0
        ).T
        yield (total.round() if maps[0].dtype.kind == "u" else total).astype(
            maps[0].dtype, order="C"
        )


def _relief(colour: Array, overlap: int, wraps: bool) -> Floats:
    """Guess what stands proud: the pale shapes, up to the size of the overlap."""
    tone = np.atleast_3d(colour)[..., :3].mean(axis=2, dtype=np.float32)
    mode = "wrap" if wraps else "nearest"
    surroundings = ndimage.uniform_filter(tone, 2 * overlap + 7, mode=mode)
    return ndimage.gaussian_filter(tone, _GRAIN, mode=mode) - surroundings
