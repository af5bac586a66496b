"""Fills the holes of a mask."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace

import numpy as np

from texstudio.errors import InputError
from texstudio.methods.contract import FillProblem, Progress
from texstudio.numerics.arrays import Mask
from texstudio.numerics.regions import bounding_box
from texstudio.tasks.channels import Channels
from texstudio.tasks.checks import check_finite
from texstudio.tasks.context import check_source, cut_context
from texstudio.tasks.holes import Group, group_holes
from texstudio.tasks.job import Job, Steps
from texstudio.tasks.step import Change, Step
from texstudio.tasks.threads import side_by_side

EMPTY_MASK = "The mask is empty, so the picture is unchanged."


def inpaint(job: Job) -> Steps:
    maps, mask, source = job.inputs.maps, job.inputs.mask, job.inputs.source
    if mask is not None and mask.all():
        raise InputError(
            "The mask covers the whole picture, which leaves nothing to fill it from. "
            "Leave some of the texture unmasked."
        )
    check_finite(maps, hole=mask)
    if mask is None or not mask.any():
        return _unchanged(job)
    if source is not None:
        box = bounding_box(source)
        check_source(source[box] & ~mask[box])
    return _fill(job, mask)


def _unchanged(job: Job) -> Steps:
    yield Step(job.inputs.maps, fraction=1.0, note=EMPTY_MASK)


def _fill(job: Job, mask: Mask) -> Steps:
    groups = group_holes(mask)
    areas = np.array([group.hole.sum() for group in groups], float)
    shares = (areas / areas.sum()).tolist()
    runs = [_fill_group(job, mask, group, index) for index, group in enumerate(groups)]
    with closing(side_by_side(runs, job.threads)) as rounds:
        for newest, leader in rounds:
            parts = sorted(newest.items())
            # Each hole may have a story of its own. The user hears the largest one's.
            largest = newest[max(newest, key=lambda index: (shares[index], -index))]
            yield replace(
                newest[leader],
                note=largest.note,
                finding=largest.finding,
                changes=tuple(change for _, part in parts for change in part.changes),
                fraction=sum(shares[index] * part.fraction for index, part in parts),
            )


def _fill_group(job: Job, mask: Mask, group: Group, index: int) -> Iterator[Step]:
    context = cut_context(job.inputs.maps, mask, job.inputs.source, group, job.method.context)
    channels, pixels = Channels.encode(context.maps, context.source, context.known)
    problem = FillProblem(
        pixels=pixels,
        hole=context.hole,
        known=context.known,
        source=context.source,
        rng=job.rng(index),
        models=job.models,
        periods=job.periods,
    )
    assert job.method.inpaint
    if pixels.size:
        iterations = job.method.inpaint(problem, job.settings)
    else:
        iterations = iter([Progress(pixels[context.hole], 1.0)])
    rows, columns = (
        (places + side.start).astype(np.int32)
        for places, side in zip(np.nonzero(group.kept), group.box, strict=True)
    )
    kept = group.kept[group.hole]
    step = Step(job.inputs.maps)
    for progress in iterations:
        step = step.after(progress)
        if progress.pixels is not None:
            values = channels.decode(progress.pixels.compress(kept, axis=0))
            step = replace(step, changes=(Change(rows, columns, values),))
        yield step
