"""Marks are what the user paints, such as the mask and the source, each a bit of one array."""

import zlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Self

import numpy as np

from texstudio.numerics.arrays import Array, Box, Mask, Shape
from texstudio.numerics.boxes import enclosing, overlap
from texstudio.numerics.regions import bounding_box, box_shape, box_within, cut_out, shift_box
from texstudio.records.geometry import Geometry

MASK = 0b01
SOURCE = 0b10
SCRIBBLES = tuple(1 << bit for bit in range(2, 8))
"""One bit for each texture to segment."""
ANY_SCRIBBLE = sum(SCRIBBLES)
AVOID = 1 << 8
"""Pixels that a fill must not copy."""
PLACED = 1 << 9
"""Set with a scribble that says where its texture goes in a mix, and is no sample of it."""
Bits = np.uint16

Corner = tuple[int, int]
_TILE = 256


def marked(marks: Array, bits: int) -> Mask:
    return (marks & bits) != 0


def tiles_under(box: Box) -> Iterator[Corner]:
    tops, lefts = (range(side.start // _TILE * _TILE, side.stop, _TILE) for side in box)
    return product(tops, lefts)


def tile_box(corner: Corner, shape: tuple[int, ...]) -> Box:
    top, left = corner
    return slice(top, min(top + _TILE, shape[0])), slice(left, min(left + _TILE, shape[1]))


@dataclass(frozen=True)
class LinkedPictures:
    """Other pictures to learn from. They stay in their files, which each run reads."""

    frames: tuple[Path, ...] = ()
    exemplars: tuple[Path, ...] = ()


@dataclass(frozen=True, eq=False)
class PackedMarks:
    """Immutable marks, or the difference of two, stored as compressed non-empty tiles."""

    shape: Shape
    tiles: Mapping[Corner, bytes]
    geometry: Geometry = field(default_factory=Geometry)
    """The plane, guides and offset that were drawn with the marks."""
    linked: LinkedPictures = field(default_factory=LinkedPictures)

    @classmethod
    def of(cls, marks: Array) -> Self:
        height, width = marks.shape
        corners = tiles_under((slice(0, height), slice(0, width)))
        parts = ((corner, marks[tile_box(corner, marks.shape)]) for corner in corners)
        return cls.of_tiles((height, width), parts)

    @classmethod
    def of_tiles(cls, shape: Shape, parts: Iterable[tuple[Corner, Array]]) -> Self:
        painted = ((at, part.astype(Bits, copy=False)) for at, part in parts if part.max())
        return cls(shape, {at: zlib.compress(part.tobytes(), 1) for at, part in painted})

    @classmethod
    def of_crop(cls, shape: Shape, box: Box, marks: Array) -> Self:
        """Marks that are blank outside ``box``."""
        boxes = ((at, box_within(tile_box(at, shape), box)) for at in tiles_under(box))
        return cls.of_tiles(shape, ((at, cut_out(marks, within)) for at, within in boxes))

    @property
    def nbytes(self) -> int:
        return sum(map(len, self.tiles.values()))

    def parts(self, within: Box | None = None) -> Iterator[tuple[Box, Array]]:
        """The box and marks of each painted tile, or of those that meet a box."""
        for corner in self.tiles.keys() & tiles_under(within) if within else self.tiles:
            box, data = tile_box(corner, self.shape), zlib.decompress(self.tiles[corner])
            yield box, np.frombuffer(data, Bits).reshape(box_shape(box))

    def bounds(self, bits: int = 0xFFFF) -> Box:
        """The smallest box that holds all the marks among ``bits``."""
        return enclosing(
            shift_box(bounding_box(painted), box[0].start, box[1].start)
            for box, part in self.parts()
            if (painted := marked(part, bits)).any()
        )

    def unpack(self, box: Box | None = None) -> Array:
        """All the marks, or those in ``box``."""
        box = box or (slice(0, self.shape[0]), slice(0, self.shape[1]))
        marks = np.zeros(box_shape(box), Bits)
        for tile, part in self.parts(box):
            if shared := overlap(tile, box):
                marks[box_within(shared, box)] = part[box_within(shared, tile)]
        return marks
