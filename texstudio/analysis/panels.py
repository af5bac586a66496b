"""Warps parts of a problem's picture, and sets them side by side as one problem."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from texstudio.numerics.arrays import Array, Floats, Points
from texstudio.numerics.perspective.homography import affine
from texstudio.numerics.perspective.warping import Resampler
from texstudio.numerics.regions import join_panels
from texstudio.records.problems import FillProblem
from texstudio.records.progress import Progress, Working

HOLE, KNOWN, SOURCE = 1, 2, 3
"""The ranks of pixels for resampling. Any other pixel has 0."""


class WarpedPanel(NamedTuple):
    """The window from ``low`` to ``high`` of the pixels with ``ranks``, warped by ``matrix``."""

    matrix: Floats
    low: Points
    high: Points
    ranks: Array


def ranks_of(problem: FillProblem) -> Array:
    return problem.hole + np.uint8(KNOWN) * problem.known + problem.source


def warp_panels(
    problem: FillProblem, panels: Sequence[WarpedPanel], gap: int
) -> Working[tuple[FillProblem, list[Floats]]]:
    """Return the problem that the panels show, and the homography from the picture to each."""
    matrices: list[Floats] = []
    warped, left = [], 0
    for matrix, low, high, ranks in panels:
        shape, bands = np.ceil(high - np.floor(low)).astype(int) + 1, []
        back = np.linalg.inv(matrix) @ affine(shift=np.floor(low))
        for band in Resampler(problem.pixels, ranks).bands(back, shape):
            bands.append(band)
            yield Progress()
        warped.append(map(np.concatenate, zip(*bands, strict=True)))
        matrices.append(affine(shift=(0, left) - np.floor(low)) @ matrix)
        left += shape[1] + gap
    pixels, ranks = (join_panels(each, gap) for each in zip(*warped, strict=True))
    hole, known, source = ranks == HOLE, ranks >= KNOWN, ranks == SOURCE
    pixels[hole] = 0
    return replace(problem, pixels=pixels, hole=hole, known=known, source=source), matrices
