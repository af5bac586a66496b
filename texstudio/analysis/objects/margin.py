"""Widens an object's outline for as far as its blur, glow and contact shadow can be seen."""

import numpy as np

from texstudio.analysis.objects.masks import grown, length, shrunk, touching
from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Array, Floats, Ints, Mask
from texstudio.numerics.pyramids import local_mean
from texstudio.numerics.regions import bounding_box, grow_box

_RINGS = np.array([0, 1.5, 2.5, 3.5, 5, 7, 9, 12, 15, 19, 24, 30, 37, 45, 54, 64])
"""The distances from the outline that part the rings, in pixels."""
_RINGS_COMPARED = 3
_WIDEST = 0.15
"""The widest margin, as a share of the object's length."""
_CELLS = 24
_STRETCHES = (1.5, 6)
"""Colours are averaged along a short and a long stretch of the outline, in cells. The short one
finds a shadow under a foot, and the long one a faint halo on rough ground."""
_JUST_VISIBLE, _SHADING, _NOISE = 0.5, 0.15, 0.5
"""A ring stands out if it differs by this much in Lab, plus so much for each pixel of distance,
which plain shading explains, plus this share of the ground's own spread."""
_EXTRA = 1.25
_BLACK = 4
"""Added to lightness, since near black its ratios are only noise."""
_SHADOW = 0.5
"""A shadow has less than this share of the ground's lightness. More takes dark ground too."""
_SPARE, _SMOOTH = 4, 0.6
"""Smooth ground gets this many pixels more, and ground with this much grain in Lab half as many."""


def with_margin(lab: Floats, core: Mask) -> Mask:
    """Grow ``core``, at each place, until a ring round it has the colour of those further out."""
    size = length(core)
    count = int(np.searchsorted(_RINGS, _WIDEST * size).clip(4, len(_RINGS) - 1 - _RINGS_COMPARED))
    rings = _RINGS[: count + _RINGS_COMPARED + 1]
    box = grow_box(bounding_box(core), int(rings[-1]), core.shape)
    inner = core[box]
    if inner.all() or not inner.any():
        return core
    distance, nearest = cv2.distanceTransformWithLabels(
        (~inner).view(np.uint8), cv2.DIST_L2, cv2.DIST_MASK_5, labelType=cv2.DIST_LABEL_PIXEL
    )
    # Each pixel belongs to a ring, and to the cell that holds the nearest pixel of the outline.
    rows, columns = (np.argwhere(inner) * _CELLS // (size + 2 * int(rings[-1]))).T
    cells = (rows * _CELLS + columns)[nearest - 1]
    near = ~inner & (distance <= rings[-1])
    bins = cells[near] * (len(rings) - 1) + np.searchsorted(rings, distance[near]) - 1
    sums = _moments(lab[box][near], bins, len(rings) - 1)
    widths = np.max([rings[_visible_rings(sums, stretch)] for stretch in _STRETCHES], axis=0)
    on_outline = (sums[:, :, 0, 0] > 0).astype(np.float32)
    widths = _blurred(widths * on_outline, 1) / _blurred(on_outline, 1).clip(1e-6)
    # On smooth ground the least remnant shows, and a wider hole costs nothing.
    grain = np.abs(lab[box] - cv2.GaussianBlur(lab[box], (0, 0), 1.5))[near & (distance > 4)]
    spare = 1 + _SPARE / (1 + (np.median(grain[:, 0]) / _SMOOTH) ** 2) if grain.size else 1
    widened = core.copy()
    widened[box] = distance <= (_EXTRA * widths + spare).ravel()[cells]
    return widened


def with_shadow(lab: Floats, core: Mask, area: Mask) -> Mask:
    """Add the ground in ``area`` that adjoins ``core`` and is much darker than that round it."""
    ground, size = ~(area | core), length(core)
    if not (size and ground.any()):
        return core
    light = cv2.blur(lab[..., 0], (3, 3)) + _BLACK
    octaves = max(int(np.log2(size / 6)), 0)
    expected = local_mean(light[..., None], ground, octaves)[..., 0]
    dark = area & ~core & (light < _SHADOW * expected)
    return core | touching(grown(shrunk(dark, size / 50), size / 30), grown(core, 2)) & area


def _moments(colours: Floats, bins: Ints, rings: int) -> Array:
    """Sum the count, the colours and their squared norms, by cell and ring."""
    values = np.ones(len(bins)), *colours.T, np.vecdot(colours, colours)
    sums = [np.bincount(bins, each, _CELLS**2 * rings) for each in values]
    return np.stack(sums, axis=-1).reshape(_CELLS, _CELLS, rings, -1)


def _visible_rings(sums: Floats, stretch: float) -> Ints:
    """Count for each cell the rings, from the outline on, that stand out from the next ones."""
    sums = _blurred(sums, stretch)
    count = sums.shape[2] - _RINGS_COMPARED
    own = sums[:, :, :count]
    beyond = np.sum([sums[:, :, 1 + step :][:, :, :count] for step in range(_RINGS_COMPARED)], 0)
    has_pixels = np.minimum(own[..., 0], beyond[..., 0]) > 1e-3
    own, beyond = (each[..., 1:] / each[..., :1].clip(1e-9) for each in (own, beyond))
    spread = np.sqrt((beyond[..., 3] - np.vecdot(beyond[..., :3], beyond[..., :3])).clip(0))
    excess = own[..., :3] - beyond[..., :3]
    gaps = _RINGS[_RINGS_COMPARED:][:count] - _RINGS[:count]
    least = _JUST_VISIBLE + _SHADING * gaps + _NOISE * spread / stretch
    is_visible = np.linalg.norm(excess, axis=-1) > least
    # A halo fades outwards. What grows stronger instead is a neighbour or an edge behind.
    fades = np.vecdot(excess, excess[:, :, :1]) > 0
    return np.logical_and.accumulate(has_pixels & is_visible & fades, axis=-1).sum(axis=-1)


def _blurred(cells: Floats, sigma: float) -> Floats:
    offsets = np.subtract.outer(np.arange(_CELLS), np.arange(_CELLS))
    kernel = np.exp(-0.5 * (offsets / sigma) ** 2)
    return np.tensordot(kernel, np.tensordot(kernel, cells, (1, 1)), (1, 1))
