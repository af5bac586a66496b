"""Lets patches turn, flip and scale, by setting such copies of the source below the picture.

A spoke or a petal has no shifted copy of itself, but it has turned ones. Turning each patch apart
is slow, so only the few turns that suit the whole hole are offered.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from texstudio.analysis.survey import Survey
from texstudio.methods.exemplar.turns import Turn, find_turns
from texstudio.numerics.arrays import Floats
from texstudio.numerics.perspective.homography import affine, project
from texstudio.numerics.perspective.warping import Resampler
from texstudio.numerics.regions import bounding_box, box_shape, grow_box
from texstudio.records.problems import Fill, FillProblem
from texstudio.records.progress import Progress, Working

_GAP = 2
_MARGIN = 32


def fill_with_turns(problem: FillProblem, survey: Survey, fill: Fill) -> Iterator[Progress]:
    turns = yield from find_turns(survey)
    if not turns:
        yield Progress(note="No turned or flipped copy fits the hole better than a shifted one.")
        yield from fill(problem)
        return
    yield Progress(note=_describe(turns[0]))
    atlas, panels = yield from _with_copies(problem, turns, survey.thickness // 3 + _MARGIN)
    for progress in fill(atlas):
        if progress.layout and progress.layout.copies is not None:
            copies = progress.layout.copies.copy()
            origins = progress.layout.copies[:, 1]
            for top, to_picture in panels:
                below = origins[:, 0] >= top
                copies[below, 1] = project(to_picture, origins[below])
            progress = replace(progress, layout=replace(progress.layout, copies=copies))
        yield progress


def _describe(turn: Turn) -> str:
    return (
        f"The hole's surroundings match a copy that is {'flipped, ' if turn.flipped else ''}turned "
        f"by {abs(np.angle(turn.factor, deg=True)):.0f}° and scaled to {1 / abs(turn.factor):.0%}."
    )


def _with_copies(
    problem: FillProblem, turns: Sequence[Turn], margin: int
) -> Working[tuple[FillProblem, list[tuple[int, Floats]]]]:
    """Return the problem with its copies, and each copy's top row and map into the picture."""
    height = len(problem.hole)
    hole_box = bounding_box(problem.hole)
    box = grow_box(hole_box, margin, problem.hole.shape)
    # The copies must not pass for the surroundings of a hole on the bottom edge.
    first = max(height, hole_box[0].stop + 3 * margin) + _GAP
    pitch = box_shape(box)[0] + _GAP
    extra = (0, first + pitch * len(turns) - height), (0, 0)
    pixels = np.pad(problem.pixels, (*extra, (0, 0)))
    hole, known, source = (np.pad(m, extra) for m in (problem.hole, problem.known, problem.source))
    resampler = Resampler(problem.pixels, problem.source)
    panels: list[tuple[int, Floats]] = []
    for number, turn in enumerate(turns):
        top = first + number * pitch
        panels.append((top, turn.matrix @ affine(shift=(box[0].start - top, 0))))
        from_corner = turn.matrix @ affine(shift=(box[0].start, box[1].start))
        for band, usable in resampler.bands(from_corner, box_shape(box)):
            rows, top = slice(top, top + len(band)), top + len(band)
            pixels[rows, box[1]], source[rows, box[1]] = band, usable
            yield Progress()
    return replace(problem, pixels=pixels, hole=hole, known=known | source, source=source), panels
