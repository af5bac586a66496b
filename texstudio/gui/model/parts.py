"""Finds the part of the mask that the fill on view lacks, and the inputs for filling it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from texstudio.errors import InputError
from texstudio.fill.guides import crosses
from texstudio.gui.model.document import Document
from texstudio.gui.model.marks import mask_box, unfilled, with_mask
from texstudio.gui.model.origins import avoiding_origins
from texstudio.gui.model.results import Part, attached
from texstudio.numerics.arrays import Box
from texstudio.records.geometry import Geometry, Polyline
from texstudio.records.marks import MASK, PackedMarks, marked
from texstudio.records.picture import Picture
from texstudio.tasks.contract import Task


def part_to_fill(task: Task, document: Document) -> Part | None:
    """What the next run adds to the fill on view, or None if it takes the whole mask.

    That is the mask painted since the fill. If there is none, the fill's own part runs again.
    """
    shown = document.shown
    if not shown or not shown.is_fill or shown.task is not task:
        return None
    hole = unfilled(document.packed_marks, shown.marks)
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


def hole_to_fill(task: Task, document: Document) -> Box:
    part = part_to_fill(task, document)
    return mask_box(part.hole if part else document.packed_marks)
