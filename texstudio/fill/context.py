"""Cuts out the part of a picture that one group of holes is filled from."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from texstudio.analysis.validity import cropped, valid
from texstudio.errors import InputError
from texstudio.fill.holes import Group
from texstudio.numerics.arrays import Array, Box, Mask, Shape
from texstudio.numerics.regions import (
    bounding_box,
    box_shape,
    box_within,
    dilate,
    erode,
    grow_box,
    join_panels,
    shift_box,
)
from texstudio.records.findings import Layout
from texstudio.records.picture import Picture

SMALLEST_SOURCE = 9
"""The side of the square that a painted source must hold, for a patch to fit in it."""
_RIM = 16
"""Within this distance of the hole, the fill sees pixels outside the source, to join them."""
GUTTER = 8
_OFFSET_MARGIN = 48
_AMPLE_SOURCE = 128**2


@dataclass(frozen=True)
class Context:
    maps: tuple[Array, ...]
    hole: Mask
    known: Mask
    source: Mask
    origin: Shape = (0, 0)
    """Where the top left pixel lies in the picture. This does not hold for a far source."""
    source_shift: Shape = (0, 0)
    """For a far source, the rows and columns from its place here to its true place."""

    def in_picture(self, layout: Layout) -> Layout:
        moved = layout.moved(lambda points: points + self.origin)
        if moved.copies is not None:
            moved.copies[:, 1] += self.source_shift
        return moved


def check_source(source: Mask) -> None:
    if not erode(source[bounding_box(source)], SMALLEST_SOURCE // 2).any():
        raise InputError(
            f"The source is too small to use: it has {source.sum()} pixels outside the hole, and "
            f"no square of {SMALLEST_SOURCE}×{SMALLEST_SOURCE} fits in them. Paint a larger source."
        )


def cut_context(
    maps: Sequence[Picture], mask: Mask, source: Mask | None, group: Group, margin: int
) -> Context:
    """The group's surroundings within ``margin``, with a distant source if it needs one."""
    box = grow_box(group.box, margin, mask.shape)
    near = _cut(maps, mask, source, group, box)
    if source is None and near.source.any():
        return near
    if near.source.sum() >= max(_AMPLE_SOURCE, 2 * group.hole.sum()):
        return near
    usable = _usable(maps, mask, source)
    if near.source.any() and usable.sum() == near.source.sum():
        return near
    far_box = _nearest_source_box(usable, group.box, margin)
    far = usable[far_box]
    if far.sum() <= near.source.sum():
        return near
    rim = _cut(
        maps, mask, np.broadcast_to(False, mask.shape), group, grow_box(group.box, _RIM, mask.shape)
    )
    far_maps = tuple(each.pixels[far_box] for each in maps)
    corner = far_box[0].start, far_box[1].start
    return _side_by_side(rim, Context(far_maps, np.zeros_like(far), far, far, corner))


def offset_context(maps: Sequence[Picture], mask: Mask, group: Group, offset: Shape) -> Context:
    """The group's surroundings, beside the same box at ``offset``."""
    box = grow_box(group.box, _OFFSET_MARGIN, mask.shape)
    near = _cut(maps, mask, None, group, box)
    places = np.mgrid[box] + np.reshape(offset, (2, 1, 1))
    shape = np.reshape(mask.shape, (2, 1, 1))
    if not ((places >= 0) & (places < shape)).all(axis=0)[near.hole].any():
        raise InputError("The place to copy from lies outside the picture. Choose one within it.")
    # Past the picture's edge, mirror it. Where the copy is in a hole itself, go one offset further.
    for _ in range(max(box_shape(box)) // max(np.abs(offset)) + 2):
        rows, columns = np.minimum(places % (2 * shape), ~places % (2 * shape))
        far = cropped(maps, (rows, columns))
        usable = ~mask[rows, columns] & valid(far)
        if usable[dilate(near.hole, _RIM // 2)].all():
            far_maps = tuple(each.pixels for each in far)
            return _side_by_side(near, Context(far_maps, np.zeros_like(usable), usable, usable))
        places += np.multiply.outer(offset, ~usable)
    raise InputError("The place to copy from is masked or transparent. Choose another.")


def _cut(
    maps: Sequence[Picture], mask: Mask, source: Mask | None, group: Group, box: Box
) -> Context:
    crops = tuple(each.pixels[box] for each in maps)
    hole = np.zeros(box_shape(box), bool)
    hole[box_within(group.box, box)] = group.hole
    known = ~mask[box] & valid(cropped(maps, box))
    origin = box[0].start, box[1].start
    if source is None:
        return Context(crops, hole, known, known, origin)
    # Round a thick hole, an edge must be seen for further than the rim to be traced.
    allowed, seen = known & source[box], dilate(hole, max(_RIM, group.thickness // 2))
    return Context(crops, hole, allowed | (known & seen), allowed, origin)


def _usable(maps: Sequence[Picture], mask: Mask, source: Mask | None) -> Mask:
    usable = ~mask & valid(maps)
    if source is not None:
        usable &= source
    if not usable.any():
        raise InputError(
            "Every pixel that the fill could come from is fully transparent or no-data. "
            "Leave some opaque picture in the source and outside the mask."
        )
    return usable


def _nearest_source_box(usable: Mask, hole_box: Box, margin: int) -> Box:
    """The box round the nearest part of the source that is wide enough to hold a patch."""
    outer = bounding_box(usable)
    solid = erode(usable[outer], SMALLEST_SOURCE // 2)
    rows, columns = np.nonzero(solid if solid.any() else usable[outer])
    down, across = box_within(hole_box, outer)
    nearest = np.argmin(
        (2 * rows - down.start - down.stop) ** 2 + (2 * columns - across.start - across.stop) ** 2
    )
    row, column = outer[0].start + rows[nearest], outer[1].start + columns[nearest]
    window = grow_box((slice(row, row + 1), slice(column, column + 1)), 2 * margin, usable.shape)
    tight = bounding_box(usable[window])
    return shift_box(tight, window[0].start, window[1].start)


def _side_by_side(left: Context, right: Context) -> Context:
    """Join two contexts in one picture, so that the distance between them costs nothing."""
    start = left.hole.shape[1] + GUTTER
    masks = [(each.hole, each.known, each.source) for each in (left, right)]
    hole, known, source = (join_panels(pair, GUTTER) for pair in zip(*masks, strict=True))
    return Context(
        tuple(join_panels(pair, GUTTER) for pair in zip(left.maps, right.maps, strict=True)),
        hole,
        known,
        source,
        left.origin,
        (right.origin[0] - left.origin[0], right.origin[1] - left.origin[1] - start),
    )
