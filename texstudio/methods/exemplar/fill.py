"""Fills a hole with patches, after carrying across it the edges that it cuts."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from texstudio.analysis.contours.curves import as_points
from texstudio.analysis.contours.drawing import draw_edges
from texstudio.analysis.contours.strips import column_spacing
from texstudio.analysis.features import FeaturePyramid
from texstudio.analysis.survey import Survey, fitting_patch
from texstudio.methods.exemplar.blend import heal
from texstudio.methods.exemplar.grid import PatchGrid
from texstudio.methods.exemplar.schedule import (
    NO_ROOM,
    Schedule,
    coarsest_octave,
    new_field,
    paint,
)
from texstudio.methods.exemplar.settings import ExemplarSettings
from texstudio.methods.exemplar.turns import fill_with_turns
from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Floats, Ints, Mask
from texstudio.numerics.pixelwise import replace_masked, take_masked
from texstudio.numerics.pyramids import halve
from texstudio.numerics.regions import bounding_box, cut_out, dilate, some_points, thickness
from texstudio.records.findings import Layout
from texstudio.records.problems import FillProblem, SourceTooSmallError
from texstudio.records.progress import Progress

_PATCHES_ACROSS_HOLE = 3
_DISTANCE_COST = 0.02
_FIRST_PASSES = 4
_LARGEST_DENSE_GRID = 64**2
_MOST_COPIES = 1000
_LARGEST_PREVIEW_OF_EACH_ROUND = 128**2
_CONTRAST_POWER = 0.2
_CONTRAST_RANGE = 3


def inpaint(
    problem: FillProblem, settings: ExemplarSettings, survey: Survey | None = None
) -> Iterator[Progress]:
    """Draw the edges that cross the hole, then fill what is left of it with patches."""
    side = fitting_patch(problem.source, settings.patch)
    if side is None:
        raise SourceTooSmallError(NO_ROOM, instead="gaussian")
    survey = survey or (yield from Survey.take(problem))
    if settings.turn and not any(problem.periods):
        shifting = partial(inpaint, settings=replace(settings, turn=False))
        yield from fill_with_turns(problem, survey, shifting)
        return
    if not (settings.edges and survey.contours):
        yield from _fill_with_patches(problem, settings, side, survey)
        return
    rest, strips = yield from draw_edges(problem, survey.contours, column_spacing(survey.thickness))
    layout = Layout(contours=tuple(as_points(strip.curve) for strip in strips))
    values = rest.pixels[problem.hole]
    if not rest.hole.any():
        yield Progress(values, 1.0, layout=layout)
        return
    left = rest.hole[problem.hole]
    survey = replace(survey, pyramid=survey.pyramid.redrawn(rest), thickness=thickness(rest.hole))
    for progress in _fill_with_patches(rest, settings, side, survey):
        if progress.pixels is not None:
            values = replace_masked(values, left, progress.pixels)
            progress = replace(
                progress, pixels=values, layout=layout.joined(progress.layout or Layout())
            )
        yield progress


def _fill_with_patches(
    problem: FillProblem, settings: ExemplarSettings, side: int, survey: Survey
) -> Iterator[Progress]:
    """Initialise the hole from its best shifts, then match and vote from coarse to fine."""
    pyramid = survey.pyramid
    wanted = np.ceil(np.log2(max(survey.thickness / (_PATCHES_ACROSS_HOLE * side), 2)))
    top = coarsest_octave(pyramid, side, int(wanted))
    is_long = np.count_nonzero(pyramid[top].hole) > _LARGEST_DENSE_GRID
    schedule = Schedule(
        settings,
        side,
        top,
        4 if is_long else 8,
        periodic=any(problem.periods) and bool(survey.shifts.costs.size),
    )
    hole_box = bounding_box(problem.hole)
    is_large = np.count_nonzero(problem.hole) > _LARGEST_PREVIEW_OF_EACH_ROUND
    field = None
    for octave in range(top, -1, -1):
        grid = PatchGrid.round_hole(pyramid[octave], side, schedule.stride(octave))
        field, coarse = new_field(pyramid, octave, grid, problem.rng, problem.threads), field
        field.weigh_source(flatness_costs(pyramid, octave, side))
        hints, nearness = survey.offsets(octave), _DISTANCE_COST * settings.nearness * 2**octave
        if coarse:
            field.inherit(coarse)
        else:
            yield Progress(phase="initialising patches")
            field.start_from(survey.guess(octave, grid.box, problem.rng))
            if schedule.periodic:
                field.start_under(hints)
            for number in range(_FIRST_PASSES):
                yield from schedule.search(field, octave, hints, nearness, number)
        for progress in schedule.refine(field, pyramid, octave, hints, nearness):
            if progress.metrics and not (is_large and progress.phase_iteration > 1):
                down, across = (
                    (np.r_[span] >> octave) - start
                    for span, start in zip(hole_box, grid.origin, strict=True)
                )
                enlarged = field.features.take(down, axis=0).take(across, axis=1)
                preview = pyramid.preview(take_masked(enlarged, problem.hole[hole_box]))
                progress = replace(progress, pixels=preview)
            yield progress
    assert field
    painted = yield from paint(field, problem.pixels, schedule)
    parts = (cut_out(part, grid.box) for part in (problem.pixels, problem.hole, problem.known))
    healed = heal(painted, *parts)
    layout = layout_of_copies(problem.hole, field.origins)
    yield Progress(healed, 1.0, {"patch error": field.error}, layout=layout)


def layout_of_copies(hole: Mask, origins: Callable[[Ints], Ints]) -> Layout:
    """Pair pixels of ``hole``, about 16 apart, with the pixels that they were copied from."""
    points = some_points(hole, min(16 + hole.sum() // 16**2, _MOST_COPIES))
    return Layout(copies=np.stack([points, origins(points)], axis=1).astype(float))


def flatness_costs(pyramid: FeaturePyramid, octave: int, side: int) -> Floats:
    """Return a factor on the cost of the patches that start in each 4×4 cell of the source.

    A squared difference favours flat patches, so a fill would lose a fifth of its contrast. The
    factor varies only near the contrast that is usual round the hole, or edges would be favoured.
    """
    light, reach = cv2.extractChannel(pyramid[octave].features, 0), max(side // 8, 1)
    light = cv2.copyMakeBorder(light, 0, side + 4, 0, side + 4, cv2.BORDER_REPLICATE).astype("f4")
    mean, mean_square = (
        cv2.blur(halve(halve(each)), (2 * reach + 1,) * 2) for each in (light, light * light)
    )
    variance = (mean_square - mean**2).clip(0) + 4
    cells = pyramid[octave + 2]
    ring = dilate(cells.hole, 3 * reach) & ~dilate(~cells.known, reach)
    near = variance[: len(ring), : ring.shape[1]][ring]
    usual = np.float32(_CONTRAST_RANGE * np.median(near) if near.size else 1)
    return (variance[reach:, reach:] / usual).clip(_CONTRAST_RANGE**-2, 1) ** -_CONTRAST_POWER
