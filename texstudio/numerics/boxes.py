"""Unions and intersections of boxes."""

from collections.abc import Iterable

from texstudio.numerics.arrays import Box


def enclosing(boxes: Iterable[Box]) -> Box:
    """Return the smallest box that holds all of ``boxes``, or an empty box if there is none."""
    down, across = (
        slice(min(side.start for side in sides), max(side.stop for side in sides))
        for sides in zip(*(list(boxes) or [(slice(0, 0), slice(0, 0))]), strict=True)
    )
    return down, across


def overlap(first: Box, second: Box) -> Box | None:
    down, across = (
        slice(max(one.start, other.start), min(one.stop, other.stop))
        for one, other in zip(first, second, strict=True)
    )
    return (down, across) if down.start < down.stop and across.start < across.stop else None
