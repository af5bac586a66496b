"""Fills a hole with patches, after carrying across it the edges that it cuts."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from texstudio.analysis.contours.curves import as_points
from texstudio.analysis.contours.strips import column_spacing, draw_edges
from texstudio.analysis.features import FeaturePyramid
from texstudio.analysis.survey import Survey, fitting_patch
from texstudio.methods.exemplar.blend import heal
from texstudio.methods.exemplar.grid import NO_ROOM, PatchGrid, coarsest_octave, stride
from texstudio.methods.exemplar.settings import ExemplarSettings
from texstudio.methods.exemplar.turns import fill_with_turns
from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Array, Box, Floats, Ints, Mask
from texstudio.numerics.pixelwise import replace_masked, take_masked
from texstudio.numerics.pyramids import halve, smooth_fill
from texstudio.numerics.regions import (
    bounding_box,
    box_shape,
    cut_out,
    dilate,
    grow_box,
    some_points,
    thickness,
)
from texstudio.records.findings import Layout
from texstudio.records.problems import FillProblem, SourceTooSmallError
from texstudio.records.progress import Progress

if TYPE_CHECKING:
    from texstudio.methods.exemplar.field import Field

_PATCHES_ACROSS_HOLE = 3
_DISTANCE_COST = 0.03
_FIRST_PASSES = 2
_LONG_HOLE = 64**2
_NEAR_RADIUS = 8
_REUSE_COST = 0.5
_MOST_COPIES = 1000
_LARGEST_PREVIEW_OF_EACH_ROUND = 128**2
_CONTRAST_POWER = 0.3
_CONTRAST_RANGE = 3


def inpaint(
    problem: FillProblem,
    settings: ExemplarSettings,
    survey: Survey | None = None,
    sketch: Floats | None = None,
) -> Iterator[Progress]:
    """Draw the edges that cross the hole, then fill what is left of it with patches.

    A ``sketch`` holds values for the hole's pixels, from which the patches start.
    """
    side = fitting_patch(problem.source, settings.patch)
    if side is None:
        raise SourceTooSmallError(NO_ROOM, instead="gaussian")
    survey = survey or (yield from Survey.take(problem, None if settings.edges else ()))
    if settings.turn and not any(problem.periods):
        shifting = partial(inpaint, settings=replace(settings, turn=False))
        yield from fill_with_turns(problem, survey, shifting)
        return
    if not (settings.edges and survey.contours):
        yield from _fill_with_patches(problem, settings, side, survey, sketch)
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
    problem: FillProblem,
    settings: ExemplarSettings,
    side: int,
    survey: Survey,
    sketch: Floats | None = None,
) -> Iterator[Progress]:
    """Initialise the hole from its best shifts, then match and vote from coarse to fine."""
    from texstudio.methods.exemplar.field import Field

    pyramid, field = survey.pyramid, None
    across = _PATCHES_ACROSS_HOLE * side
    is_spot = max(box_shape(bounding_box(problem.hole))) <= across
    wanted = 0 if is_spot else np.ceil(np.log2(max(survey.thickness / across, 2)))
    top = coarsest_octave(pyramid, side, int(wanted))
    # A wire is settled by its rim, in fewer rounds and with fewer patches than a round hole.
    is_long = survey.thickness > side and int(pyramid[top].hole.sum()) > _LONG_HOLE
    is_large = np.count_nonzero(problem.hole) > _LARGEST_PREVIEW_OF_EACH_ROUND
    is_periodic = any(problem.periods) and survey.shifts.costs.size > 0
    nearness = _DISTANCE_COST * settings.nearness * _unevenness(pyramid)

    def search(field: Field, octave: int, number: int) -> Iterator[Progress]:
        """Even passes go down the grid. Odd ones go up, and mostly spread what those found."""
        hints, upwards = survey.offsets(octave), number % 2
        radius = _NEAR_RADIUS if upwards or octave == 0 < top else field.source_side // 2
        # Patches stay by hints that are whole periods, which keeps a lattice's lines straight.
        hints, radius = (hints, 1) if is_periodic else (hints[upwards::2].copy(), radius)
        return field.search(hints, nearness * 2**octave, radius, -1 if upwards else 1)

    for octave in range(top, -1, -1):
        phase = f"matching patches at {f'1/{2**octave}' if octave else 'full'} size"
        yield Progress(phase=phase)
        grid = PatchGrid.round_hole(pyramid[octave], side, stride(side, octave, top + is_long))
        field, coarse = Field(pyramid[octave], grid, problem.rng, problem.threads), field
        field.weigh_source(_flatness_costs(pyramid, octave, side))
        if coarse:
            field.inherit(coarse)
        else:
            if sketch is None:
                field.start_from(survey.guess(octave, grid.box, problem.rng))
            else:
                field.start_from(_sketched(problem, pyramid, sketch, octave, grid.box))
            if is_periodic:
                field.start_under(survey.offsets(octave))
                yield from field.vote()
            for number in range(_FIRST_PASSES):
                yield from search(field, octave, number)
        rounds = min(max(settings.rounds >> 1 + is_long + top - octave, 2), settings.rounds)
        for number in range(rounds):
            yield from field.vote()
            field.penalise_reuse(_REUSE_COST * settings.variety)
            yield from search(field, octave, number)
            error = field.error
            is_shown = problem.previews and not (is_large and number)
            preview = _preview(field, pyramid, octave) if is_shown else None
            # Each scale takes about twice as long as the one above.
            done = 0.9 * (1 + (number + 1) / rounds) / 2 ** (octave + 1)
            yield Progress(
                preview, done, {"patch error": error}, phase=phase, phase_iteration=number + 1
            )
    assert field
    painted = yield from field.paint(problem.pixels, settings.crispness)
    parts = (cut_out(part, grid.box) for part in (problem.pixels, problem.hole, problem.known))
    layout = layout_of_copies(problem.hole, field.origins)
    yield Progress(heal(painted, *parts), 1.0, {"patch error": error}, layout=layout)


def _sketched(
    problem: FillProblem, pyramid: FeaturePyramid, sketch: Floats, octave: int, box: Box
) -> Array:
    """Return the features with ``sketch`` in the hole, and as much grain there as lies round it."""
    pixels = replace_masked(problem.pixels, problem.hole, sketch)
    drawn = pyramid.redrawn(replace(problem, pixels=pixels, known=problem.known | problem.hole))
    near = grow_box(bounding_box(problem.hole), 8, problem.hole.shape)
    grain = drawn[0].features[near][..., 3:]
    np.maximum(grain, smooth_fill(grain.astype("f4"), problem.known[near]).astype("u1"), out=grain)
    return cut_out(drawn[octave].features, box)


def _unevenness(pyramid: FeaturePyramid) -> float:
    """The share of the variance in broad shapes: near 0 in a texture, and 1 in a scene.

    With one distance cost for both, thin holes in textures score 3% worse.
    """
    fine, broad = (
        cv2.meanStdDev(scale.features, mask=scale.source.view(np.uint8))[1] ** 2
        for scale in (pyramid[0], pyramid[4])
    )
    return float(min(broad.sum() / (fine.sum() + 1e-6), 1))


def _preview(field: "Field", pyramid: FeaturePyramid, octave: int) -> Floats:
    box, features = bounding_box(pyramid[0].hole), field.features
    for axis, start in enumerate(field.grid.origin):
        features = features.take((np.r_[box[axis]] >> octave) - start, axis)
    return pyramid.preview(take_masked(features, pyramid[0].hole[box]))


def layout_of_copies(hole: Mask, origins: Callable[[Ints], Ints]) -> Layout:
    """Pair pixels of ``hole``, about 16 apart, with the pixels that they were copied from."""
    points = some_points(hole, min(16 + hole.sum() // 16**2, _MOST_COPIES))
    return Layout(copies=np.stack([points, origins(points)], axis=1).astype(float))


def _flatness_costs(pyramid: FeaturePyramid, octave: int, side: int) -> Floats:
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
