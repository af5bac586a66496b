"""Decides how a hole is filled: on which planes, along which contours, and by which method."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from texstudio.analysis.contours.curves import Curve, as_points, is_curved
from texstudio.analysis.planes.detection import find_planes
from texstudio.analysis.survey import Survey, fitting_patch
from texstudio.analysis.tiles import exact_copy
from texstudio.fill.context import Context
from texstudio.fill.geometry.guides import crosses
from texstudio.fill.geometry.planes import holds_hole, smooth_preview
from texstudio.fill.holes import Group
from texstudio.fill.run import Run
from texstudio.methods.registry import METHODS
from texstudio.numerics.arrays import Shape
from texstudio.numerics.perspective.homography import Plane
from texstudio.records.geometry import as_polyline
from texstudio.records.inputs import Inputs
from texstudio.records.plan import Plan, PlannedPlane
from texstudio.records.problems import FillProblem
from texstudio.records.progress import Progress, Working
from texstudio.records.recipe import Value

SPECKS, OFFSET = "specks", "offset"
"""The two ways to fill that a plan may name besides the registered methods."""
_THICKEST_FLAT_HOLE = 48
"""Perspective does not show across a spot or a wire this thin."""
_LEAST_AREA_TO_PREVIEW = 64**2
_CLEAR_PATTERN = 0.3
_THIN_HOLE = 14
_SMALL_PATCH = 8
_ORDERLY_DISORDER = 0.5
_FOUND = {
    1: "Found a surface in perspective, and filled it straightened.",
    2: "Found two surfaces that meet in the hole, and filled each one straightened.",
}


def plan_hole(
    run: Run, group: Group, problem: FillProblem, context: Context
) -> Working[tuple[Plan, Survey | None]]:
    """Return the plan for ``group``, and the survey that it rests on if one was needed.

    What the user chose comes first. Only the default method decides anything more.
    """
    inputs, origin = run.inputs, context.origin
    box = (group.box[0].start, group.box[0].stop), (group.box[1].start, group.box[1].stop)
    if group.specks:
        why = "Specks: many or long thin holes, filled in one pass from the best matches near each."
        return Plan(SPECKS, {}, why, box), None
    if inputs.offset:
        return Plan(OFFSET, {}, _describe_offset(inputs), box), None
    if run.plan and run.plan.box == box:
        return run.plan, None
    planes, where = [], ""
    if isinstance(inputs.plane, np.ndarray):
        planes, where = [Plane.from_corners(inputs.plane - origin)], "Filled on the given plane."
    elif inputs.plane and run.is_automatic and not any(context.source_shift):
        planes = yield from _search_for_planes(problem, group)
        where = _FOUND.get(len(planes), "")
    if guides := sum(crosses(guide - origin, problem.hole) for guide in inputs.guides):
        along = "the guide" if guides == 1 else f"{guides} guides"
        where = f"{where} Drew the edge along {along}.".lstrip()
    plan = Plan(run.method.name, run.values, where, box, _planned(planes, origin))
    if not run.is_automatic:
        return plan, None

    def choose(method: str, why: str, **parameters: Value) -> Plan:
        reason = f"{where} {METHODS[method].label}: {why}.".lstrip()
        return replace(plan, method=method, parameters=parameters, reason=reason)

    if fitting_patch(problem.source, _SMALL_PATCH) is None and not any(problem.periods):
        return choose("gaussian", "the known pixels are too scattered to copy patches from"), None
    if planes:
        # Contours would break a clear pattern, which patches carry across by themselves.
        edges = bool(max(plane.mismatch for plane in planes) > _CLEAR_PATTERN)
        return choose("exemplar", "its pattern is continued into the hole", edges=edges), None
    if guides:
        return choose("exemplar", "each side is filled from that side"), None
    if (yield from exact_copy(problem, problem.periods)).size:
        return choose("hankel", "the pattern repeats exactly"), None
    survey = yield from Survey.take(problem)
    if survey.contours:
        contours = tuple(as_polyline(as_points(curve) + origin) for curve in survey.contours)
        plan = replace(choose("exemplar", _describe_edges(survey.contours)), contours=contours)
    elif survey.thickness <= _THIN_HOLE and survey.disorder < _ORDERLY_DISORDER:
        why = f"the hole is {survey.thickness} pixels thick, so small patches carry lines across it"
        plan = choose("exemplar", why, patch=_SMALL_PATCH)
    else:
        match = max(1 - survey.disorder, 0)
        why = f"the hole's surroundings have a {match:.0%} match nearby, which is continued into it"
        plan = choose("exemplar", why)
    return plan, survey


def _search_for_planes(problem: FillProblem, group: Group) -> Working[list[Plane]]:
    if any(problem.periods) or group.thickness <= _THICKEST_FLAT_HOLE:
        return []
    # The searches for planes and contours would delay the first pixels of a large fill.
    is_slow = problem.previews and np.count_nonzero(group.hole) > _LEAST_AREA_TO_PREVIEW
    yield Progress(smooth_preview(problem) if is_slow else None, phase="finding planes")
    found = find_planes(problem.pixels, problem.source, problem.hole)
    # The search sees a reduced picture, which may have lost a thin arm of the hole.
    return found if all(holds_hole(plane, problem.hole) for plane in found) else []


def _planned(planes: Sequence[Plane], origin: Shape) -> tuple[PlannedPlane, ...]:
    return tuple(
        PlannedPlane(tuple(map(tuple, matrix.tolist())), as_polyline(corners), tuple(side.tolist()))
        for matrix, corners, side, _ in (plane.shifted(np.array(origin)) for plane in planes)
    )


def _describe_edges(contours: Sequence[Curve]) -> str:
    curved = sum(map(is_curved, contours))
    counts = {"straight": len(contours) - curved, "curved": curved}
    kinds = " and ".join(f"{count} {kind}" for kind, count in counts.items() if count)
    edges = "edge crosses the hole and is" if len(contours) == 1 else "edges cross the hole and are"
    return f"{kinds} {edges} drawn through it first"


def _describe_offset(inputs: Inputs) -> str:
    note = "Copied from the chosen place, and blended into the surroundings."
    given = {
        "the source": inputs.source is not None,
        "the plane": isinstance(inputs.plane, np.ndarray),
        "the guides": inputs.guides,
    }
    ignored = " and ".join(name for name, is_given in given.items() if is_given)
    return f"{note} A copy ignores {ignored}." if ignored else note
