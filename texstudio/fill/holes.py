"""Splits a mask into groups of nearby holes, so that cost follows the holes and not the photo."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
from scipy import ndimage

from texstudio.analysis.repeats import exact_periods
from texstudio.fill.run import Run
from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Box, Ints, Mask
from texstudio.numerics.boxes import enclosing
from texstudio.numerics.pyramids import halve_any
from texstudio.numerics.regions import (
    bounding_box,
    box_shape,
    box_within,
    dilate,
    erode,
    grow_box,
    shift_box,
    thickness,
)

_CELL_OCTAVES = 4
_CELL = 2**_CELL_OCTAVES
"""Holes in touching cells of this size are filled together."""
_LONGEST_PIECE = 640
THICKEST_SCRATCH = 64
_OVERLAP = 24
_THICKEST_SPECK = 24
_MANY_SPECKS = 12
"""Fewer thin holes than this can each afford a method's whole set-up, unless they are long."""
_SHORTEST_SCRATCH = 384
_LEAST_ELONGATION = 20
_TILE = 1024
_DENSEST = 0.2
"""Where holes cover more than this share of the area, too little is left whole to copy."""
_SURROUNDINGS = 64


@dataclass(frozen=True)
class Group:
    """Holes that are filled together."""

    box: Box
    hole: Mask
    """The pixels of ``box`` to fill."""
    kept: Mask
    """The pixels to write back. A piece of a long scratch is filled a little past its ends."""
    thickness: int
    specks: bool = False
    """Whether these are many thin holes, gathered to be filled in one pass."""

    @property
    def kept_places(self) -> tuple[Ints, Ints]:
        """The picture's rows and columns of the pixels to write back."""
        rows, columns = np.array(np.nonzero(self.kept), np.int32)
        return rows + np.int32(self.box[0].start), columns + np.int32(self.box[1].start)


def group_holes(mask: Mask) -> list[Group]:
    outer = bounding_box(mask)
    cells = inside = mask[outer]
    for _ in range(_CELL_OCTAVES):
        cells = halve_any(cells)
    labels, _ = ndimage.label(cells, np.ones((3, 3)))
    groups: list[Group] = []
    for label, (down, across) in enumerate(ndimage.find_objects(labels), start=1):
        top, left = down.start * _CELL, across.start * _CELL
        block = inside[top : down.stop * _CELL, left : across.stop * _CELL]
        own = (labels[down, across] == label).repeat(_CELL, 0).repeat(_CELL, 1)
        hole = block & own[: block.shape[0], : block.shape[1]]
        groups += _pieces(hole, outer[0].start + top, outer[1].start + left)
    return groups


def as_one_group(mask: Mask) -> Group:
    box = bounding_box(mask)
    return _group(mask, box, mask[box], 0, 0)


def _pieces(hole: Mask, top: int, left: int) -> Iterator[Group]:
    """The whole group, or pieces of one that is mostly long and thin, whose box could be huge."""
    whole = bounding_box(hole)
    if max(box_shape(whole)) > _LONGEST_PIECE:
        thick = hole & dilate(erode(hole, THICKEST_SCRATCH // 2), THICKEST_SCRATCH)
        if 2 * np.count_nonzero(thick) < np.count_nonzero(hole):
            _, labels, boxes, _ = cv2.connectedComponentsWithStats(thick.view(np.uint8))
            for label, (x, y, width, height, _) in enumerate(boxes.tolist()[1:], start=1):
                tile = slice(y, y + height), slice(x, x + width)
                yield _group(hole, tile, labels[tile] == label, top, left)
            for tile in product(_even_cuts(whole[0]), _even_cuts(whole[1])):
                if (thin := hole[tile] & ~thick[tile]).any():
                    yield _group(hole, tile, thin, top, left)
            return
    yield _group(hole, whole, hole[whole], top, left)


def _even_cuts(side: slice) -> list[slice]:
    count = -(-(side.stop - side.start) // _LONGEST_PIECE)
    edges = np.linspace(side.start, side.stop, count + 1).astype(int).tolist()
    return [slice(start, stop) for start, stop in pairwise(edges)]


def _group(hole: Mask, tile: Box, own: Mask, top: int, left: int) -> Group:
    """The group that writes the pixels ``own`` of ``tile``, and fills a little beyond them."""
    reach = grow_box(tile, _OVERLAP, hole.shape)
    kept = np.zeros(box_shape(reach), bool)
    kept[box_within(tile, reach)] = own
    filled = hole[reach] & dilate(kept, _OVERLAP)
    tight = bounding_box(filled)
    box = shift_box(tight, top + reach[0].start, left + reach[1].start)
    return Group(box, filled[tight], kept[tight], thickness(np.pad(filled[tight], 1)))


def gather_specks(run: Run, groups: list[Group]) -> list[Group]:
    """Merge the specks and scratches tile by tile, unless the user has said how to fill them."""
    inputs = run.inputs
    assert inputs.mask is not None
    has_geometry = inputs.offset or inputs.guides or isinstance(inputs.plane, np.ndarray)
    if not run.is_automatic or has_geometry:
        return groups
    thin = [_is_thin(group) for group in groups]
    are_many = sum(thin) >= _MANY_SPECKS
    others, tiles = [], defaultdict(list)
    for group, is_thin in zip(groups, thin, strict=True):
        shortest = max(_SHORTEST_SCRATCH, _LEAST_ELONGATION * group.thickness)
        if is_thin and (are_many or max(group.hole.shape) >= shortest):
            tiles[tuple(side.start // _TILE for side in group.box)].append(group)
        else:
            others.append(group)
    # An exact tiling can be restored exactly, from copies that may be far away.
    if not tiles or any(exact_periods(inputs.maps[0], inputs.mask, inputs.source, groups[0].box)):
        return groups
    return others + [_merged(tile) for tile in tiles.values()]


def _is_thin(group: Group) -> bool:
    area = int(np.prod(np.add(group.hole.shape, _SURROUNDINGS)))
    return group.thickness <= _THICKEST_SPECK and int(group.hole.sum()) <= _DENSEST * area


def _merged(groups: list[Group]) -> Group:
    box = enclosing(group.box for group in groups)
    hole, kept = np.zeros((2, *box_shape(box)), bool)
    for group in groups:
        within = box_within(group.box, box)
        hole[within] |= group.hole
        kept[within] |= group.kept
    return Group(box, hole, kept, max(each.thickness for each in groups), specks=True)
