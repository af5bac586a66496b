"""From a click, a scribble, a loop or a box to the mask that removes an object."""

from collections.abc import Iterator

import numpy as np
from scipy import ndimage

from texstudio.analysis.objects import colours, prompts
from texstudio.analysis.objects.closeup import Closeup
from texstudio.analysis.objects.margin import with_margin
from texstudio.analysis.objects.masks import (
    distance_to,
    fit,
    grown,
    length,
    parts,
    share,
    shrunk,
    touching,
    without_holes,
)
from texstudio.analysis.objects.neighbours import neighbours
from texstudio.analysis.objects.sam import SIDE, Sam
from texstudio.numerics.arrays import Box, Mask
from texstudio.numerics.regions import box_shape, grow_box, shift_box
from texstudio.numerics.stamps import Stamp, union
from texstudio.records.picture import Picture

NO_OBJECT = "No object stands out there. Draw a loop round it instead."
_CONTEXT = 0.35
"""How far a closeup reaches past a mark, as a share of the mark's length."""
_LOOKS = (0.5, 0.08, 2)
"""A click does not tell its object's size. These sides are tried, as shares of the picture's."""
_DAB = 24
"""By default, a mark of this many pixels, or a hundredth of the picture, is taken for a click."""
_OUTLINE_ERROR = 1.5
_LEAST_FIT = 0.25
"""What fits a mark worse than this is only a detail of what is meant, so all the mark is taken."""


class Selector:
    """Selects objects in one picture. Without a network, it goes by colour."""

    def __init__(self, picture: Picture, network: Sam | None, largest_click: float = 0) -> None:
        self.picture, self.network = picture, network
        self._finder = prompts if network else colours
        self._shape = picture.pixels.shape[:2]
        self._largest_click = largest_click or max(_DAB, max(self._shape) / 100)
        self.misses = 0
        """How many clicks and scribbles found no object, and so selected only themselves."""
        self._closeup: Closeup | None = None

    def select(self, mark: Stamp, selected: Stamp | None = None) -> Iterator[Stamp]:
        """Yield better and better masks of all that ``mark`` means. The last is the result.

        A click close to what is already ``selected`` means a part, such as a shadow. It is quick,
        since the network has seen the place before.
        """
        found = union([])
        for piece in _pieces(mark):
            earlier = found
            for stamp in self._select_piece(piece, selected):
                found = union([earlier, stamp])
                yield found

    def deselect(self, mark: Stamp, selected: Stamp | None) -> Iterator[Stamp]:
        """Yield what to take from ``selected``: a part with its margin, but not the rest's."""
        if selected is None:
            return
        for part in self.select(mark, selected):
            closeup = self._closeup
            if not (closeup and closeup.contains(part.box)):
                closeup = self._look(self._around(part.box))
            reach = 2 * _OUTLINE_ERROR + 1
            gone, whole = grown(closeup.from_picture(part), reach), closeup.from_picture(selected)
            rest = grown(shrunk(whole & ~gone, reach), 3 * reach)
            yield closeup.to_picture(gone & ~rest | closeup.from_picture(mark))

    def neighbours(self, hole: Stamp) -> Iterator[Stamp]:
        """Yield the other objects round each part of ``hole``. This needs the network."""
        for piece in _pieces(hole) if self.network else ():
            box = grow_box(piece.box, max(*box_shape(piece.box), _DAB), self._shape)
            closeup = Closeup(self.picture, box, self.network)
            yield closeup.to_picture(neighbours(closeup, closeup.from_picture(hole)))

    def _select_piece(self, mark: Stamp, selected: Stamp | None) -> Iterator[Stamp]:
        longest = max(self._shape)
        if max(box_shape(mark.box)) > self._largest_click:
            closeup = self._look(self._around(mark.box))
            if (area := _enclosed_area(closeup.from_picture(mark))) is not None:
                yield closeup.to_picture(_select_enclosed(closeup, area))
                return
            boxes = [closeup.box, self._around(closeup.box)]
        else:
            sides = [look * max(longest, 2 * SIDE) for look in _LOOKS]
            boxes = [grow_box(mark.box, int(side / 2), self._shape) for side in sides]
            if selected and self._closeup and self._closeup.contains(mark.box):
                boxes.insert(0, self._closeup.box)
        yield from self._select_pointed(boxes, mark, selected)

    def _select_pointed(
        self, boxes: list[Box], mark: Stamp, selected: Stamp | None
    ) -> Iterator[Stamp]:
        """Look in each of ``boxes`` in turn, until one holds a whole object at the mark."""
        too_small, rough = 0, None
        for box in boxes:
            if max(box_shape(box)) <= too_small:
                continue
            closeup = self._look(box)
            stroke = closeup.from_picture(mark)
            beside = closeup.from_picture(selected) if selected else None
            if beside is not None and not (grown(stroke, length(beside) / 4) & beside).any():
                beside = None
            if (found := self._finder.pointed_object(closeup, stroke, beside)) is None:
                continue
            yield _with_margin(closeup, found, mark)
            too_small, rough = closeup.side, closeup.to_picture(found)
            if not closeup.cuts(found):
                break
        if rough is None:
            self.misses += 1
            closeup = Closeup(self.picture, self._around(mark.box), None)
            yield _with_margin(closeup, closeup.from_picture(mark), mark)
        elif self.network and beside is None and max(box_shape(rough.box)) < too_small / 4:
            # The object was small in that view, so its outline is worth a closer look.
            closeup = self._look(self._around(rough.box))
            found = prompts.enclosed_object(closeup, area := closeup.from_picture(rough))
            yield _with_margin(closeup, area if found is None else found, mark)

    def _look(self, box: Box) -> Closeup:
        if not self._closeup or self._closeup.box != box:
            self._closeup = Closeup(self.picture, box, self.network)
        return self._closeup

    def _around(self, box: Box) -> Box:
        return grow_box(box, int(_CONTEXT * max(box_shape(box))) + 16, self._shape)


def _pieces(mark: Stamp) -> Iterator[Stamp]:
    """Split a mark into one piece for each object. Crumbs go with the large part beside them."""
    mark = mark.trimmed()
    if not mark.covered.size:
        return
    labels = parts(mark.covered)
    boxes, areas = ndimage.find_objects(labels), np.bincount(labels[mark.covered])
    is_free = areas > 0
    for label in np.argsort(-areas):
        if is_free[label]:
            box = boxes[label - 1]
            near = np.unique(labels[grow_box(box, max(box_shape(box)) // 10, labels.shape)])
            members = [label, *near[is_free[near] & (areas[near] < areas[label] / 4)]]
            is_free[members] = False
            top, left = (side.start for side in mark.box)
            yield union(
                Stamp(shift_box(boxes[each - 1], top, left), labels[boxes[each - 1]] == each)
                for each in members
            )


def _enclosed_area(mark: Mask) -> Mask | None:
    """Return the area that a loop or a blob covers, or None for a scribble."""
    size = length(mark)
    area = without_holes(mark)
    if distance_to(~area).max() < size / 12:
        gap = size / 8  # People leave their loops a little open.
        thick = grown(mark, gap)
        if not (without_holes(thick) & ~thick).any():
            return None
        return shrunk(without_holes(thick), gap) | mark
    return area


def _with_margin(closeup: Closeup, found: Mask, mark: Stamp) -> Stamp:
    core = grown(found, _OUTLINE_ERROR) | closeup.from_picture(mark)
    return closeup.to_picture(with_margin(closeup.lab, core))


def _select_enclosed(closeup: Closeup, area: Mask) -> Mask:
    found = (prompts if closeup.network else colours).enclosed_object(closeup, area)
    if found is None:
        return with_margin(closeup.lab, area)
    size, strange = length(area), colours.foreign(closeup, area)
    found = touching(found | strange, found | shrunk(strange, size / 40))
    if fit(found, area) < _LEAST_FIT:
        return with_margin(closeup.lab, area)
    core = grown(found, _OUTLINE_ERROR)
    # A mark that hugs the object was drawn with care, and all of it is meant.
    if share(grown(found, size / 25), area & ~shrunk(area, 1)) > 0.5:
        return with_margin(closeup.lab, core | area)
    return with_margin(closeup.lab, core) & (area | grown(found, size / 25))
