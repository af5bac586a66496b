"""Weighs the parts of the source by how well they suit a hole's surroundings."""

import numpy as np

from texstudio.methods.exemplar.scales import Octave
from texstudio.numerics.arrays import Floats
from texstudio.numerics.colour import some_colours
from texstudio.numerics.pixelwise import squared_norms
from texstudio.numerics.pyramids import box_sum, double, halve, halve_all, halve_any
from texstudio.numerics.regions import dilate

_CONTRAST_POWER = 0.2
_CONTRAST_RANGE = 3
_CACHED_PIXELS = 256
_RARE = 0.05
_MOST_NOVELTY = 30


def flatness_costs(level: Octave, side: int) -> Floats:
    """Return a factor on the cost of the patches that start in each 4×4 cell of the source.

    A squared difference favours flat patches, so a fill would lose a fifth of its contrast. The
    factor varies only near the contrast that is usual round the hole, or edges would be favoured.
    """
    light = np.pad(level.features[..., 0], (0, side + 4), mode="edge").astype(np.float32)
    reach = max(side // 8, 1)
    mean, mean_square = (
        box_sum(halve(halve(each)), reach) / (2 * reach + 1) ** 2 for each in (light, light**2)
    )
    variance = (mean_square - mean**2).clip(0) + 4
    hole, known = halve_any(halve_any(level.hole)), halve_all(halve_all(level.known))
    ring = dilate(hole, 3 * reach) & ~dilate(~known, reach)
    near = variance[: len(ring), : ring.shape[1]][ring]
    usual = np.float32(_CONTRAST_RANGE * np.median(near) if near.size else 1)
    return (variance[reach:, reach:] / usual).clip(_CONTRAST_RANGE**-2, 1) ** -_CONTRAST_POWER


def novelty(scale: Octave, reach: int) -> Floats:
    """Score how much each pixel differs from those within ``reach`` of the hole; 0 if it is alike.

    Without this, the ring often matches best round another object, which is then copied in.
    """
    small = scale.halved()
    near = dilate(small.hole, reach // 2 + 2) & small.known
    if near.sum() < 64:
        return np.zeros(scale.hole.shape, np.float32)
    values = small.features.astype(np.float32) - 128
    samples = some_colours(values, near, min(160, int(near.sum()) // 4))
    # A colour that few samples share belongs to an object, unless it reaches the hole's rim.
    apart = np.sort(squared_norms(samples[:, None] - samples))[:, int(_RARE * len(samples))]
    rim = some_colours(values, dilate(small.hole, 1) & small.known, 128)
    samples = np.concatenate([samples[apart <= 4 * np.quantile(apart, 0.75) + 4], rim])
    # With a fifth column, one product gives |sample|² - 2 sample·value.
    flat = np.column_stack([values.reshape(-1, 4), np.ones(near.size, np.float32)])
    terms = np.column_stack([-2 * samples, squared_norms(samples)])
    parts = np.array_split(flat, near.size // _CACHED_PIXELS + 1)
    nearest = np.concatenate([(terms @ part.T).min(axis=0) for part in parts])
    distances = nearest.reshape(near.shape) + squared_norms(values)
    usual = 3 * np.quantile(distances[near], 0.75) + 4
    novel = (distances / usual - 1).clip(0, _MOST_NOVELTY).astype(np.float32) * small.known
    return double(box_sum(novel, 1) / 9, scale.hole.shape)
