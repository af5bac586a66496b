"""Edits marks tile by tile, so that the cost follows the stroke and not the photo."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from functools import lru_cache, reduce
from itertools import product
from operator import or_

import numpy as np

from texstudio.numerics.arrays import Array, Box, Mask
from texstudio.numerics.regions import box_within, cut_out
from texstudio.project.shapes import Stamp
from texstudio.records.marks import MASK, Bits, Corner, PackedMarks, marked, tile_box, tiles_under


class MarkPlane:
    """A plane of marks to paint on, which keeps its compressed tiles up to date."""

    def __init__(self, marks: PackedMarks) -> None:
        self.bits = marks.unpack()
        self._packed = PackedMarks(marks.shape, marks.tiles)
        self._stale: set[Corner] = set()
        self._union: int | None = None

    def has(self, bits: int) -> bool:
        if self._union is None:
            tiles = map(self._tile, self._packed.tiles.keys() | self._stale)
            self._union = reduce(or_, (int(np.bitwise_or.reduce(t, axis=None)) for t in tiles), 0)
        return bool(self._union & bits)

    @property
    def packed(self) -> PackedMarks:
        if self._stale:
            self._packed = with_tiles(self._packed, self._stale, self._tile)
            self._stale = set()
        return self._packed

    def paint(self, stamp: Stamp, *, add: int = 0, remove: int = 0) -> None:
        if remove:
            self.bits[stamp.box] &= ~(stamp.covered * Bits(remove))
        if add:
            self.bits[stamp.box] |= stamp.covered * Bits(add)
        self._stale.update(tiles_under(stamp.box))
        self._union = None

    def restore(self, marks: PackedMarks) -> list[Corner]:
        """Become ``marks``, and return the corners of the tiles that changed."""
        corners = differing(self.packed, marks)
        for corner in corners:
            self._tile(corner)[:] = tile_of(marks, corner)
        self._packed, self._union = PackedMarks(marks.shape, marks.tiles), None
        return corners

    def _tile(self, corner: Corner) -> Array:
        return self.bits[tile_box(corner, self.bits.shape)]


def differing(first: PackedMarks, second: PackedMarks) -> list[Corner]:
    return sorted({corner for corner, _ in first.tiles.items() ^ second.tiles.items()})


def tile_of(marks: PackedMarks, corner: Corner) -> Array:
    return marks.unpack(tile_box(corner, marks.shape))


def with_tiles(
    marks: PackedMarks, corners: Collection[Corner], make: Callable[[Corner], Array]
) -> PackedMarks:
    """``marks`` with the tile at each of ``corners`` replaced by what ``make`` returns for it."""
    made = PackedMarks.of_tiles(marks.shape, ((corner, make(corner)) for corner in corners))
    others = {corner: marks.tiles[corner] for corner in marks.tiles.keys() - corners}
    return replace(marks, tiles={**others, **made.tiles})


def with_mask(marks: PackedMarks, hole: PackedMarks) -> PackedMarks:
    """``marks`` with its mask replaced by the marks of ``hole``."""
    corners = marks.tiles.keys() | hole.tiles.keys()
    return with_tiles(
        marks, corners, lambda at: tile_of(marks, at) & ~Bits(MASK) | tile_of(hole, at)
    )


def without_stamp(marks: PackedMarks, stamp: Stamp) -> PackedMarks:
    """``marks`` with no mask under ``stamp``."""

    def erased(corner: Corner) -> Array:
        covered = cut_out(stamp.covered, box_within(tile_box(corner, marks.shape), stamp.box))
        return tile_of(marks, corner) & ~(covered * Bits(MASK))

    return with_tiles(marks, marks.tiles.keys() & tiles_under(stamp.box), erased)


@lru_cache(maxsize=1)
def unfilled(marks: PackedMarks, filled: PackedMarks) -> PackedMarks:
    """The part of the mask of ``marks`` that is not in the mask of ``filled``."""
    corners = marks.tiles.keys() & differing(marks, filled)
    nothing = PackedMarks(marks.shape, {})
    return with_tiles(nothing, corners, lambda at: tile_of(marks, at) & ~tile_of(filled, at) & MASK)


def with_edits(marks: PackedMarks, before: PackedMarks, after: PackedMarks) -> PackedMarks:
    """``marks`` with the edits that led from ``before`` to ``after``."""

    def edited(corner: Corner) -> Array:
        old, new = tile_of(before, corner), tile_of(after, corner)
        return tile_of(marks, corner) & ~(old ^ new) | new & ~old

    return with_tiles(marks, differing(before, after), edited)


def masks_of(marks: PackedMarks, bits: Iterable[int]) -> dict[int, Mask]:
    """A boolean mask for each of ``bits`` that is painted anywhere."""
    masks: dict[int, Mask] = defaultdict(lambda: np.zeros(marks.shape, bool))
    for (box, part), bit in product(marks.parts(), bits):
        if (painted := marked(part, bit)).any():
            masks[bit][box] = painted
    return dict(sorted(masks.items()))


@lru_cache(maxsize=2)
def mask_box(marks: PackedMarks, bit: int = MASK) -> Box:
    return marks.bounds(bit)
