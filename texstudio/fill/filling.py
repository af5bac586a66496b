"""Fills the holes of a mask: groups them, plans each group, and carries the plans out."""

import time
from collections.abc import Iterator, Mapping
from contextlib import closing
from dataclasses import replace
from functools import partial, reduce
from itertools import chain

import numpy as np

from texstudio.analysis.contours.curves import as_curve
from texstudio.analysis.rim import without_objects_on_rim
from texstudio.analysis.survey import Survey
from texstudio.fill.channels import Channels
from texstudio.fill.context import GUTTER, Context
from texstudio.fill.geometry.guides import follow_guides
from texstudio.fill.geometry.planes import check_horizon, fill_on_planes
from texstudio.fill.geometry.wrap import crosses_panorama_seam, fill_wrapped
from texstudio.fill.holes import Group, gather_specks
from texstudio.fill.lockstep import MOST_IN_STEP, in_step
from texstudio.fill.planning import OFFSET, SPECKS, plan_hole
from texstudio.fill.problems import check_hole, groups_for, pose_problem
from texstudio.fill.run import Run
from texstudio.methods import exemplar, graft, specks
from texstudio.methods.contract import AS_PUBLISHED
from texstudio.methods.registry import METHODS
from texstudio.numerics.arrays import Mask, Points
from texstudio.numerics.normals import is_green_up
from texstudio.numerics.perspective.homography import Plane
from texstudio.numerics.regions import dilate
from texstudio.numerics.runtime.threads import side_by_side
from texstudio.records.findings import Layout
from texstudio.records.plan import Plan
from texstudio.records.problems import FillProblem, SourceTooSmallError
from texstudio.records.progress import Progress
from texstudio.records.recipe import Value
from texstudio.records.step import Change, Step, Steps
from texstudio.records.traces import Trace

EMPTY_MASK = "The mask is empty, so the picture is unchanged."
_THIN_HOLE = 10
_NEAR = 8
_SIDES = ("below", "to the right", "above", "to the left")
_MANY_HOLES = 16
"""Among more holes than this, a step for each iteration of each would cost more than the fills."""
_STEP_SECONDS_FOR_MANY_HOLES = 0.05


def fill_holes(run: Run, *, retouching: bool = False, is_rolled: bool = False) -> Steps:
    """Thin holes count as specks only when ``retouching``: a tile's seam is thin too."""
    mask = run.inputs.mask
    check_hole(run.inputs)
    if mask is None or not mask.any():
        return (step for step in [Step(run.inputs.maps, fraction=1.0, note=EMPTY_MASK)])
    if run.inputs.wrap or (retouching and not is_rolled and crosses_panorama_seam(run, mask)):
        return fill_wrapped(run, mask, partial(fill_holes, retouching=retouching, is_rolled=True))
    if isinstance(run.inputs.plane, np.ndarray):
        check_horizon(run.inputs.plane, mask)
    groups = groups_for(run, mask)
    return _fill(run, mask, gather_specks(run, groups) if retouching else groups)


def _fill(run: Run, mask: Mask, groups: list[Group]) -> Steps:
    areas = np.array([group.hole.sum() for group in groups], float)
    interval = _STEP_SECONDS_FOR_MANY_HOLES if len(groups) > _MANY_HOLES else 0.0
    runs = [_fill_group(run, mask, group, index, interval) for index, group in enumerate(groups)]
    changes: dict[int, Change] = {}
    layouts: dict[int, Layout] = {}
    fractions, largest, reported = np.zeros(len(groups)), 0, Step(run.inputs.maps)
    traces: list[tuple[Trace, ...]] = [()] * len(groups)
    is_watched = AS_PUBLISHED in run.method.presets and 1 < len(groups) <= MOST_IN_STEP
    with closing((in_step if is_watched else side_by_side)(runs, run.threads)) as rounds:
        for moved, leader in rounds:
            for index, part in moved.items():
                fractions[index], traces[index] = part.fraction, part.traces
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
                live=reported.live,
                traces=tuple(chain.from_iterable(traces)),
                changes=tuple(changes.values()),
                layouts=tuple(layouts.values()),
                fraction=float((fractions * areas).sum() / areas.sum()),
            )


def _fill_group(run: Run, mask: Mask, group: Group, index: int, interval: float) -> Iterator[Step]:
    problem, channels, context = pose_problem(run, mask, group, index)
    kept = np.zeros_like(problem.hole)
    kept[problem.hole] = group.kept[group.hole]
    if run.copies and group.thickness > _THIN_HOLE and problem.pixels.size:
        problem = without_objects_on_rim(problem)
    iterations = _plan_and_fill(run, group, problem, context, channels)
    rows, columns = group.kept_places
    kept = kept[problem.hole]
    step = Step(run.inputs.maps)
    for batch in _in_batches(iterations, interval):
        step = reduce(Step.after, batch, step)
        if any(each.layout for each in batch):
            step = replace(step, layouts=(context.in_picture(step.layouts[0]),))
        if drawn := [each.pixels for each in batch if each.pixels is not None]:
            values = channels.decode(drawn[-1].compress(kept, axis=0))
            step = replace(step, changes=(Change(rows, columns, values),))
        yield step


def _plan_and_fill(
    run: Run, group: Group, problem: FillProblem, context: Context, channels: Channels
) -> Iterator[Progress]:
    if not problem.pixels.size:  # The picture is one flat colour.
        yield Progress(problem.pixels[problem.hole], 1.0)
        return
    plan, survey = yield from plan_hole(run, group, problem, context)
    is_choice = run.is_automatic and plan.method in METHODS
    if plan.reason or is_choice:
        yield Progress(note=plan.reason, finding=plan if is_choice else None)
    note = plan.reason
    for progress in _carry_out(plan, survey, run, problem, context, channels):
        note = f"{plan.reason} {progress.note}".strip() if progress.note else note
        copies = progress.layout.copies if is_choice and progress.layout else None
        origin = "" if copies is None else _describe_origin(problem, copies)
        finding = None if is_choice else progress.finding
        yield replace(progress, note=(progress.note or origin) and note + origin, finding=finding)


def _carry_out(
    plan: Plan,
    survey: Survey | None,
    run: Run,
    problem: FillProblem,
    context: Context,
    channels: Channels,
) -> Iterator[Progress]:
    """Geometry wraps the method, which knows nothing of it: planes outside, and guides within."""
    origin = np.array(context.origin)
    guides = tuple(guide - origin for guide in run.inputs.guides)

    def fill(part: FillProblem, guides: tuple[Points, ...]) -> Iterator[Progress]:
        return follow_guides(
            part, partial(_run_method, plan.method, plan.parameters, survey), guides
        )

    if plan.method == SPECKS:
        yield from specks.inpaint(problem)
    elif plan.method == OFFSET:  # The place to copy from is the right half of the context.
        yield from graft.inpaint_from(problem, (0, (problem.hole.shape[1] + GUTTER) // 2))
    elif plan.planes:
        planes = [
            Plane(np.array(straighten), np.array(corners), np.array(side)).shifted(-origin)
            for straighten, corners, side in plan.planes
        ]
        normals = [(each, is_green_up(problem.pixels[..., each])) for each in channels.normals]
        margin, shift = run.method.context, context.source_shift
        yield from fill_on_planes(problem, planes, guides, fill, margin, shift, normals)
    else:
        if plan is run.plan and plan.method == exemplar.METHOD.name and not guides:
            contours = [as_curve(np.array(each) - origin) for each in plan.contours]
            survey = yield from Survey.take(problem, contours)
        yield from fill(problem, guides)


def _run_method(
    name: str, parameters: Mapping[str, Value], survey: Survey | None, problem: FillProblem
) -> Iterator[Progress]:
    fill = partial(exemplar.inpaint, survey=survey) if survey else METHODS[name].inpaint
    assert fill
    try:
        yield from fill(problem, METHODS[name].settings.pick(parameters))
    except SourceTooSmallError as refusal:
        yield Progress(note=str(refusal))
        yield from _run_method(refusal.instead, {}, None, problem)


def _describe_origin(problem: FillProblem, copies: Points) -> str:
    """Say how far the pixels were copied from, and from which side if most share one."""
    if not (problem.source & dilate(problem.hole, _NEAR)).any():
        return " The pixels come from the source, away from the hole."
    moves = as_curve(copies[:, 1] - copies[:, 0])
    sides = np.bincount(np.rint(np.angle(moves) / (np.pi / 2)).astype(int) % 4, minlength=4)
    side = _SIDES[sides.argmax()] if sides.max() > len(moves) / 2 else "away, on several sides"
    return f" The pixels come from about {np.median(np.abs(moves)):.0f} pixels {side}."


def _in_batches(iterations: Iterator[Progress], seconds: float) -> Iterator[list[Progress]]:
    batch, start = [], time.perf_counter()
    for progress in iterations:
        batch.append(progress)
        if time.perf_counter() - start >= seconds:
            yield batch
            batch, start = [], time.perf_counter()
    if batch:
        yield batch
