"""Splits a mask into groups of nearby holes, so that cost follows the holes and not the photo."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
from scipy import ndimage

from texstudio.numerics.arrays import Box, Ints, Mask
from texstudio.numerics.pyramids import halve_any
from texstudio.numerics.regions import (
    bounding_box,
    box_shape,
    box_within,
    grow_box,
    shift_box,
    thickness,
)

_CELL_OCTAVES = 4
_CELL = 2**_CELL_OCTAVES
"""Holes in touching cells of this size are filled together."""
_LONGEST_PIECE = 640
_THICKEST_SCRATCH = 64
_OVERLAP = 24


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
    return _group(mask, bounding_box(mask), 0, 0)


def _pieces(hole: Mask, top: int, left: int) -> Iterator[Group]:
    """The whole group, or pieces of a long thin one, whose box could be the whole photo."""
    whole = bounding_box(hole)
    if max(box_shape(whole)) > _LONGEST_PIECE:
        tiles = product(_even_cuts(whole[0]), _even_cuts(whole[1]))
        pieces = [_group(hole, tile, top, left) for tile in tiles if hole[tile].any()]
        if all(piece.thickness <= _THICKEST_SCRATCH for piece in pieces):
            yield from pieces
            return
    yield _group(hole, whole, top, left)


def _even_cuts(side: slice) -> list[slice]:
    count = -(-(side.stop - side.start) // _LONGEST_PIECE)
    edges = np.linspace(side.start, side.stop, count + 1).astype(int).tolist()
    return [slice(start, stop) for start, stop in pairwise(edges)]


def _group(hole: Mask, tile: Box, top: int, left: int) -> Group:
    reach = grow_box(tile, _OVERLAP, hole.shape)
    kept = np.zeros(box_shape(reach), bool)
    kept[box_within(tile, reach)] = hole[tile]
    tight = bounding_box(hole[reach])
    part = hole[reach][tight]
    box = shift_box(tight, top + reach[0].start, left + reach[1].start)
    return Group(box, part, kept[tight], thickness(np.pad(part, 1)))
