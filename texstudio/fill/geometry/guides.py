"""Makes an edge follow each of the user's guides through the hole, under any method."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy import ndimage

from texstudio.analysis.contours.curves import (
    Curve,
    as_curve,
    as_points,
    lies_on,
    normals,
    resample,
    unit,
)
from texstudio.analysis.contours.strips import Strip, column_spacing, draw_edges
from texstudio.errors import InputError
from texstudio.fill.channels import Channels
from texstudio.fill.context import SMALLEST_SOURCE
from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Ints, Mask, Points
from texstudio.numerics.pyramids import smooth_fill
from texstudio.numerics.regions import bounding_box, dilate, grow_box, patch_corners, thickness
from texstudio.numerics.shifts import lands_on
from texstudio.records.findings import Layout
from texstudio.records.problems import Fill, FillProblem
from texstudio.records.progress import Progress

_SHORTEST_LEAD = 24
_LONGEST_LEAD = 120
"""In a strip's columns: the length of a guide, beyond the hole, that its edge is copied from."""
_SLACK = 9
"""How many columns a guide may lie from its edge."""
_JOIN = 2
_MOST_POINTS = 100_000
_LONGEST_GUIDE = 3
"""In multiples of the height plus the width of the hole's context."""


def crosses(guide: Points, mask: Mask, *, wrap: bool = False) -> bool:
    """With ``wrap``, the guide may cross the mask in any copy of the tile."""
    points = np.rint(as_points(_as_curve(guide))).astype(np.intp)
    return bool(lands_on(mask, points % mask.shape if wrap else points).any())


def check_guides(guides: Sequence[Points], mask: Mask, *, wrap: bool) -> None:
    for number, guide in enumerate(guides, start=1):
        if not crosses(guide, mask, wrap=wrap):
            raise InputError(
                f"Guide {number} misses the hole. "
                "Draw it along an edge and on through the hole, or delete it."
            )
        if not crosses(guide, ~mask, wrap=wrap):
            raise InputError(
                f"Guide {number} lies wholly in the hole, so it has no edge to continue. "
                "Start it outside the hole, on the edge that it should follow."
            )


def follow_guides(problem: FillProblem, fill: Fill, guides: Sequence[Points]) -> Iterator[Progress]:
    """Draw the edge along each guide that crosses the hole, then fill each side from that side."""
    curves = [curve for guide in guides for curve in _stretches_through(problem.hole, guide)]
    if not curves:
        yield from fill(problem)
        return
    spacing = column_spacing(thickness(problem.hole))
    leads = [_with_leads(curve, problem.hole, spacing) for curve in curves]
    left, strips = yield from draw_edges(problem, leads, spacing, _SLACK)
    rest, known = left.hole, left.known
    box = grow_box(bounding_box(problem.hole), 2, rest.shape)
    values = smooth_fill(left.pixels[box], known[box])[problem.hole[box]]
    layout = Layout(contours=tuple(as_points(strip.curve) for strip in strips))
    yield Progress(values, layout=layout)
    sides = _sides(strips, problem.hole)
    # The band that parts the sides may cover a few pixels that were not drawn.
    nearest = ndimage.distance_transform_edt(sides[box] == 0, None, False, True)
    sides[box] = np.where(rest[box], sides[box][*nearest], sides[box])
    labels, areas = np.unique(sides[rest], return_counts=True)
    done = 0
    for index in np.argsort(areas, kind="stable"):
        side = sides == labels[index]
        source = problem.source & side
        if patch_corners(source, SMALLEST_SOURCE).sum() < SMALLEST_SOURCE**2:
            source = problem.source
        seen = known & (dilate(side, _JOIN) | source)
        part, shown = replace(left, hole=rest & side, known=seen, source=source), layout
        for progress in _fill_side(part, fill):
            if progress.pixels is not None:
                values = values.copy()
                values[part.hole[problem.hole]] = progress.pixels
            if progress.layout:
                shown = layout.joined(progress.layout)
            yield replace(
                progress,
                pixels=None if progress.pixels is None else values,
                fraction=(done + progress.fraction * areas[index]) / areas.sum(),
                layout=progress.layout and shown,
            )
        done, layout = done + areas[index], shown
    yield Progress(values, 1.0)


def _fill_side(problem: FillProblem, fill: Fill) -> Iterator[Progress]:
    """Code the channels again, because one side alone may be grey or flat."""
    channels, pixels = Channels.encode([problem.pixels], problem.source, problem.known)
    side = replace(problem, pixels=pixels)
    for progress in fill(side) if pixels.size else [Progress(pixels[side.hole], 1.0)]:
        if progress.pixels is not None:
            progress = replace(progress, pixels=channels.decode(progress.pixels)[0])
        yield progress


def _as_curve(guide: Points) -> Curve:
    corners = as_curve(guide)
    return resample(corners, max(0.5, np.abs(np.diff(corners)).sum() / _MOST_POINTS))


def _stretches_through(hole: Mask, guide: Points) -> list[Curve]:
    """Clip a guide to the picture, and thin it if it is a scribble, so that its cost is bounded."""
    while True:
        curve = _as_curve(guide)
        inside = lies_on(np.ones_like(hole), curve)
        length = np.abs(np.diff(curve))[inside[1:]].sum()
        if length <= _LONGEST_GUIDE * sum(hole.shape) or len(guide) <= 3:
            break
        guide = np.concatenate([guide[:-1:2], guide[-1:]])
    stretches = np.split(curve, np.flatnonzero(np.diff(inside)) + 1)
    return [each for each in stretches if len(each) > 1 and lies_on(hole, each).any()]


def _with_leads(curve: Curve, hole: Mask, spacing: float) -> Curve:
    """Cut or extend the parts of ``curve`` before and after the hole to a useful length."""
    for _ in range(2):
        curve = resample(curve[::-1], spacing)
        lead = int(lies_on(hole, curve)[::-1].argmax())
        if lead > _LONGEST_LEAD:
            curve = curve[: _LONGEST_LEAD - lead]
        elif 0 < lead < _SHORTEST_LEAD:
            curve = _extended(curve, (_SHORTEST_LEAD - lead) * spacing)
    return curve


def _extended(curve: Curve, length: float) -> Curve:
    return np.r_[curve, curve[-1] + length * unit(curve[-1] - curve[-4:][0])]


def _sides(strips: Sequence[Strip], hole: Mask) -> Ints:
    """Number the regions between the strips, whose ends outside the hole run on to the border."""
    page = np.ones(hole.shape, np.uint8)
    for strip in strips:
        curve = strip.curve
        for _ in range(2):
            curve = curve[::-1]
            if not lies_on(hole, curve[-1:]).all():
                curve = _extended(curve, sum(hole.shape))
        curve = resample(curve, 4 * strip.spacing)
        left, right = (
            curve + normals(curve) * (strip.spacing * offset - np.sign(offset))
            for offset in strip.offsets[[0, -1]]
        )
        quads = as_points(np.column_stack([left[:-1], left[1:], right[1:], right[:-1]]))
        for corners in np.rint(quads[..., ::-1]).astype(np.int32, order="C"):
            cv2.fillPoly(page, [corners], 0)
    return ndimage.label(page)[0]
