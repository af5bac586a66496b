"""Takes pixels out of a fill where the user paints over it or erases it."""

from dataclasses import replace

from texstudio.gui.model.marks import without_stamp
from texstudio.gui.model.results import Result
from texstudio.gui.model.shapes import Stamp
from texstudio.records.step import Change


def trimmed(result: Result, stamp: Stamp) -> Result | None:
    """A fill without the pixels under ``stamp``, or None if that leaves nothing of it."""
    marks = without_stamp(result.marks, stamp)
    if marks.tiles == result.marks.tiles:
        return result
    changes = tuple(filter(None, (_trimmed(change, stamp) for change in result.step.changes)))
    step = replace(result.step, changes=changes)
    return replace(result, marks=marks, step=step, part=None, retouched=True) if changes else None


def _trimmed(change: Change, stamp: Stamp) -> Change | None:
    sides = zip(change.box, stamp.box, strict=True)
    if any(one.stop <= other.start or other.stop <= one.start for one, other in sides):
        return change
    height, width = stamp.covered.shape
    rows, columns = change.rows - stamp.box[0].start, change.columns - stamp.box[1].start
    kept = (rows < 0) | (rows >= height) | (columns < 0) | (columns >= width)
    kept[~kept] = ~stamp.covered[rows[~kept], columns[~kept]]
    if kept.all():
        return change
    values = tuple(each.compress(kept, axis=0) for each in change.values)
    return Change(change.rows[kept], change.columns[kept], values) if kept.any() else None
