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
    top, bottom = max(first[0].start, second[0].start), min(first[0].stop, second[0].stop)
    if top >= bottom:
        return None
    left, right = max(first[1].start, second[1].start), min(first[1].stop, second[1].stop)
    return (slice(top, bottom), slice(left, right)) if left < right else None
