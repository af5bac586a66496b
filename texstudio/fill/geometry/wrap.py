"""Fills a tile, whose opposite edges are neighbours, by rolling each hole away from the edges.

In a 360° panorama only the left and right edges are neighbours.
"""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np
from scipy import ndimage

from texstudio.analysis.panoramas import is_panorama
from texstudio.errors import InputError
from texstudio.fill.geometry.guides import crosses
from texstudio.fill.run import Run
from texstudio.numerics.arrays import Ints, Mask, Points, Shape
from texstudio.records.checks import as_offset
from texstudio.records.inputs import Inputs
from texstudio.records.step import Change, Step, Steps

RolledHole = tuple[Mask, Shape]
"""A hole, and the roll that brings it away from the picture's edges."""

_SEAM_REACH = 16


def fill_wrapped(run: Run, mask: Mask, fill: Callable[[Run], Steps]) -> Steps:
    """Cut the tile open where it is farthest from the hole, and fill.

    A hole that runs right round the tile crosses any cut. There it is filled again, over the cut.
    """
    if isinstance(run.inputs.plane, np.ndarray):
        raise InputError("A tile that wraps has no perspective. Leave out the plane, or the wrap.")
    only_sideways = is_panorama(run.inputs.pictures()[0], mask)
    shift = 0 if only_sideways else -_best_cut(mask.sum(axis=1)), -_best_cut(mask.sum(axis=0))
    rolled = np.roll(mask, shift, (0, 1))
    holes = [(mask, shift)]
    if (rolled[[0, -1]].any() and not only_sideways) or rolled[:, [0, -1]].any():
        reach = max(min(_SEAM_REACH, min(mask.shape) // 4), 1)
        for seam, further in seam_holes(mask.shape, reach)[: 1 if only_sideways else None]:
            hole = mask & np.roll(seam, np.negative(shift), (0, 1))
            if hole.any():
                holes.append((hole, (shift[0] + further[0], shift[1] + further[1])))
    return fill_in_turn(run, Step(run.inputs.maps), holes, fill)


def crosses_panorama_seam(run: Run, mask: Mask) -> bool:
    """Whether the hole touches a side of a 360° panorama, which wraps without being asked to."""
    may_wrap = mask[:, [0, -1]].any() and not isinstance(run.inputs.plane, np.ndarray)
    return bool(may_wrap) and is_panorama(run.inputs.pictures()[0], mask)


def _best_cut(hole_per_line: Ints) -> int:
    """The middle of the widest run of lines that have the least of the hole on them."""
    size, is_clearest = len(hole_per_line), hole_per_line == hole_per_line.min()
    if is_clearest.all():
        return 0
    return int(ndimage.distance_transform_cdt(np.tile(is_clearest, 3))[size:-size].argmax())


def seam_holes(shape: tuple[int, ...], reach: int) -> list[RolledHole]:
    """The bands along the edges which, filled in this order, make opposite edges join."""
    height, width = shape
    rows, columns = np.ogrid[:height, :width]
    top_and_bottom = np.minimum(rows, height - 1 - rows) < reach
    sides = np.minimum(columns, width - 1 - columns) < reach
    # The second fill has two loose ends, which meet in the middle of the top edge.
    loose_ends = top_and_bottom & (abs(columns - (width - width // 2) + 0.5) < reach)
    return [
        (np.broadcast_to(sides, shape), (0, width // 2)),
        (np.broadcast_to(top_and_bottom, shape), (height // 2, width // 2)),
        (loose_ends, (height // 2, 0)),
    ]


def fill_in_turn(
    run: Run, step: Step, holes: Sequence[RolledHole], fill: Callable[[Run], Steps]
) -> Steps:
    """Fill each hole in the result of the one before, starting from ``step``."""
    for number, (hole, shift) in enumerate(holes):
        before, inputs = step, _rolled(replace(run.inputs, maps=step.maps, mask=hole), shift)
        if number:  # Guides and an offset describe the user's hole, not the seams in it.
            inputs = replace(inputs, guides=(), offset=None)
        unroll = -shift[0], -shift[1]
        seed = run.seed * len(holes) + number
        with closing(fill(replace(run, inputs=inputs, seed=seed))) as steps:
            for part in steps:
                changes = tuple(_moved(change, unroll, hole.shape) for change in part.changes)
                layouts = tuple(each.moved(partial(np.add, unroll)) for each in part.layouts)
                step = replace(
                    part,
                    base=before.base,
                    changes=before.changes + changes,
                    layouts=before.layouts + layouts,
                    traces=before.traces + part.traces,
                    fraction=(number + part.fraction) / len(holes),
                    note=before.note or part.note,
                )
                yield step


def _rolled(inputs: Inputs, shift: Shape) -> Inputs:
    assert inputs.mask is not None
    roll, shape = partial(np.roll, shift=shift, axis=(0, 1)), inputs.mask.shape
    mask, offset = roll(inputs.mask), inputs.offset
    guides = (copy for guide in inputs.guides for copy in _copies(guide + shift, shape))
    if offset:
        shifted = offset - np.add(ndimage.center_of_mass(mask), offset) // shape * shape
        offset = as_offset(shifted.astype(int).tolist())
    return Inputs(
        maps=tuple(map(roll, inputs.maps)),
        mask=mask,
        source=None if inputs.source is None else roll(inputs.source),
        plane=None,
        guides=tuple(guide for guide in guides if crosses(guide, mask) and crosses(guide, ~mask)),
        offset=offset,
        metadata=inputs.metadata,
    )


def _copies(guide: Points, shape: tuple[int, ...]) -> list[Points]:
    """The guide with its middle on the tile, and on each of the tile's eight neighbours."""
    home = guide - (guide.min(axis=0) + guide.max(axis=0)) / 2 // shape * shape
    return [home + np.multiply(tiles, shape) for tiles in product((0, -1, 1), repeat=2)]


def _moved(change: Change, shift: Shape, shape: tuple[int, ...]) -> Change:
    rows, columns = change.rows + shift[0], change.columns + shift[1]
    return Change(rows % shape[0], columns % shape[1], change.values)
