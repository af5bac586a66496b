"""Marks are what the user paints: mask, source and scribbles, each a bit of one uint8 array."""

import zlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Self

import numpy as np

from texstudio.numerics.arrays import Array, Box, Mask, Shape
from texstudio.records.geometry import Geometry

MASK = 0b01
SOURCE = 0b10
SCRIBBLES = tuple(1 << bit for bit in range(2, 8))
"""One bit for each texture to segment."""
ANY_SCRIBBLE = sum(SCRIBBLES)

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
        return cls(
            shape, {at: zlib.compress(part.tobytes(), 1) for at, part in parts if part.max()}
        )

    @property
    def nbytes(self) -> int:
        return sum(map(len, self.tiles.values()))

    def parts(self) -> Iterator[tuple[Box, Array]]:
        for corner, data in self.tiles.items():
            box = tile_box(corner, self.shape)
            yield box, np.frombuffer(zlib.decompress(data), np.uint8).reshape(-1, _width(box))

    def unpack(self) -> Array:
        marks = np.zeros(self.shape, np.uint8)
        for box, part in self.parts():
            marks[box] = part
        return marks


def _width(box: Box) -> int:
    return box[1].stop - box[1].start
