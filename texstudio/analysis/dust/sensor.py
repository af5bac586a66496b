"""Finds the soft, faint, round shadows that dust on a camera's sensor casts.

A shadow multiplies the light, so it is a bump of one height in the density, whatever lies behind.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from texstudio.analysis.dust.blobs import LEAST_ODDS, Blob
from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Array, Floats, Mask
from texstudio.numerics.regions import erode, grow_box

_RADII = 4 * 2 ** (np.arange(9) / 2)
"""The radii of spots to look for, in pixels, each where the shadow is half as deep."""
_CELLS, _REACH = 3, 9
"""A suspect is examined on a grid with this many cells to its radius, and to the grid's edge."""
_PENUMBRA = 1.7
_DEPTHS = (0.008, 0.3)
"""The least and greatest density of a spot. A darker one is an object."""
_BLACK = 10
"""Levels added before the logarithm, so that the noise of deep shadows does not pass for spots."""
_CLEAR_RATIO = 9.0
"""At even odds, a spot is this many times as deep as what a round shadow fails to explain."""


def density(photo: Array) -> Floats:
    """Return the density of an 8-bit RGB photo, at the finest scale that spots are sought on."""
    factor = _CELLS / _RADII[0]
    size = [max(1, round(side * factor)) for side in photo.shape[1::-1]]
    grey = cv2.cvtColor(photo, cv2.COLOR_RGB2GRAY).astype(np.float32)
    return -np.log(cv2.resize(grey, size, interpolation=cv2.INTER_AREA) + np.float32(_BLACK))


def find_spots(densities: Sequence[Floats], shape: tuple[int, ...]) -> list[Blob]:
    """Find the spots that photos from one camera share, in the first one, which has ``shape``."""
    densities, spots = [_turned_like(densities[0], each) for each in densities], []
    height, width = shape[:2]
    for radius in _RADII:
        size = round(width * _CELLS / radius), round(height * _CELLS / radius)
        if min(size) <= 2 * _REACH:
            break
        densities = [cv2.resize(each, size, interpolation=cv2.INTER_AREA) for each in densities]
        for *cell, odds in _round_bumps(_shared(densities)):
            row, column = (np.add(cell, 0.5) * shape[:2] / size[::-1]).astype(int).tolist()
            spots.append((odds, row, column, radius))
    blobs, taken = [], np.zeros((height, width), bool)
    for odds, row, column, radius in sorted(spots, reverse=True):
        reach = round(_PENUMBRA * radius) + 1
        box = grow_box(np.s_[row : row + 1, column : column + 1], reach, shape)
        if not taken[row, column]:  # A spot is found at several scales, and the best one counts.
            down, across = np.ogrid[box]
            blobs.append(
                Blob(box, np.hypot(down - row, across - column) <= reach, odds, -1, radius)
            )
            taken[box] |= blobs[-1].mask
    return blobs


def reveal_spots(grey: Array, scale: float) -> Array:
    """Show the faint changes in an 8-bit grey picture at full contrast, at ``scale`` pixels."""
    values = np.log(grey + np.float32(_BLACK))
    window = (2 * round(15 * scale) + 1,) * 2
    around = cv2.blur(cv2.blur(values, window), window)
    detail = cv2.GaussianBlur(values, (0, 0), scale) - around
    return np.rint(127.5 + 127.5 * np.tanh(detail / 0.03)).astype(np.uint8)


def _turned_like(first: Floats, other: Floats) -> Floats:
    """Turn a photo that was taken upright beside one that was not, so that their dust agrees."""

    def detail(values: Floats) -> Floats:
        return (cv2.blur(values, (5, 5)) - cv2.blur(values, (31, 31))).clip(0, 0.02)

    if other.shape == first.shape:
        return other
    turned = (np.ascontiguousarray(np.rot90(other, turns)) for turns in (1, 3))
    return max(turned, key=lambda each: float(np.vdot(detail(first), detail(each))))


def _shared(densities: Sequence[Floats]) -> Floats:
    """The detail that the photos have in common: its median, with the smoothest weighing most."""
    if len(densities) == 1:
        return densities[0]
    details = np.stack([each - cv2.GaussianBlur(each, (0, 0), _REACH) for each in densities])
    weights = np.stack([1 / (cv2.GaussianBlur(each**2, (0, 0), 6) + 3e-5) for each in details])
    order = details.argsort(axis=0)
    below = np.take_along_axis(weights, order, 0).cumsum(axis=0)
    middle = np.take_along_axis(order, (below < below[-1] / 2).sum(axis=0, keepdims=True), 0)
    # The mean of the photos that agree with the median is less noisy than the median itself.
    weights *= abs(details - np.take_along_axis(details, middle, 0)) < 2 * _DEPTHS[0]
    return (weights * details).sum(axis=0) / weights.sum(axis=0)


def _round_bumps(values: Floats) -> list[tuple[float, float, float]]:
    """The row, column and log odds of each bump of about ``_CELLS`` in radius."""
    response = cv2.GaussianBlur(values, (0, 0), 2) - cv2.GaussianBlur(values, (0, 0), 4)
    peaks = (response == cv2.dilate(response, np.ones((7, 7)))) & (response > _DEPTHS[0] / 5)
    # A cheap test first: the fine detail round a spot is weaker than the spot.
    fine = cv2.blur(abs(values - cv2.blur(values, (3, 3))), (15, 15))
    # At the picture's edge, half a bump and its mirror image would pass for a spot.
    inner = erode(np.ones(values.shape, bool), _CELLS + 1)
    rows, columns = np.nonzero(peaks & (response > fine) & inner)
    padded = np.pad(values, _REACH, "reflect")
    windows = np.lib.stride_tricks.sliding_window_view(padded, (2 * _REACH + 1,) * 2)
    inside, basis = _model()
    patches = windows[rows, columns][:, inside].astype(float)
    fits = patches @ np.linalg.pinv(basis).T
    depths, misfits = fits[:, 0], (patches - fits @ basis.T).std(axis=1)
    odds = 6 * np.log(depths.clip(1e-9) / (_CLEAR_RATIO * (misfits + 3e-4)))
    kept = (depths > _DEPTHS[0]) & (depths < _DEPTHS[1]) & (odds >= LEAST_ODDS)
    return list(zip(rows[kept], columns[kept], odds[kept], strict=True))


@cache
def _model() -> tuple[Mask, Floats]:
    """A soft disc, its changes of size, softness and place, and a quadratic background."""
    down, across = np.mgrid[-_REACH : _REACH + 1, -_REACH : _REACH + 1] / _CELLS
    distance = np.hypot(down, across)
    disc = 0.5 ** (distance**3)
    edge = disc * distance**3
    terms = [disc, edge, edge * (distance - 1), disc * distance * down, disc * distance * across]
    terms += [down**i * across**j for i in range(3) for j in range(3 - i)]
    inside = distance <= _REACH / _CELLS
    return inside, np.stack([term[inside] for term in terms], axis=1)
