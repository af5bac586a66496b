"""What a hole's surroundings say that its fill should look like, whatever patches match."""

import numpy as np

from texstudio.methods.exemplar.scales import Octave
from texstudio.numerics.arrays import Floats
from texstudio.numerics.pyramids import box_sum, halve, halve_all, halve_any
from texstudio.numerics.regions import dilate

_CONTRAST_POWER = 0.2
_USUAL_CONTRAST = 0.75


def flatness_costs(level: Octave, side: int) -> Floats:
    """Return a factor on the cost of the patches that start in each 4×4 cell of the source.

    A squared difference favours flat patches, so a fill would lose a fifth of its contrast. Patches
    with more contrast than is usual round the hole gain nothing, since they may be objects.
    """
    light = np.pad(level.features[..., 0], (0, side + 4), mode="edge").astype(np.float32)
    reach = max(side // 8, 1)
    mean, squares = (
        box_sum(halve(halve(each)), reach) / (2 * reach + 1) ** 2 for each in (light, light**2)
    )
    variance = (squares - mean**2).clip(0) + 4
    hole, known = halve_any(halve_any(level.hole)), halve_all(halve_all(level.known))
    ring = dilate(hole, 3 * reach) & ~dilate(~known, reach)
    usual = (
        np.quantile(variance[: len(ring), : ring.shape[1]][ring], _USUAL_CONTRAST)
        if ring.any()
        else 1
    )
    return (variance[reach:, reach:] / np.float32(usual)).clip(max=1) ** -_CONTRAST_POWER
