"""Makes a retouch's pixels: a fill, a clone or a move. It also erases retouches."""

import math
from collections.abc import Generator, Sequence
from contextlib import closing
from dataclasses import replace

import numpy as np

from texstudio.analysis.validity import cropped
from texstudio.errors import InputError
from texstudio.fill.maps import normal_turner, resized_maps
from texstudio.numerics.arrays import Array, Box
from texstudio.numerics.boxes import overlap
from texstudio.numerics.regions import box_shape, box_within, cut_out, grow_box, shift_box
from texstudio.project.compositing import blend, feathered, layer_of
from texstudio.project.inputs import inputs_for
from texstudio.project.marks import MarkPlane, tile_of, with_tiles
from texstudio.project.parts import changes_outside
from texstudio.project.shapes import Stamp, whole_box
from texstudio.records.geometry import Geometry
from texstudio.records.marks import MASK, Bits, Corner, PackedMarks, marked, tile_box, tiles_under
from texstudio.records.picture import Picture
from texstudio.records.retouch import FULLY_ERASED, Move, Retouch, from_crops, write_changes
from texstudio.records.step import Change
from texstudio.tasks.run import run

_MOVED_EDGE = 2
"""A moved object fades over this many pixels, so that its outline is not jagged."""


def carry_out(retouch: Retouch, pictures: tuple[Picture, ...]) -> Generator[Retouch, None, None]:
    """Make the retouch's pixels afresh on ``pictures``. The last item is the finished retouch."""
    maps, marks = [each.pixels for each in pictures], retouch.marks
    changes: tuple[Change, ...] = ()
    if retouch.recipe:
        inputs = inputs_for(retouch.recipe.task, pictures, marks)
        with closing(run(retouch.recipe, inputs, previews=False)) as steps:
            for step in steps:
                changes = step.changes
                yield retouch
    else:
        changes = cloned(maps, mask_stamp(marks), marks.geometry)
    if retouch.move:
        changes = _with_moved_object(changes, pictures, mask_stamp(marks), retouch.move)
    yield replace(retouch, changes=changes)


def mask_stamp(marks: PackedMarks) -> Stamp:
    box = marks.bounds(MASK)
    return Stamp(box, marked(marks.unpack(box), MASK))


def cloned(maps: Sequence[Array], stamp: Stamp, geometry: Geometry) -> tuple[Change, ...]:
    """Copy from the geometry's offset. Pixels whose origin is off the picture are left out."""
    places = np.argwhere(stamp.covered) + [side.start for side in stamp.box]
    origins, shape = places + (geometry.offset or 0), maps[0].shape[:2]
    if geometry.wrap:
        origins %= shape
    is_inside = ((origins >= 0) & (origins < shape)).all(axis=1)
    values = tuple(pixels[tuple(origins[is_inside].T)] for pixels in maps)
    rows, columns = np.ascontiguousarray(places[is_inside].T, np.int32)
    return (Change(rows, columns, values),) if len(rows) else ()


class CloneStroke:
    """A clone that grows stamp by stamp."""

    def __init__(self, retouch: Retouch, maps: Sequence[Array]) -> None:
        self.draft = replace(retouch, recipe=None)
        self._maps = [pixels.copy() for pixels in maps]
        self._painted = MarkPlane(PackedMarks(retouch.marks.shape, {}))

    def paint(self, stamp: Stamp) -> Box | None:
        """Return the box in which the draft now looks different, if there is one."""
        draft, fresh = self.draft, stamp.covered & (self._painted.bits[stamp.box] == 0)
        self._painted.paint(stamp, add=MASK)
        if not (added := cloned(self._maps, Stamp(stamp.box, fresh), draft.marks.geometry)):
            return None
        self.draft = replace(draft, changes=draft.changes + added)
        return grow_box(stamp.box, math.ceil(draft.feather), draft.marks.shape)

    def finished(self) -> Retouch:
        marks = replace(self._painted.packed, geometry=self.draft.marks.geometry)
        changes = cloned(self._maps, mask_stamp(marks), marks.geometry)
        return replace(self.draft, marks=marks, changes=changes)


def destination(box: Box, move: Move) -> Box:
    """Where an object in ``box`` lands. It is scaled about its centre."""
    old = np.array(box_shape(box))
    new = np.maximum(np.rint(old * move.scale), 1).astype(int)
    top, left = ((old - new) // 2 + move.offset + [side.start for side in box]).tolist()
    return shift_box(whole_box(new.tolist()), top, left)


def _with_moved_object(
    fill: tuple[Change, ...], pictures: Sequence[Picture], outline: Stamp, move: Move
) -> tuple[Change, ...]:
    if not outline.covered.any():
        raise InputError("The object was moved from outside this picture. Undo the crop first.")
    maps = [each.pixels for each in pictures]
    shape, target = maps[0].shape[:2], destination(outline.box, move)
    if not (box := overlap(target, whole_box(shape))):
        raise InputError("The object would land outside the picture. Drag it less far.")

    def placed(parts: Sequence[Picture]) -> list[Array]:
        axes, resized = (
            tuple(np.flatnonzero(move.flips).tolist()),
            resized_maps(parts, box_shape(target)),
        )
        return [np.flip(pixels, axes)[box_within(box, target)] for pixels in resized]

    alpha = placed([Picture(feathered(outline.covered, outline.box, shape, _MOVED_EDGE))])[0]
    crops = [pixels[box].copy() for pixels in maps]
    write_changes(fill, box, crops)
    pieces = placed(cropped(pictures, outline.box))
    if any(move.flips):
        pieces = normal_turner(maps)(pieces, np.diag(np.where(move.flips, -1.0, 1.0)))
    for picture, under, piece in zip(pictures, crops, pieces, strict=True):
        blend(picture.with_pixels(under), piece, alpha)
    covered = alpha > 0
    moved = (from_crops(box, covered, crops),) if covered.any() else ()
    return *changes_outside(fill, Stamp(box, covered)), *moved


def erased(retouches: Sequence[Retouch], stamp: Stamp, softness: float) -> list[Retouch]:
    """Erase ``stamp`` from the visible retouches. Its edge fades over ``softness`` pixels."""
    touched = {each for each in retouches if each.visible and overlap(each.box, stamp.box)}
    if not touched:
        return list(retouches)
    strength = feathered(stamp.covered, stamp.box, retouches[0].marks.shape, softness)
    levels = np.rint(strength * FULLY_ERASED).astype(Bits)
    return [_erased(each, stamp.box, levels) if each in touched else each for each in retouches]


def _erased(retouch: Retouch, box: Box, levels: Array) -> Retouch:
    levels, shape = levels * write_changes(retouch.changes, box, ()), retouch.marks.shape
    before = retouch.erased or PackedMarks(shape, {})

    def tile(corner: Corner) -> Array:
        added = cut_out(levels, box_within(tile_box(corner, shape), box))
        return np.maximum(tile_of(before, corner), added)

    after = with_tiles(before, list(tiles_under(box)), tile)
    return retouch if after.tiles == before.tiles else replace(retouch, erased=after)


def is_wholly_erased(retouch: Retouch) -> bool:
    if not retouch.erased:
        return False
    count = sum(int((part == FULLY_ERASED).sum()) for _, part in retouch.erased.parts())
    has_enough = count >= sum(len(change.rows) for change in retouch.changes)
    return has_enough and not layer_of(retouch, retouch.box)[0].any()


def marks_to_edit(retouch: Retouch) -> PackedMarks:
    """The retouch's marks, with no mask where it has been mostly erased."""
    marks, erasure = retouch.marks, retouch.erased
    if not erasure or retouch.move:
        return marks

    def tile(corner: Corner) -> Array:
        is_gone = tile_of(erasure, corner) > FULLY_ERASED // 2
        return tile_of(marks, corner) & ~(is_gone * Bits(MASK))

    return with_tiles(marks, erasure.tiles.keys(), tile)
