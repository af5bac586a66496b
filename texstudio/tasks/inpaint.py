"""Fills the holes of a mask."""

import time
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial, reduce

import numpy as np

from texstudio.fill.context import GUTTER
from texstudio.fill.guides import follow_guides
from texstudio.fill.holes import Group
from texstudio.fill.planes import check_horizon, fill_on_planes
from texstudio.fill.problems import check_hole, groups_for, pose_problem
from texstudio.fill.run import Run
from texstudio.fill.specks import gather_specks
from texstudio.fill.wrap import fill_wrapped
from texstudio.methods import graft, specks
from texstudio.numerics.arrays import Mask, Points
from texstudio.numerics.threads import side_by_side
from texstudio.records.findings import Layout
from texstudio.records.inputs import Inputs
from texstudio.records.problems import FillProblem
from texstudio.records.progress import Progress
from texstudio.records.step import Change, Step, Steps
from texstudio.tasks.contract import Gives, Takes, Task

EMPTY_MASK = "The mask is empty, so the picture is unchanged."
_MANY_HOLES = 16
"""Among more holes than this, a step for each iteration of each would cost more than the fills."""
_STEP_SECONDS_FOR_MANY_HOLES = 0.05


def inpaint(run: Run, *, retouching: bool = False) -> Steps:
    """Thin holes count as specks only when ``retouching``: a tile's seam is thin too."""
    mask = run.inputs.mask
    check_hole(run.inputs)
    if mask is None or not mask.any():
        return _unchanged(run)
    if run.inputs.wrap:
        return fill_wrapped(run, mask, partial(inpaint, retouching=retouching))
    if isinstance(run.inputs.plane, np.ndarray):
        check_horizon(run.inputs.plane, mask)
    groups = groups_for(run, mask)
    return _fill(run, mask, gather_specks(run, groups) if retouching else groups)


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
                fraction=float((fractions * areas).sum() / areas.sum()),
            )


def _fill_group(run: Run, mask: Mask, group: Group, index: int, interval: float) -> Iterator[Step]:
    problem, channels, context = pose_problem(run, mask, group, index)
    if not problem.pixels.size:
        iterations: Iterator[Progress] = iter([Progress(problem.pixels[problem.hole], 1.0)])
    elif group.specks:
        iterations = specks.inpaint(problem)
    elif run.inputs.offset:
        iterations = _copy_from_offset(problem, run.inputs)
    else:
        iterations = fill_on_planes(run, problem, context, partial(_fill_with_method, run))
    rows, columns = group.kept_places
    kept = group.kept[group.hole]
    step = Step(run.inputs.maps)
    for batch in _in_batches(iterations, interval):
        step = reduce(Step.after, batch, step)
        if any(each.layout for each in batch):
            step = replace(step, layouts=(context.in_picture(step.layouts[0]),))
        if drawn := [each.pixels for each in batch if each.pixels is not None]:
            values = channels.decode(drawn[-1].compress(kept, axis=0))
            step = replace(step, changes=(Change(rows, columns, values),))
        yield step


def _fill_with_method(
    run: Run, problem: FillProblem, guides: tuple[Points, ...]
) -> Iterator[Progress]:
    fill = run.method.inpaint
    assert fill
    return follow_guides(problem, lambda side: fill(side, run.settings), guides)


def _copy_from_offset(problem: FillProblem, inputs: Inputs) -> Iterator[Progress]:
    """Graft from the right half of an ``offset_context``, whatever the method."""
    note = "Copied from the chosen place, and blended into the surroundings."
    given = {
        "the source": inputs.source is not None,
        "the plane": isinstance(inputs.plane, np.ndarray),
        "the guides": inputs.guides,
    }
    ignored = " and ".join(name for name, is_given in given.items() if is_given)
    yield Progress(note=f"{note} A copy ignores {ignored}." if ignored else note)
    yield from graft.inpaint_from(problem, (0, (problem.hole.shape[1] + GUTTER) // 2))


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
  texstudio inpaint wall.jpg --mask mask.png --plane 40,20 600,90 600,380 40,470 -o filled.png
  texstudio inpaint photo.jpg --mask mask.png --guide 10,200 150,180 300,210 -o filled.png
  texstudio inpaint frames --mask masks -o restored""",
    takes=Takes.HOLE | Takes.SOURCE | Takes.MAPS | Takes.SEED | Takes.GEOMETRY,
    gives=Gives.PATCHES,
    needs="inpaint",
    start=partial(inpaint, retouching=True),
    function="inpaint",
)
