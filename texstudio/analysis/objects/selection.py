"""From a click, a scribble, a loop or a box to the mask that removes an object."""

from collections.abc import Iterator

from scipy import ndimage

from texstudio.analysis.objects import colours, masks, prompts
from texstudio.analysis.objects.closeup import Closeup
from texstudio.analysis.objects.margin import with_margin, with_shadow
from texstudio.analysis.objects.masks import grown, length, shrunk, touching, without_holes
from texstudio.analysis.objects.neighbours import adjoining, look_alikes
from texstudio.analysis.objects.sam import SIDE, Sam
from texstudio.numerics.arrays import Box, Mask
from texstudio.numerics.regions import box_shape, dilate, grow_box, shift_box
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

    def __init__(self, picture: Picture, network: Sam | None, largest_click: int = 0) -> None:
        self._picture, self._network, self._shape = picture, network, picture.pixels.shape[:2]
        self._finder = prompts if network else colours
        self._largest_click = largest_click or max(_DAB, max(self._shape) // 100)
        self._closeup: Closeup | None = None
        self.has_missed = False
        """Whether the last click or scribble found no object, and so selected only itself."""

    def select(self, mark: Stamp, selected: Stamp | None = None) -> Iterator[Stamp]:
        """Yield better and better masks of all that ``mark`` means. The last is the result.

        A click close to what is already ``selected`` means a part, such as a shadow. It is quick,
        since the network has seen the place before.
        """
        found, self.has_missed = union([]), False
        for piece in self._pieces(mark):
            earlier = found
            for stamp in self._select_piece(piece, selected):
                yield (found := union([earlier, stamp]))

    def deselect(self, mark: Stamp, selected: Stamp | None) -> Iterator[Stamp]:
        """Yield what to take from ``selected``: a part with its margin, but not the rest's."""
        if not selected:
            return
        for part in self.select(mark, selected):
            closeup, reach = self._closeup or self._look(part.box), 2 * _OUTLINE_ERROR + 1
            piece = closeup.from_picture(part)
            gone, core = grown(piece, reach), shrunk(piece, reach) | closeup.from_picture(mark)
            rest = grown(shrunk(closeup.from_picture(selected) & ~gone, reach), 3 * reach)
            yield closeup.to_picture(core | gone & ~rest)

    def neighbours(self, hole: Stamp) -> Stamp:
        """Return the other objects round ``hole``, which a fill must not copy."""
        found = []
        for piece in self._pieces(hole) if self._network else ():
            closeup = self._look(self._around(piece.box, context=1))
            near = closeup.from_picture(hole)
            found.append(closeup.to_picture(look_alikes(closeup, near) | adjoining(closeup, near)))
        return union(found)

    def _pieces(self, mark: Stamp) -> Iterator[Stamp]:
        """Split a mark into one piece for each object. Parts that nearly touch stay together."""
        (down, across), covered = mark.trimmed()
        if covered.size:
            labels = masks.parts(dilate(covered, self._largest_click // 2)) * covered
            for label, box in enumerate(ndimage.find_objects(labels), start=1):
                yield Stamp(shift_box(box, down.start, across.start), labels[box] == label)

    def _select_piece(self, mark: Stamp, selected: Stamp | None) -> Iterator[Stamp]:
        if max(box_shape(mark.box)) > self._largest_click:
            closeup = self._look(self._around(mark.box))
            if (area := _enclosed_area(closeup.from_picture(mark))) is not None:
                yield closeup.to_picture(self._select_enclosed(closeup, area))
                return
            boxes = [closeup.box, self._around(closeup.box)]
        else:
            sides = [look * max(*self._shape, 2 * SIDE) for look in _LOOKS]
            boxes = [grow_box(mark.box, int(side / 2), self._shape) for side in sides]
            if selected and self._closeup and self._closeup.from_picture(mark).any():
                boxes.insert(0, self._closeup.box)
        yield from self._select_pointed(boxes, mark, selected or union([]))

    def _select_enclosed(self, closeup: Closeup, area: Mask) -> Mask:
        size, strange = length(area), colours.foreign(closeup, area)
        for finder in dict.fromkeys([self._finder, colours]):
            found = finder.enclosed_object(closeup, area)
            found = touching(found | strange, found | shrunk(strange, size / 40))
            if masks.fit(found, area) >= _LEAST_FIT:
                break
        else:
            return with_margin(closeup.lab, area)
        # A mark that hugs the object was drawn with care, and all of it is meant.
        if masks.share(grown(found, size / 25), area & ~shrunk(area, 1)) > 0.5:
            return _widened(closeup, found | shrunk(area, _OUTLINE_ERROR)) | area
        # A limb may cross a loose loop. Anything broad that does so lies behind the object.
        found &= ~grown(shrunk(found & ~area, size / 25), size / 12) | area
        return _widened(closeup, with_shadow(closeup.lab, found, area)) & (
            area | grown(found, size / 25)
        )

    def _select_pointed(self, boxes: list[Box], mark: Stamp, selected: Stamp) -> Iterator[Stamp]:
        """Look in each of ``boxes`` in turn, until one holds a whole object at the mark."""
        side, rough = 0, None
        for box in (each for each in boxes if max(box_shape(each)) > side):
            closeup = self._look(box)
            stroke, beside = closeup.from_picture(mark), closeup.from_picture(selected)
            is_part = (grown(stroke, length(beside)) & beside).any()
            if (found := self._finder.pointed_object(closeup, stroke, beside & is_part)).any():
                side, rough = max(box_shape(box)), closeup.to_picture(found | stroke)
                yield rough
                yield closeup.to_picture(_widened(closeup, found | stroke))
                if not closeup.cuts(found):
                    break
        if rough is None:
            self.has_missed, closeup = True, self._look(self._around(mark.box))
            yield closeup.to_picture(_widened(closeup, closeup.from_picture(mark)))
        elif self._network and not is_part and max(box_shape(rough.box)) < side / 3:
            # The object was small in that view, so its outline is worth a closer look.
            closeup = self._look(self._around(rough.box))
            found = prompts.enclosed_object(closeup, area := closeup.from_picture(rough))
            if masks.overlap(found, area) > 0.5:
                yield closeup.to_picture(_widened(closeup, found))

    def _look(self, box: Box) -> Closeup:
        if not self._closeup or self._closeup.box != box:
            self._closeup = Closeup(self._picture, box, self._network)
        return self._closeup

    def _around(self, box: Box, context: float = _CONTEXT) -> Box:
        return grow_box(box, int(context * max(box_shape(box))) + 16, self._shape)


def _enclosed_area(mark: Mask) -> Mask | None:
    """Return the area that a loop or a blob covers, or None for a scribble."""
    area, size = without_holes(mark), length(mark)
    if shrunk(area, size / 12).any():
        return area
    thick = grown(mark, size / 8)  # People leave their loops a little open.
    closed = without_holes(thick)
    return shrunk(closed, size / 8) | mark if (closed & ~thick).any() else None


def _widened(closeup: Closeup, found: Mask) -> Mask:
    return with_margin(closeup.lab, grown(colours.with_thin_parts(closeup, found), _OUTLINE_ERROR))
