"""A picture with its retouches laid on it, kept up to date box by box."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from texstudio.numerics.arrays import Array, Box, Shape
from texstudio.numerics.regions import box_shape
from texstudio.project.compositing import composite
from texstudio.records.picture import Picture
from texstudio.records.retouch import Retouch
from texstudio.records.step import Change

_CELL = 256
_MOST_BOXES = 4096
_SPARSE = 0.1
"""A change is scattered if it covers less than this share of its box."""


class Revision(NamedTuple):
    """Tells what differs between two states of a picture, so that only that is drawn again."""

    origin: object
    """A token shared by all the states of one stack."""
    changes: int = 0
    boxes: tuple[Box, ...] = ()
    """The boxes of the latest changes, in order."""

    def after(self, boxes: tuple[Box, ...]) -> "Revision":
        return Revision(self.origin, self.changes + len(boxes), (self.boxes + boxes)[-_MOST_BOXES:])

    def boxes_since(self, earlier: "Revision") -> tuple[Box, ...] | None:
        """Return where the picture has changed, or None if that is no longer known."""
        first = len(self.boxes) - (self.changes - earlier.changes)
        return self.boxes[first:] if self.origin is earlier.origin and first >= 0 else None


class Stack:
    """A base picture and its retouches. ``pictures`` holds the two composited.

    The composite is updated in place, to spare a copy of the photo for each edit. Each update makes
    new views of it, so ``is`` still detects a change. The base and the retouches are immutable, so
    another thread can safely build its own stack from them.
    """

    def __init__(self, base: tuple[Picture, ...], retouches: Sequence[Retouch] = ()) -> None:
        self.base, self.revision = base, Revision(object())
        self.retouches: tuple[Retouch, ...] = ()
        self.pictures = tuple(each.with_pixels(each.pixels.copy()) for each in base)
        self.set(retouches)

    @property
    def maps(self) -> tuple[Array, ...]:
        return tuple(picture.pixels for picture in self.pictures)

    @property
    def shape(self) -> Shape:
        return self.base[0].pixels.shape[0], self.base[0].pixels.shape[1]

    def set(self, retouches: Sequence[Retouch], boxes: Iterable[Box] | None = None) -> None:
        """Change the retouches. ``boxes`` says where that shows, if the caller knows."""
        before, self.retouches = self.retouches, tuple(retouches)
        if boxes is None:
            boxes = _boxes_of({*before} ^ {*retouches})
        boxes = tuple(boxes)
        for box in boxes:
            for pixels, picture in zip(self.maps, self.base, strict=True):
                pixels[box] = picture.pixels[box]
            composite(retouches, box, self.pictures)
        self.pictures = tuple(each.with_pixels(each.pixels.view()) for each in self.pictures)
        self.revision = self.revision.after(boxes)


def with_retouch(retouches: Sequence[Retouch], retouch: Retouch) -> list[Retouch]:
    """``retouches`` with this one in place of its earlier version, or else on top."""
    return list(({each.key: each for each in retouches} | {retouch.key: retouch}).values())


def _boxes_of(retouches: Iterable[Retouch]) -> Iterator[Box]:
    changes = {change for retouch in retouches for change in retouch.changes}
    return (box for change in changes for box in _tight_boxes(change))


def _tight_boxes(change: Change) -> Iterator[Box]:
    """The box of scattered specks can be the whole photo, so they get one for each cell."""
    if len(change.rows) >= _SPARSE * np.prod(box_shape(change.box)):
        yield change.box
        return
    cells = (change.rows // _CELL).astype(np.int64) << 32 | change.columns // _CELL
    order = np.argsort(cells, kind="stable")
    for part in np.split(order, np.flatnonzero(np.diff(cells[order])) + 1):
        yield Change(change.rows[part], change.columns[part], ()).box
