"""Bounding boxes, morphology and distances on boolean masks."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import ndimage

from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Array, Box, Floats, Ints, Mask, Shape

_PROBES = 2
_SMALL_MASK = 2**17


def bounding_box(mask: Mask) -> Box:
    """Return the smallest box that holds every True pixel, or an empty box if there is none."""
    rows = np.flatnonzero(mask.any(axis=1))
    if not rows.size:
        return slice(0, 0), slice(0, 0)
    down = slice(int(rows[0]), int(rows[-1]) + 1)
    columns = np.flatnonzero(mask[down].any(axis=0))
    return down, slice(int(columns[0]), int(columns[-1]) + 1)


def box_shape(box: Box) -> Shape:
    return box[0].stop - box[0].start, box[1].stop - box[1].start


def grow_box(box: Box, margin: int, shape: tuple[int, ...]) -> Box:
    """Add ``margin`` pixels to each side of ``box``, and clip it to ``shape``."""
    return (
        slice(max(box[0].start - margin, 0), min(box[0].stop + margin, shape[0])),
        slice(max(box[1].start - margin, 0), min(box[1].stop + margin, shape[1])),
    )


def shift_box(box: Box, down: int, across: int) -> Box:
    return (
        slice(box[0].start + down, box[0].stop + down),
        slice(box[1].start + across, box[1].stop + across),
    )


def box_within(box: Box, outer: Box) -> Box:
    """Express ``box`` in the coordinates of a crop to ``outer``."""
    return shift_box(box, -outer[0].start, -outer[1].start)


def cut_out(values: Array, box: Box) -> Array:
    """Copy ``values[box]``, padding with zeros where the box extends beyond the array."""
    part = np.zeros((*box_shape(box), *values.shape[2:]), values.dtype)
    inside = grow_box(box, 0, values.shape)
    if min(box_shape(inside)) > 0:
        part[box_within(inside, box)] = values[inside]
    return part


def join_panels(panels: Sequence[Array], gap: int) -> Array:
    """Set pictures side by side, ``gap`` columns apart, with zeros wherever none lies."""
    height = max(map(len, panels))
    padded = [cut_out(each, np.s_[0:height, 0 : each.shape[1] + gap]) for each in panels[:-1]]
    return np.hstack([*padded, cut_out(panels[-1], np.s_[0:height, 0 : panels[-1].shape[1]])])


def some_points(mask: Mask, count: int) -> Ints:
    """Sample at most ``count`` pixels evenly from ``mask``, as ``(n, 2)`` rows and columns."""
    if mask.size > _PROBES * 4 * count:  # A few probes are quicker than listing a large mask.
        rows, columns = np.divmod(_spread(_PROBES * count, mask.size), mask.shape[1])
        if len(hits := np.flatnonzero(mask[rows, columns])[:count]) == count:
            return np.column_stack([rows[hits], columns[hits]])
    indices = np.flatnonzero(mask)
    if indices.size > count:
        indices = indices[_spread(count, indices.size)]
    return np.transpose(np.unravel_index(indices, mask.shape))


def _spread(count: int, size: int) -> Ints:
    """Golden-ratio steps do not alias with a periodic pattern, as a fixed stride would."""
    steps = np.arange(count) * 0.6180339887498949
    return ((steps - np.floor(steps)) * size).astype(np.intp)


def half_plane(line: Floats, shape: tuple[int, ...]) -> Mask:
    """Mark the pixels at which ``line @ (row, column, 1)`` is positive."""
    return np.greater.outer(line[0] * np.arange(shape[0]) + line[2], -line[1] * np.arange(shape[1]))


def patch_corners(mask: Mask, side: int) -> Mask:
    """Mark the top left corners of the squares of ``side`` that lie wholly inside ``mask``."""
    return _morphed(cv2.erode, mask, side, anchor=0)


def dilate(mask: Mask, reach: int) -> Mask:
    """Mark the pixels within ``reach`` rows and columns of ``mask``."""
    if mask.size < _SMALL_MASK:
        return _morphed(cv2.dilate, mask, 2 * reach + 1, anchor=reach)
    grown = np.zeros(mask.shape, bool)
    box = grow_box(bounding_box(mask), reach, mask.shape)
    grown[box] = _morphed(cv2.dilate, mask[box], 2 * reach + 1, anchor=reach)
    return grown


def erode(mask: Mask, reach: int) -> Mask:
    """Mark the centres of the squares of side ``2 * reach + 1`` that lie wholly inside ``mask``."""
    return _morphed(cv2.erode, mask, 2 * reach + 1, anchor=reach)


def _morphed(operation: Callable[..., Array], mask: Mask, side: int, anchor: int) -> Mask:
    if not mask.size:
        return mask.copy()
    square = np.ones((side, side), np.uint8)
    return operation(mask.view(np.uint8), square, anchor=(anchor, anchor), borderValue=0).view(bool)


def outer_border(hole: Mask, width: float) -> Mask:
    """Mark the pixels outside ``hole`` at a Euclidean distance of at most ``width`` from it."""
    border = np.zeros(hole.shape, bool)
    box = grow_box(bounding_box(hole), int(width), hole.shape)
    distance = ndimage.distance_transform_edt(~hole[box])
    border[box] = (distance > 0) & (distance <= width)
    return border


def depth(hole: Mask) -> Floats:
    """Return each pixel's chessboard distance to the nearest pixel outside ``hole``."""
    inside = np.zeros(hole.shape, np.float32)
    box = grow_box(bounding_box(hole), 1, hole.shape)
    part = hole[box]
    if part.size:
        distances = cv2.distanceTransform(part.view(np.uint8), cv2.DIST_C, 3)
        inside[box] = np.minimum(distances, max(part.shape))
    return inside


def thickness(hole: Mask) -> int:
    """Return the side of the largest square inside ``hole``, to within a pixel."""
    return 2 * int(depth(hole).max())
