"""A kept change to a picture, with all that is needed to change it or to make it again."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from texstudio.numerics.arrays import Array, Box, Mask, Shape
from texstudio.numerics.boxes import enclosing, overlap
from texstudio.numerics.regions import box_shape
from texstudio.records.marks import MASK, PackedMarks, marked
from texstudio.records.recipe import Recipe
from texstudio.records.step import Change

FEATHERS = (0, 500)
SCALES = (0.1, 4.0)
FULLY_ERASED = 255


@dataclass(frozen=True)
class Move:
    """Where an object goes, once its old place has been filled."""

    offset: Shape
    scale: float = 1.0
    flips: tuple[bool, bool] = (False, False)
    """Whether the order of its rows, and that of its columns, is reversed."""


@dataclass(frozen=True, eq=False)
class Retouch:
    """Like a layer, it keeps its pixels when one below it changes."""

    name: str
    marks: PackedMarks = field(repr=False)
    """The mask, source and geometry that it was made from."""
    recipe: Recipe | None
    """None for a clone, which is a plain copy from the geometry's offset."""
    changes: tuple[Change, ...] = field(default=(), repr=False)
    """Its pixels. No two changes share one."""
    move: Move | None = None
    erased: PackedMarks | None = field(default=None, repr=False)
    """How far each pixel has been erased, from 0 to ``FULLY_ERASED``."""
    opacity: float = 1.0
    feather: float = 0.0
    """The width in pixels over which it fades towards its edge."""
    visible: bool = True
    key: object = field(default_factory=object, repr=False)
    """Shared by every version of one retouch, so that it can be followed through edits."""

    @property
    def mask(self) -> Mask:
        return marked(self.marks.unpack(), MASK)

    @cached_property
    def box(self) -> Box:
        return enclosing(change.box for change in self.changes)

    @cached_property
    def nbytes(self) -> int:
        arrays = (each for one in self.changes for each in (one.rows, one.columns, *one.values))
        return sum(each.nbytes for each in arrays) + self.marks.nbytes


def some_of(change: Change, kept: Mask) -> Change:
    values = tuple(each.compress(kept, axis=0) for each in change.values)
    return Change(change.rows[kept], change.columns[kept], values)


def write_changes(changes: Iterable[Change], box: Box, maps: Sequence[Array]) -> Mask:
    """Write ``changes`` into ``maps``, which are crops to ``box``. Return the pixels written."""
    written, (height, width) = np.zeros(box_shape(box), bool), box_shape(box)
    for change in changes:
        if not (shared := overlap(change.box, box)):
            continue
        rows, columns, values = change.rows, change.columns, change.values
        part = Change(rows - box[0].start, columns - box[1].start, values)
        if shared != change.box:
            is_inside = (part.rows >= 0) & (part.rows < height)
            part = some_of(part, is_inside & (part.columns >= 0) & (part.columns < width))
        written[part.rows, part.columns] = True
        for pixels, own in zip(maps, part.values, strict=False):
            pixels[part.rows, part.columns] = own
    return written


def as_crops(changes: Sequence[Change], box: Box) -> tuple[Mask, tuple[Array, ...]]:
    """Return the changed pixels of ``box``, and a crop of each map that is zero at the others."""
    shape = box_shape(box)
    maps = tuple(np.zeros(shape + each.shape[1:], each.dtype) for each in changes[0].values)
    return write_changes(changes, box, maps), maps


def from_crops(box: Box, changed: Mask, maps: Sequence[Array]) -> Change:
    """The inverse of :func:`as_crops`."""
    rows, columns = np.array(np.nonzero(changed), np.int32)
    values = tuple(pixels[changed] for pixels in maps)
    return Change(rows + np.int32(box[0].start), columns + np.int32(box[1].start), values)
