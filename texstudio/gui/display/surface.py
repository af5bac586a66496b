"""A step in the screen's colours, redrawn only where the next step differs."""

import operator
from dataclasses import dataclass
from itertools import takewhile

import numpy as np
from PySide6.QtGui import QColor

from texstudio.gui import theme
from texstudio.gui.display.colours import DisplayTransform
from texstudio.gui.display.pyramid import Pyramid, mean_colour
from texstudio.numerics.arrays import Array, Box, Ints
from texstudio.project.shapes import whole_box
from texstudio.project.stack import Revision
from texstudio.records.picture import has_transparency
from texstudio.records.step import Change, Step

_BAND = 128


@dataclass(frozen=True, eq=False)
class Segments:
    """A segmentation, with the bit of the scribble that each label came from."""

    labels: Ints
    bits: tuple[int, ...]

    def tint(self, colours: Array, rows: slice, columns: slice) -> Array:
        inks = np.array([QColor(theme.MARK_COLOURS[bit]).rgb() for bit in self.bits], np.uint32)
        ink = inks[self.labels[rows, columns]]
        washed = mean_colour(
            mean_colour(colours, ink), mean_colour(colours, mean_colour(colours, ink))
        )
        is_edge = np.zeros(ink.shape, bool)
        is_edge[1:] = ink[1:] != ink[:-1]
        is_edge[:, 1:] |= ink[:, 1:] != ink[:, :-1]
        return np.where(is_edge, ink, washed)


@dataclass(frozen=True, eq=False)
class Scene:
    """Everything that determines a picture's colours on the screen."""

    step: Step
    map_index: int
    transform: DisplayTransform
    segments: Segments | None = None
    revision: Revision | None = None
    """Where the base stands among the states of the document's picture, if it is one."""

    @property
    def base(self) -> Array:
        return self.step.base[self.map_index]

    def patches_since(self, other: "Scene") -> tuple[Box, ...] | None:
        """The boxes in which the base has changed, or None if it must all be drawn again."""
        labels = [each.segments.labels if each.segments else None for each in (self, other)]
        if self.transform != other.transform or labels[0] is not labels[1]:
            return None
        if self.base is other.base:
            return ()
        now, then = self.revision, other.revision
        return now.boxes_since(then) if now and then else None

    def looks_like(self, other: "Scene") -> bool:
        return self.patches_since(other) == () and self.step.changes == other.step.changes


class Surface:
    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        self.is_opaque = not has_transparency(scene.transform.picture)
        self.pyramid = Pyramid(np.empty(scene.base.shape[:2], np.uint32), mean_colour)
        self._draw_base(whole_box(self.pyramid.shape))
        for change in scene.step.changes:
            self._draw(change)
        self.pyramid.refresh(whole_box(self.pyramid.shape))

    def advance(self, scene: Scene) -> list[Box]:
        """Move to a scene of the same base or a patched one, and return the boxes that changed."""
        patches = scene.patches_since(self.scene) or ()
        old, new = self.scene.step.changes, scene.step.changes
        self.scene = scene
        for box in patches:
            self._draw_base(box)
        places = {id(change.rows) for change in new}
        gone = [change for change in old if id(change.rows) not in places]
        # Changes may overlap: later ones lie on top, and one that goes can uncover any other.
        same = sum(1 for _ in takewhile(bool, map(operator.is_, old, new)))
        fresh = new if gone or patches else new[same:]
        for change in fresh:
            self._draw(change)
        if gone:
            self._uncover(gone)
        boxes = {_corners(box): box for box in (*patches, *(each.box for each in (*gone, *fresh)))}
        for box in boxes.values():
            self.pyramid.refresh(box)
        return list(boxes.values())

    def _draw_base(self, box: Box) -> None:
        scene, (down, across) = self.scene, box
        for top in range(down.start, down.stop, _BAND):
            rows = slice(top, min(top + _BAND, down.stop))
            colours = scene.transform.colours(scene.base[rows, across])
            if scene.segments:
                colours = scene.segments.tint(colours, rows, across)
            self.pyramid.levels[0][rows, across] = colours

    def _draw(self, change: Change) -> None:
        colours = self.scene.transform.colours(change.values[self.scene.map_index])
        self.pyramid.levels[0][change.rows, change.columns] = colours

    def _uncover(self, gone: list[Change]) -> None:
        """Restore only pixels that no change covers now, since the UI thread may be drawing."""
        covered = np.zeros(self.pyramid.shape, bool)
        for change in self.scene.step.changes:
            covered[change.rows, change.columns] = True
        for change in gone:
            bare = ~covered[change.rows, change.columns]
            places = change.rows[bare], change.columns[bare]
            self.pyramid.levels[0][places] = self.scene.transform.colours(self.scene.base[places])


def _corners(box: Box) -> tuple[int, ...]:
    return box[0].start, box[0].stop, box[1].start, box[1].stop
