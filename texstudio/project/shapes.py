"""The pixels that each tool covers. Points are ``(x, y)``, and pixel ``(0, 0)`` spans 0 to 1."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from texstudio.analysis.objects import masks
from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Array, Box, Mask, Shape
from texstudio.numerics.regions import bounding_box, box_shape, grow_box
from texstudio.numerics.stamps import Stamp as Stamp
from texstudio.numerics.stamps import everywhere as everywhere
from texstudio.numerics.stamps import whole_box as whole_box

Point = tuple[float, float]
_LONGEST_PIECE = 192
_LOOP_SAMPLES = 512


def on_each_copy(points: Sequence[Point], reach: float, shape: Shape) -> Iterator[list[Point]]:
    """For each copy of a tile within ``reach`` of ``points``, their places on that copy."""
    size = np.array(shape[::-1])
    first = (np.min(points, axis=0) - reach) // size
    for copy in np.ndindex(*((np.max(points, axis=0) + reach) // size - first + 1).astype(int)):
        yield [(x, y) for x, y in (np.array(points) - (first + copy) * size).tolist()]


def stroke(start: Point, end: Point, radii: tuple[float, float], shape: Shape) -> Iterator[Stamp]:
    """Stamp a round brush along a line, in short pieces so that a diagonal stays cheap."""
    first, last = np.array([*start, radii[0]]), np.array([*end, radii[1]])
    count = int(math.dist(start, end) / max(_LONGEST_PIECE, *radii)) + 1
    for head, tail in pairwise(np.linspace(first, last, count + 1)):
        yield _swept_disc(head, tail, shape)


def _swept_disc(head: Array, tail: Array, shape: Shape) -> Stamp:
    spacing = max(0.25, min(head[2], tail[2]) / 16)
    x, y, radius = np.linspace(head, tail, int(math.dist(head, tail) / spacing) + 2).T
    box = _enclosing_box(
        (y - radius).min(), (y + radius).max(), (x - radius).min(), (x + radius).max(), shape
    )
    rows, columns = _centres(box)
    # The shape is convex, so each row holds one span: the widest that any of the discs gives it.
    squared = radius**2 - (rows - y) ** 2
    reach = np.where(squared >= 0, np.sqrt(np.abs(squared)), -np.inf)
    left, right = (x - reach).min(axis=1, keepdims=True), (x + reach).max(axis=1, keepdims=True)
    covered = (columns >= left) & (columns <= right)
    # The finest brush can pass between the pixels' centres.
    down, across = np.floor(y).astype(int) - box[0].start, np.floor(x).astype(int) - box[1].start
    inside = (down >= 0) & (down < len(rows)) & (across >= 0) & (across < len(columns))
    covered[down[inside], across[inside]] = True
    return Stamp(box, covered)


def rectangle(corner: Point, opposite: Point, shape: Shape) -> Stamp:
    (left, right), (top, bottom) = (
        sorted(map(round, ends)) for ends in zip(corner, opposite, strict=True)
    )
    box = _span(top, bottom, shape[0]), _span(left, right, shape[1])
    return Stamp(box, np.ones(box_shape(box), bool))


def polygon(points: Sequence[Point], shape: Shape) -> Stamp:
    """The pixels inside by the non-zero winding rule, so a lasso may overlap itself."""
    x, y = np.array(points).T
    box = _enclosing_box(y.min(), y.max(), x.min(), x.max(), shape)
    height, width = box_shape(box)
    x, y = x - box[1].start - 0.5, y - box[0].start - 0.5
    turns = np.zeros((height, width + 1), np.int8)
    for x0, y0, x1, y1 in zip(x, y, np.roll(x, -1), np.roll(y, -1), strict=True):
        rows = np.arange(max(math.ceil(min(y0, y1)), 0), min(math.ceil(max(y0, y1)), height))
        if rows.size:
            crossings = np.ceil(x0 + (rows - y0) * (x1 - x0) / (y1 - y0))
            turns[rows, crossings.clip(0, width).astype(int)] += 1 if y1 > y0 else -1
    return Stamp(box, turns.cumsum(axis=1, dtype=np.int8)[:, :width] != 0)


def loops(points: Sequence[Point], gap: float) -> Iterator[list[Point]]:
    """Yield each stretch of a stroke that comes back to within ``gap`` of where it has been."""
    along = np.cumsum([0, *map(math.dist, points, points[1:])])
    if along[-1] <= 3 * gap:
        return
    places, spacing = np.linspace(0, along[-1], _LOOP_SAMPLES, retstep=True)
    path = np.transpose([np.interp(places, along, axis) for axis in np.transpose(points)])
    meets = (np.linalg.norm(path - path[:, None], axis=2) <= gap + spacing) & (
        places - places[:, None] > 3 * gap + spacing
    )
    covered_until = 0
    for first in np.flatnonzero(meets.any(axis=1)):
        if (last := np.flatnonzero(meets[first])[-1]) > covered_until + 3 * gap / spacing:
            covered_until = last
            yield [(x, y) for x, y in path[first : last + 1].tolist()]


def similar(
    pixels: Array, row: int, column: int, tolerance: float, *, contiguous: bool, wrap: bool = False
) -> Stamp:
    """Pixels within ``tolerance`` of the one at ``row, column`` in every channel.

    If ``contiguous``, only those connected to it.
    """
    pixels = np.atleast_3d(pixels)
    alike = everywhere(_alike(pixels, pixels[row, column], tolerance)).trimmed()
    if not contiguous:
        return alike
    box = whole_box(pixels.shape) if wrap else alike.box
    labels = masks.parts(alike.within(box))
    labels = _joined_across_seams(labels) if wrap else labels
    return Stamp(box, labels == labels[row - box[0].start, column - box[1].start]).trimmed()


def _joined_across_seams(labels: Array) -> Array:
    """Give one label to the regions that meet when the picture is tiled."""
    from scipy.sparse import coo_array, csgraph

    seams = (labels[0], labels[-1]), (labels[:, 0], labels[:, -1])
    pairs = np.hstack([(a, np.roll(b, shift)) for a, b in seams for shift in (-1, 0, 1)])
    pairs = pairs[:, pairs.all(axis=0)]
    graph = coo_array((np.ones(pairs.shape[1]), tuple(pairs)), (labels.max() + 1,) * 2)
    return csgraph.connected_components(graph, directed=False)[1][labels]


def _alike(pixels: Array, colour: Array, tolerance: float) -> Mask:
    alike = np.ones(pixels.shape[:2], bool)
    for channel, value in enumerate(colour.tolist()):
        plane = pixels[..., channel]
        if math.isnan(value):
            alike &= np.isnan(plane)
        elif plane.dtype.kind == "f":
            alike &= (plane >= np.float64(value - tolerance)) & (
                plane <= np.float64(value + tolerance)
            )
        else:
            alike &= (plane >= value - int(tolerance)) & (plane <= value + int(tolerance))
    return alike


def grown(mask: Mask, reach: int, *, wrap: bool = False) -> Stamp:
    """The pixels within a distance of ``reach`` from ``mask``."""
    if wrap:
        tiled = _near(np.pad(mask, reach, "wrap"), reach)
        return everywhere(tiled[reach:, reach:][whole_box(mask.shape)])
    box = grow_box(bounding_box(mask), reach, mask.shape)
    return Stamp(box, _near(mask[box], reach))


def rim(mask: Mask, reach: int, *, wrap: bool = False) -> Stamp:
    """The pixels that shrinking ``mask`` removes. It does not shrink from the picture's edge."""
    if wrap:
        return grown(~mask, reach, wrap=True)
    box = grow_box(bounding_box(mask), 1, mask.shape)
    return Stamp(box, _near(~mask[box], reach))


def _near(mask: Mask, reach: int) -> Mask:
    distances = cv2.distanceTransform((~mask).view(np.uint8), cv2.DIST_L2, cv2.DIST_MASK_PRECISE)
    return distances <= reach if mask.size else mask


def _span(start: int, stop: int, size: int) -> slice:
    return slice(min(max(start, 0), size), min(max(stop, 0), size))


def _enclosing_box(top: float, bottom: float, left: float, right: float, shape: Shape) -> Box:
    return (
        _span(math.floor(top), math.floor(bottom) + 1, shape[0]),
        _span(math.floor(left), math.floor(right) + 1, shape[1]),
    )


def _centres(box: Box) -> tuple[Array, Array]:
    down, across = (np.arange(side.start, side.stop) + 0.5 for side in box)
    return down[:, None], across
