"""Gathers specks and scratches into a few large groups, which ``auto`` fills in one pass each."""

from collections import defaultdict

import numpy as np

from texstudio.analysis.repeats import exact_periods
from texstudio.fill.holes import Group
from texstudio.fill.run import Run
from texstudio.methods import auto
from texstudio.numerics.regions import box_shape, box_within

_THICKEST = 24
_MANY = 12
"""Fewer thin holes than this can each afford a method's whole set-up, unless they are long."""
_SHORTEST_SCRATCH = 384
_LEAST_ELONGATION = 20
_TILE = 1024
_DENSEST = 0.2
"""Where holes cover more than this share of the area, too little is left whole to copy."""
_SURROUNDINGS = 64


def gather_specks(run: Run, groups: list[Group]) -> list[Group]:
    """Merge the specks and scratches tile by tile, unless the user has said how to fill them."""
    inputs = run.inputs
    assert inputs.mask is not None
    has_geometry = inputs.offset or inputs.guides or isinstance(inputs.plane, np.ndarray)
    if run.method is not auto.METHOD or has_geometry:
        return groups
    thin = [_is_thin(group) for group in groups]
    are_many = sum(thin) >= _MANY
    others, tiles = [], defaultdict(list)
    for group, is_thin in zip(groups, thin, strict=True):
        shortest = max(_SHORTEST_SCRATCH, _LEAST_ELONGATION * group.thickness)
        if is_thin and (are_many or max(group.hole.shape) >= shortest):
            tiles[tuple(side.start // _TILE for side in group.box)].append(group)
        else:
            others.append(group)
    # An exact tiling can be restored exactly, from copies that may be far away.
    if not tiles or any(exact_periods(inputs.maps[0], inputs.mask, inputs.source, groups[0].box)):
        return groups
    return others + [_merged(tile) for tile in tiles.values()]


def _is_thin(group: Group) -> bool:
    area = int(np.prod(np.add(group.hole.shape, _SURROUNDINGS)))
    return group.thickness <= _THICKEST and int(group.hole.sum()) <= _DENSEST * area


def _merged(groups: list[Group]) -> Group:
    down, across = (
        slice(min(side.start for side in sides), max(side.stop for side in sides))
        for sides in zip(*(group.box for group in groups), strict=True)
    )
    hole, kept = np.zeros((2, *box_shape((down, across))), bool)
    for group in groups:
        within = box_within(group.box, (down, across))
        hole[within] |= group.hole
        kept[within] |= group.kept
    return Group((down, across), hole, kept, max(each.thickness for each in groups), specks=True)
