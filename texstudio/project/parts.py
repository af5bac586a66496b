"""Changes a part of a fill that is on trial: trims it, or finds the inputs for filling it again."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from texstudio.errors import InputError
from texstudio.fill.geometry.guides import crosses
from texstudio.numerics.arrays import Box
from texstudio.numerics.boxes import overlap
from texstudio.project.marks import mask_box, unfilled, with_mask, without_stamp
from texstudio.project.origins import avoiding_origins
from texstudio.project.results import Part, Result, attached
from texstudio.project.shapes import Stamp
from texstudio.records.geometry import Geometry, Polyline
from texstudio.records.marks import MASK, PackedMarks, marked
from texstudio.records.picture import Picture
from texstudio.records.retouch import some_of
from texstudio.records.step import Change
from texstudio.tasks.contract import Task


def part_to_fill(task: Task, shown: Result | None, marks: PackedMarks) -> Part | None:
    """What the next run adds to the fill on view, or None if it takes the whole mask.

    That is the mask painted since the fill. If there is none, the fill's own part runs again.
    """
    if not shown or not shown.is_fill or shown.task is not task:
        return None
    hole = unfilled(marks, shown.marks)
    return Part(shown.step, hole, shown.marks.geometry.guides) if hole.tiles else shown.part


def inputs_of_part(
    pictures: tuple[Picture, ...], marks: PackedMarks, part: Part | None
) -> tuple[tuple[Picture, ...], PackedMarks]:
    """A part runs on the pictures with the earlier fill in place, and on its own hole."""
    if part is None:
        return pictures, marks
    maps = attached(part.earlier, tuple(each.pixels for each in pictures)).maps
    geometry = replace(marks.geometry, guides=tuple(_guides_through(part, marks.geometry)))
    marks = avoiding_origins(with_mask(marks, part.hole), part.earlier.layouts)
    return tuple(map(Picture.with_pixels, pictures, maps)), replace(marks, geometry=geometry)


def _guides_through(part: Part, geometry: Geometry) -> Iterator[Polyline]:
    """A guide that the earlier fill followed may miss the part. A new one must not."""
    for number, guide in enumerate(geometry.guides, start=1):
        if crosses(np.array(guide), marked(part.hole.unpack(), MASK), wrap=geometry.wrap):
            yield guide
        elif guide not in part.followed:
            raise InputError(
                f"Guide {number} misses the part that you painted last. "
                "Paint where it crosses the hole, or run on the whole mask."
            )


def hole_to_fill(task: Task, shown: Result | None, marks: PackedMarks) -> Box:
    part = part_to_fill(task, shown, marks)
    return mask_box(part.hole if part else marks)


def trimmed(result: Result, stamp: Stamp) -> Result | None:
    """A fill without the pixels under ``stamp``, or None if that leaves nothing of it."""
    marks = without_stamp(result.marks, stamp)
    if marks.tiles == result.marks.tiles:
        return result
    changes = changes_outside(result.step.changes, stamp)
    step = replace(result.step, changes=changes)
    return replace(result, marks=marks, step=step, part=None, retouched=True) if changes else None


def changes_outside(changes: Iterable[Change], stamp: Stamp) -> tuple[Change, ...]:
    return tuple(filter(None, (_trimmed(change, stamp) for change in changes)))


def _trimmed(change: Change, stamp: Stamp) -> Change | None:
    if not overlap(change.box, stamp.box):
        return change
    height, width = stamp.covered.shape
    rows, columns = change.rows - stamp.box[0].start, change.columns - stamp.box[1].start
    kept = (rows < 0) | (rows >= height) | (columns < 0) | (columns >= width)
    kept[~kept] = ~stamp.covered[rows[~kept], columns[~kept]]
    if kept.all():
        return change
    return some_of(change, kept) if kept.any() else None
