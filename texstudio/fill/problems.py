"""Turns a run's mask into the problems that a method solves, one for each group of holes."""

import numpy as np

from texstudio.analysis.repeats import exact_periods
from texstudio.analysis.validity import with_no_data
from texstudio.errors import InputError
from texstudio.fill.channels import Channels
from texstudio.fill.context import (
    Context,
    check_source,
    cut_context,
    offset_context,
)
from texstudio.fill.geometry.guides import check_guides
from texstudio.fill.holes import THICKEST_SCRATCH, Group, as_one_group, group_holes
from texstudio.fill.run import Run
from texstudio.limits import MAX_WHOLE_PICTURE_PIXELS
from texstudio.numerics.arrays import Mask
from texstudio.numerics.regions import bounding_box
from texstudio.records.checks import check_finite, size_of
from texstudio.records.inputs import Inputs
from texstudio.records.problems import FillProblem

_LARGEST_SPOT = 48
_NEARBY = 80
"""The least margin of a spot or a piece of a wire. More would cost more than the hole itself."""


def check_hole(inputs: Inputs) -> None:
    """Refuse a mask or a source that leaves nothing to fill the hole from."""
    mask, source = inputs.mask, inputs.source
    if mask is not None and mask.all():
        raise InputError(
            "The mask covers the whole picture, which leaves nothing to fill it from. "
            "Leave some of the texture unmasked."
        )
    check_finite(inputs.maps, hole=with_no_data(mask, inputs.pictures()))
    if inputs.guides and mask is not None and mask.any():
        check_guides(inputs.guides, mask, wrap=inputs.wrap)
    if source is not None and mask is not None and mask.any():
        box = bounding_box(source)
        check_source(source[box] & ~mask[box])


def groups_for(run: Run, mask: Mask) -> list[Group]:
    if run.inputs.offset or not run.method.needs_whole_picture(run.settings):
        return group_holes(mask)
    if mask.size > MAX_WHOLE_PICTURE_PIXELS:
        raise InputError(
            f"These settings model the whole picture, and {size_of(mask)} is too large for that: "
            f"the limit is {MAX_WHOLE_PICTURE_PIXELS / 1e6:.1f} megapixels. "
            "Crop the picture, or use the method's default settings."
        )
    return [as_one_group(mask)]


def _margin(run: Run, group: Group, mask: Mask) -> int:
    if run.method.needs_whole_picture(run.settings):
        return max(mask.shape)
    is_piece = group.thickness <= THICKEST_SCRATCH and not np.array_equal(group.hole, group.kept)
    if run.copies and (is_piece or max(group.hole.shape) <= _LARGEST_SPOT):
        return _NEARBY if is_piece else max(_NEARBY, 3 * group.thickness)
    return max(run.method.context, min(4 * group.thickness, 320 + group.thickness // 3))


def pose_problem(
    run: Run, mask: Mask, group: Group, index: int
) -> tuple[FillProblem, Channels, Context]:
    """One group's problem, with the channel coding and the crop that it was made with."""
    maps, source = run.inputs.pictures(), run.inputs.source
    periods = (0, 0)
    if run.method.follows_periods and not (run.inputs.offset or group.specks):
        periods = exact_periods(maps[0].pixels, mask, source, group.box)
    if run.inputs.offset:
        context = offset_context(maps, mask, group, run.inputs.offset)
    else:
        margin = max(_margin(run, group, mask), *periods)
        context = cut_context(maps, mask, source, group, margin)
    crops = run.inputs.pictures(context.maps)
    channels, pixels = Channels.for_drawing(crops, context.source, context.known)
    problem = FillProblem(
        pixels=pixels,
        hole=context.hole,
        known=context.known,
        source=context.source,
        rng=run.rng(index),
        seed=run.seed,
        threads=run.threads,
        models=run.models,
        periods=(periods[0] or run.periods[0], periods[1] or run.periods[1]),
        origin=context.origin,
        previews=run.previews,
    )
    return problem, channels, context
