"""Makes retouches over a range of frames. Each frame keeps its own, as any picture does."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import ndimage

from texstudio.numerics.arrays import Array, Box, Mask
from texstudio.numerics.regions import box_within, cut_out
from texstudio.project.inputs import inputs_for
from texstudio.project.retouching import carry_out
from texstudio.records.inputs import Inputs
from texstudio.records.marks import MASK, Bits, PackedMarks, tile_box, tiles_under
from texstudio.records.picture import Picture
from texstudio.records.recipe import Recipe
from texstudio.records.retouch import Retouch, from_crops
from texstudio.tasks.api.sequences import restore
from texstudio.tasks.registry import TASKS

DIRT = "Dirt"
Made = tuple[tuple[Retouch, ...], str]
"""A frame's new retouches, and a note on where their pixels came from."""


def clean_frames(frames: Iterable[Picture], recipe: Recipe) -> Iterator[Made]:
    """Give each piece of dirt a retouch of its own, so that a false find can be deleted."""
    cleaning = replace(recipe, parameters={**recipe.parameters, "clean": True})
    inputs = (Inputs((each.pixels,), metadata=(each,)) for each in frames)
    for frame, step in restore(cleaning, inputs):
        labels, _ = ndimage.label(frame.mask, np.ones((3, 3)))
        make = partial(_dirt_retouch, step.base[0])
        boxes = enumerate(ndimage.find_objects(labels), start=1)
        yield tuple(make(box, labels[box] == number) for number, box in boxes), step.note


def _dirt_retouch(cleaned: Array, box: Box, dirt: Mask) -> Retouch:
    shape, bits = cleaned.shape[:2], dirt * Bits(MASK)
    tiles = ((at, cut_out(bits, box_within(tile_box(at, shape), box))) for at in tiles_under(box))
    change = from_crops(box, dirt, [cleaned[box]])
    return Retouch(DIRT, PackedMarks.of_tiles(shape, tiles), TASKS["inpaint"].recipe(), (change,))


def retouch_frames(frames: Iterable[Picture], retouch: Retouch) -> Iterator[Made]:
    """Make one retouch in every frame. A fill follows the motion, and a copy stays a copy."""
    if not retouch.recipe or retouch.move or retouch.marks.geometry.offset:
        for frame in frames:
            (made,) = deque(carry_out(retouch, (frame,)), maxlen=1)
            yield (made,), "Copied within the frame."
        return
    box = retouch.marks.bounds(MASK)
    inputs = (inputs_for("inpaint", (each,), retouch.marks) for each in frames)
    for given, step in restore(retouch.recipe, inputs):
        change = from_crops(box, np.asarray(given.mask)[box], [step.base[0][box]])
        yield (replace(retouch, changes=(change,)),), step.note
