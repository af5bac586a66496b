"""Fills the holes of a mask."""

import time
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial, reduce

import numpy as np

from texstudio.errors import InputError
from texstudio.limits import MAX_WHOLE_PICTURE_PIXELS
from texstudio.methods.contract import FillProblem, Progress
from texstudio.numerics.arrays import Mask
from texstudio.numerics.regions import bounding_box
from texstudio.records.findings import Layout
from texstudio.tasks.channels import Channels
from texstudio.tasks.checks import check_finite, size_of
from texstudio.tasks.context import check_source, cut_context, whole_context
from texstudio.tasks.contract import Gives, Run, Steps, Takes, Task
from texstudio.tasks.holes import Group, as_one_group, group_holes
from texstudio.tasks.step import Change, Step
from texstudio.tasks.threads import side_by_side

EMPTY_MASK = "The mask is empty, so the picture is unchanged."
_MANY_HOLES = 16
"""Among more holes than this, a step for each iteration of each would cost more than the fills."""
_STEP_SECONDS_FOR_MANY_HOLES = 0.05


def inpaint(run: Run) -> Steps:
    maps, mask, source = run.inputs.maps, run.inputs.mask, run.inputs.source
    if mask is not None and mask.all():
        raise InputError(
            "The mask covers the whole picture, which leaves nothing to fill it from. "
            "Leave some of the texture unmasked."
        )
    check_finite(maps, hole=mask)
    if mask is None or not mask.any():
        return _unchanged(run)
    if source is not None:
        box = bounding_box(source)
        check_source(source[box] & ~mask[box])
    if not run.method.needs_whole_picture(run.settings):
        return _fill(run, mask, group_holes(mask))
    if mask.size > MAX_WHOLE_PICTURE_PIXELS:
        raise InputError(
            f"These settings model the whole picture, and {size_of(mask)} is too large for that: "
            f"the limit is {MAX_WHOLE_PICTURE_PIXELS / 1e6:.1f} megapixels. "
            "Crop the picture, or use the method's default settings."
        )
    return _fill(run, mask, [as_one_group(mask)])


def _unchanged(run: Run) -> Steps:
    yield Step(run.inputs.maps, fraction=1.0, note=EMPTY_MASK)


def _fill(run: Run, mask: Mask, groups: list[Group]) -> Steps:
    areas = np.array([group.hole.sum() for group in groups], float)
    interval = _STEP_SECONDS_FOR_MANY_HOLES if len(groups) > _MANY_HOLES else 0.0
    runs = [_fill_group(run, mask, group, index, interval) for index, group in enumerate(groups)]
    changes: dict[int, Change] = {}
    layouts: dict[int, Layout] = {}
    fractions, largest, reported = np.zeros(len(groups)), 0, Step(run.inputs.maps)
    with closing(side_by_side(runs, run.threads)) as rounds:
        for moved, leader in rounds:
            for index, part in moved.items():
                fractions[index] = part.fraction
                if part.changes:
                    (changes[index],) = part.changes
                if part.layouts:
                    (layouts[index],) = part.layouts
                # Each hole has its own note and finding. The largest hole's are reported.
                if (areas[index], -index) >= (areas[largest], -largest):
                    largest, reported = index, part
            yield replace(
                moved[leader],
                note=reported.note,
                finding=reported.finding,
                changes=tuple(changes.values()),
                layouts=tuple(layouts.values()),
                fraction=float(np.average(fractions, weights=areas)),
            )


def _fill_group(run: Run, mask: Mask, group: Group, index: int, interval: float) -> Iterator[Step]:
    maps, source = run.inputs.maps, run.inputs.source
    if run.method.needs_whole_picture(run.settings):
        context = whole_context(maps, mask, source, group)
    else:
        context = cut_context(maps, mask, source, group, run.method.context)
    channels, pixels = Channels.encode(context.maps, context.source, context.known)
    problem = FillProblem(
        pixels=pixels,
        hole=context.hole,
        known=context.known,
        source=context.source,
        rng=run.rng(index),
        models=run.models,
        periods=run.periods,
    )
    assert run.method.inpaint
    if pixels.size:
        iterations = run.method.inpaint(problem, run.settings)
    else:
        iterations = iter([Progress(pixels[context.hole], 1.0)])
    rows, columns = (
        (places + side.start).astype(np.int32)
        for places, side in zip(np.nonzero(group.kept), group.box, strict=True)
    )
    kept = group.kept[group.hole]
    step = Step(run.inputs.maps)
    for batch in _in_batches(iterations, interval):
        step = reduce(Step.after, batch, step)
        if any(each.layout for each in batch):
            step = replace(step, layouts=(step.layouts[0].moved(partial(np.add, context.origin)),))
        if drawn := [each.pixels for each in batch if each.pixels is not None]:
            values = channels.decode(drawn[-1].compress(kept, axis=0))
            step = replace(step, changes=(Change(rows, columns, values),))
        yield step


def _in_batches(iterations: Iterator[Progress], seconds: float) -> Iterator[list[Progress]]:
    batch, start = [], time.perf_counter()
    for progress in iterations:
        batch.append(progress)
        if time.perf_counter() - start >= seconds:
            yield batch
            batch, start = [], time.perf_counter()
    if batch:
        yield batch


TASK = Task(
    name="inpaint",
    label="Fill",
    icon="auto-fix",
    hint="Paint over what should go, then run.",
    ending="filled",
    examples="""examples:
  texstudio inpaint photo.jpg --mask mask.png -o filled.png
  texstudio inpaint photo.jpg --mask mask.png --method gaussian --seed 7 -o filled.png
  texstudio inpaint erased.png --mask-from-alpha -o filled.png
  texstudio inpaint frames --mask masks -o restored""",
    takes=Takes.HOLE | Takes.SOURCE | Takes.MAPS | Takes.SEED,
    gives=Gives.PATCHES,
    needs="inpaint",
    start=inpaint,
    function="inpaint",
)
