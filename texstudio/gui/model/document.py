"""Edits the picture, its retouches, what is painted on it and its results, with undo."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from texstudio.files.project.contents import MAX_RESULTS
from texstudio.gui.model.state import DocumentState, MaskEdit, Stroke
from texstudio.numerics.arrays import Array, Box, Ints
from texstudio.project.history import Difference
from texstudio.project.marks import unfilled, with_edits, with_mask
from texstudio.project.parts import trimmed
from texstudio.project.reframing import Reframing, names_with, with_result
from texstudio.project.results import Result
from texstudio.project.retouching import marks_to_edit
from texstudio.project.shapes import Stamp
from texstudio.project.stack import with_retouch
from texstudio.records.geometry import Geometry
from texstudio.records.marks import ANY_SCRIBBLE, AVOID, MASK, SOURCE, LinkedPictures, PackedMarks
from texstudio.records.retouch import Retouch

RESULT_BYTES = 2**30
_SHOWING = "result"


class Document(DocumentState):
    """Every edit that the user can make, each as one step of undo."""

    # Painting

    def begin(self, label: str) -> None:
        """Start a stroke. Everything painted until :meth:`end` is one step of undo."""
        self.end()
        self._stroke = Stroke(label, self._plane.packed)

    @property
    def is_painting(self) -> bool:
        return self._stroke is not None

    def paint(self, stamps: Iterable[Stamp], *, add: int = 0, remove: int = 0) -> None:
        """Clear the bits of ``remove`` and set those of ``add``, wherever ``stamps`` cover.

        Painting or erasing the mask over a fill takes those pixels out of the fill.
        """
        if self._stroke is None:  # Undo or another command ended the stroke during the drag.
            return
        if add & MASK and self.shown and self.shown.marks.geometry.offset == self.geometry.offset:
            self._forget_offset(self._stroke)
        for stamp in stamps:
            self._plane.paint(stamp, add=add, remove=remove)
            self._packed = None
            if (add | remove) & MASK:
                self._trim(self._stroke, stamp)
            self.marks_changed.emit(stamp.box)

    def end(self) -> None:
        stroke, self._stroke = self._stroke, None
        if stroke is None:
            return
        if self.geometry.offset and not self.has(MASK):
            self._forget_offset(stroke)
        if stroke.marks_before.tiles != self._plane.packed.tiles or stroke.differences:
            if stroke.marks_before.tiles != self._plane.packed.tiles and not self.being_edited:
                self._selected = None
            self._record(stroke.label, [self._back_to(stroke.marks_before), *stroke.differences])
            self.painted.emit()

    @contextmanager
    def editing(self, label: str) -> Iterator[None]:
        self.begin(label)
        try:
            yield
        finally:
            self.end()

    def set_geometry(self, label: str, geometry: Geometry) -> None:
        """Replace the plane, guides and offset, as one step of undo."""
        self.end()
        if geometry != self.geometry:
            self._record(label, [self._set(geometry=geometry)])
            self.painted.emit()

    def set_linked(self, linked: LinkedPictures) -> None:
        self.end()
        if linked != self.linked:
            self._record("files", [self._set(linked=linked)])
            self.painted.emit()

    def set_wraps(self, wraps: bool) -> None:
        """Say whether strokes and fills treat the picture as a tile."""
        if wraps != self.wraps:
            self.wraps, self._packed = wraps, None

    def _trim(self, stroke: Stroke, stamp: Stamp) -> None:
        shown = self.shown
        if shown and shown.is_fill and (rest := trimmed(shown, stamp)) is not shown:
            difference = self._swap_shown(rest)
            # One difference covers every trim in a row.
            if not (stroke.differences and shown is stroke.last_trim):
                stroke.differences.append(difference)
            stroke.last_trim = rest
            self.trimmed.emit()

    def _forget_offset(self, stroke: Stroke) -> None:
        """The place to copy from was chosen for one hole, and must not linger for the next."""
        if self.geometry.offset:
            stroke.differences.append(self._set(geometry=replace(self.geometry, offset=None)))

    # Results

    def add(self, result: Result, *, instead_of: Result | None = None) -> None:
        """Add a result and show it. The oldest are dropped to stay within the limits."""
        # A part takes the place of the trimmed fill that it completes.
        completed = self.shown if result.part and self.shown and self.shown.retouched else None
        results = [each for each in self.results if each not in (instead_of, completed)] + [result]
        while len(results) > 1 and (
            len(results) > MAX_RESULTS or sum(each.nbytes for each in results) > RESULT_BYTES
        ):
            del results[0]
        self.results, self._selected = tuple(results), None
        differences = []
        if detection := result.detection:
            marks = with_edits(result.marks, detection.marks_before, self._plane.packed)
            differences = [self._set_marks(marks), self._set(detection=detection.state)]
        self._show(result, differences)

    def show(self, result: Result | None) -> None:
        """Bring back a result with the marks that it ran on, or show the picture alone."""
        self.end()
        if result and result not in self.results:
            self.add(result)
        differences = []
        if result and result.marks.tiles != self._plane.packed.tiles:
            differences.append(self._set_marks(result.marks))
        if result and result.detection and result.detection.state is not self.detection:
            differences.append(self._set(detection=result.detection.state))
        if result and result.marks.linked != self.linked:
            differences.append(self._set(linked=result.marks.linked))
        if result and (drawn := replace(result.marks.geometry, wrap=False)) != self.geometry:
            differences.append(self._set(geometry=drawn))
        if differences or result is not self.shown:
            self._show(result, differences)

    def remove(self, result: Result) -> None:
        if result is self.shown:
            self.show(None)
        self.results = tuple(each for each in self.results if each is not result)
        self.set_saved_at(None)

    def keep(self) -> None:
        """Keep the shown result: a fill as a retouch, and a whole picture as the new base."""
        self.end()
        if not (result := self.shown) or not result.has_pixels:
            return
        base, retouches = with_result(self.stack.base, self.retouches, result)
        differences = [self._set_shown(None), self._set(results=(), detection=None)]
        if result.is_fill:
            differences += self._clear_hole(result.marks)
        else:
            differences.append(self._set(geometry=Geometry()))
        if base is self.stack.base:
            self._selected = retouches[-1].key
            differences.append(self._set_retouches(retouches))
        else:
            differences.append(self._set_content(base, retouches))
        if (names := names_with(self.names, result)) is not self.names:
            differences.append(self._set(names=names, originals=(self.originals[0], *base[1:])))
        self._record("keep", differences)

    def reframe(self, label: str, rows: Ints, columns: Ints) -> None:
        """Keep the result shown, then take these lines of the maps and marks: one step of undo."""

        def cut(pixels: Array) -> Array:
            return pixels.take(rows, axis=0).take(columns, axis=1)

        self.end()
        keeps = bool(self.shown and self.shown.has_pixels)
        self.keep()
        marks, originals = PackedMarks.of(cut(self.marks)), self.originals
        base = tuple(each.with_pixels(cut(each.pixels)) for each in self.stack.base)
        if originals is self.stack.base:
            originals = base
        elif originals[0].pixels.shape[:2] == self.shape:  # They still line up for comparing.
            originals = tuple(each.with_pixels(cut(each.pixels)) for each in originals)
        retouches = Reframing.of_lines(rows, columns, self.shape).retouches(self.retouches)
        differences = [self._set_shown(None), self._set(results=(), detection=None)]
        differences += [self._set(geometry=Geometry(), originals=originals)]
        differences.append(self._set_content(base, retouches, marks))
        self._record(label, [*differences, self._set_marks(marks)], merge=keeps)

    # Retouches

    def select(self, retouch: Retouch | None) -> None:
        self._selected = retouch and retouch.key
        self.changed.emit()

    def put(self, label: str, retouch: Retouch, *, merge: bool = False) -> None:
        """Replace the retouch of the same key, or else add this one on top. Select it."""
        self._selected, differences = retouch.key, []
        if old := self.find(retouch.key):
            if old is self.being_edited and old.marks is not retouch.marks:
                differences += self._end_mask_edit()
        else:
            differences += [self._set_shown(None), self._set(results=())]
            if retouch.move:
                differences += self._clear_hole(retouch.marks)
        differences += self._retouch(with_retouch(self.retouches, retouch))
        self._record(label, differences, merge=merge)

    def delete(self, retouch: Retouch) -> None:
        self.end()
        differences = self._end_mask_edit() if retouch is self.being_edited else []
        left = [each for each in self.retouches if each is not retouch]
        self._record(f"deleting the {retouch.name.lower()}", differences + self._retouch(left))

    def paint_retouches(self, retouches: Sequence[Retouch], boxes: Iterable[Box]) -> None:
        """Change the retouches within ``boxes``, as a part of the stroke in progress."""
        if (stroke := self._stroke) and tuple(retouches) != self.retouches:
            *others, change = self._retouch(retouches, boxes)
            # The first difference leads back from any later state.
            stroke.differences += others if stroke.has_retouched else [*others, change]
            stroke.has_retouched = True
            self.trimmed.emit()

    def edit_mask(self, retouch: Retouch | None) -> None:
        """Put a retouch's marks on the canvas. With None, bring back those that were there."""
        self.end()
        differences = self._end_mask_edit()
        if retouch:
            self._selected, before = retouch.key, self.packed_marks
            differences += [self._set_shown(None), *self._take_marks(marks_to_edit(retouch))]
            differences.append(self._set(_mask_edit=MaskEdit(retouch.key, before)))
        if differences:
            self._record("editing the mask", differences)

    def _end_mask_edit(self) -> list[Difference]:
        if not (edit := self._mask_edit):
            return []
        return [*self._take_marks(edit.marks_before), self._set(_mask_edit=None)]

    def _take_marks(self, marks: PackedMarks) -> list[Difference]:
        return [self._set_marks(marks), self._set(geometry=replace(marks.geometry, wrap=False))]

    def _clear_hole(self, filled: PackedMarks) -> list[Difference]:
        """The plane is still there afterwards, but the guides and the offset were for this hole."""
        geometry = replace(self.geometry, guides=(), offset=None)
        return [self._set_marks(self._marks_without(filled)), self._set(geometry=geometry)]

    def _retouch(
        self, retouches: Sequence[Retouch], boxes: Iterable[Box] | None = None
    ) -> list[Difference]:
        """A fill on trial stays, but a whole picture that was made from the old retouches goes."""
        differences = [self._set_shown(None)] if self.shown and self.shown.step.base else []
        if (fills := tuple(each for each in self.results if not each.step.base)) != self.results:
            differences.append(self._set(results=fills))
        return [*differences, self._set_retouches(retouches, boxes)]

    def undo(self) -> None:
        self.end()
        self.history.undo()
        self.changed.emit()

    def redo(self) -> None:
        self.end()
        self.history.redo()
        self.changed.emit()

    def _show(self, result: Result | None, differences: list[Difference]) -> None:
        """Consecutive runs merge into one step of undo, which returns to the unfilled mask."""
        merge = self.history.undo_label == _SHOWING and not self._stroke
        showing = self._set_shown(result)
        self._record(_SHOWING, differences if merge else [*differences, showing], merge=merge)

    def _record(self, label: str, differences: list[Difference], *, merge: bool = False) -> None:
        if self._stroke:  # History must hold the changes in the order that they were made.
            self._stroke.differences += differences
        else:
            self.history.push(label, differences, merge=merge)
        self.changed.emit()

    def _marks_without(self, filled: PackedMarks) -> PackedMarks:
        marks = self._plane.packed
        if not self.has(SOURCE | AVOID | ANY_SCRIBBLE):
            return unfilled(marks, filled)  # This skips the tiles that are wholly filled.
        return with_mask(marks, unfilled(marks, filled))
