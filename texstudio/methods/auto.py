"""The default method. It examines each hole, picks a method for it, and reports the reason."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import ndimage

from texstudio.analysis.contours.curves import as_curve
from texstudio.analysis.contours.finding import Contour
from texstudio.analysis.periods import find_periods, rigid_periods
from texstudio.analysis.tiles import exact_copy
from texstudio.methods import exemplar, gaussian, graft, hankel
from texstudio.methods.contract import Method
from texstudio.methods.exemplar import ExemplarSettings
from texstudio.methods.exemplar.schedule import fitting_patch
from texstudio.methods.exemplar.survey import Survey
from texstudio.methods.parameters import Settings
from texstudio.numerics.arrays import Floats, Mask, Points
from texstudio.numerics.pyramids import halve, halve_all
from texstudio.numerics.regions import dilate, erode
from texstudio.records.findings import Choice
from texstudio.records.problems import FillProblem, SynthesisProblem
from texstudio.records.progress import Progress
from texstudio.records.recipe import Value

_EXACT_DISORDER = 0.02
_ORDERLY_DISORDER = 0.5
_RANDOM_DISORDER = 0.7
_THIN_HOLE = 14
_SMALL_PATCH = 8
_AMPLE_SOURCE = 24
"""A source this many times the hole's area has a piece that fits and is hard to spot twice."""
_NEAR = 8
_SIDES = ("below", "to the right", "above", "to the left")
_GAUSSIAN_KURTOSIS = 3.6
_GAUSSIAN_SKEW = 0.2


def inpaint(problem: FillProblem, _: Settings) -> Iterator[Progress]:
    if (yield from exact_copy(problem, problem.periods)).size:
        yield from _run(hankel.METHOD, "inpaint", problem, "the pattern repeats exactly")
        return
    if fitting_patch(problem.source, _SMALL_PATCH) is None:
        why = "the known pixels are too scattered to copy patches from"
        yield from _run(gaussian.METHOD, "inpaint", problem, why)
        return
    survey = yield from Survey.take(problem)
    thin = survey.thickness <= _THIN_HOLE
    if survey.disorder < _EXACT_DISORDER and _is_exact_tiling(problem):
        yield from _run(hankel.METHOD, "inpaint", problem, "the pattern repeats exactly")
    elif survey.contours:
        yield from _run(exemplar.METHOD, "inpaint", problem, _about_edges(survey.contours), survey)
    elif thin and survey.disorder < _ORDERLY_DISORDER:
        why = f"the hole is {survey.thickness} pixels thick, so small patches carry lines across it"
        yield from _run(exemplar.METHOD, "inpaint", problem, why, survey, patch=_SMALL_PATCH)
    elif survey.disorder < _RANDOM_DISORDER or any(problem.periods):
        match = max(1 - survey.disorder, 0)
        why = f"the hole's surroundings have a {match:.0%} match nearby, which is continued into it"
        yield from _run(exemplar.METHOD, "inpaint", problem, why, survey)
    elif not thin and problem.source.sum() >= _AMPLE_SOURCE * problem.hole.sum():
        why = "the texture is even and random, so one piece of it is copied whole"
        yield from _run(graft.METHOD, "inpaint", problem, why, survey)
    else:
        why = "the texture is random, and one copied piece would be seen as a repeat"
        yield from _run(exemplar.METHOD, "inpaint", problem, why, survey)


def _about_edges(contours: Sequence[Contour]) -> str:
    curved = sum(each.is_curved for each in contours)
    counts = {"straight": len(contours) - curved, "curved": curved}
    kinds = " and ".join(f"{count} {kind}" for kind, count in counts.items() if count)
    edges = "edge crosses the hole and is" if len(contours) == 1 else "edges cross the hole and are"
    return f"{kinds} {edges} drawn through it first"


def _about_origin(problem: FillProblem, copies: Points) -> str:
    """Say how far the pixels were copied from, and from which side if most share one."""
    if not (problem.source & dilate(problem.hole, _NEAR)).any():
        return " The pixels come from the source, away from the hole."
    moves = as_curve(copies[:, 1] - copies[:, 0])
    sides = np.bincount(np.rint(np.angle(moves) / (np.pi / 2)).astype(int) % 4, minlength=4)
    side = _SIDES[sides.argmax()] if sides.max() > len(moves) / 2 else "away, on several sides"
    return f" The pixels come from about {np.median(np.abs(moves)):.0f} pixels {side}."


def synthesize(problem: SynthesisProblem, _: Settings) -> Iterator[Progress]:
    pixels, source = problem.pixels, problem.source
    periods = yield from problem.learned("hankel", lambda: find_periods(pixels, source))
    if any(period.exact for period in periods):
        yield from _run(hankel.METHOD, "synthesize", problem, "the pattern repeats to the pixel")
    elif any(period.repeats for period in periods):
        why = "the pattern repeats with variations, so its patches are kept in step"
        yield from _run(exemplar.METHOD, "synthesize", problem, why)
    elif fitting_patch(source, ExemplarSettings.patch) is None or _is_gaussian(pixels, source):
        why = "the texture is random grain, which this model draws without repeats"
        yield from _run(gaussian.METHOD, "synthesize", problem, why)
    else:
        why = "the texture has shapes that must stay whole"
        yield from _run(exemplar.METHOD, "synthesize", problem, why)


def _run(
    method: Method[Any], task: str, problem: Any, why: str, *known: Survey, **parameters: Value
) -> Iterator[Progress]:
    note = f"{method.label}: {why}."
    yield Progress(note=note, finding=Choice(method.name, parameters))
    for progress in getattr(method, task)(problem, method.settings.pick(parameters), *known):
        copies = progress.layout.copies if progress.layout else None
        origin = "" if copies is None else _about_origin(problem, copies)
        yield replace(progress, note=origin and note + origin, finding=None)


def _is_exact_tiling(problem: FillProblem) -> bool:
    return all(period.exact for period in rigid_periods(problem.pixels, problem.source))


def _is_gaussian(pixels: Floats, source: Mask) -> bool:
    """Whether gradients are Gaussian at four scales. Edges give heavy tails, and relief a skew."""
    plane = pixels.mean(axis=2)
    for _ in range(4):
        pairs = source[1:, 1:] & source[:-1, :-1]
        if pairs.sum() < 200:
            break
        slopes = (plane[1:, 1:] - plane[:-1, :-1])[pairs].astype(float)
        if np.mean(slopes**4) > _GAUSSIAN_KURTOSIS * np.mean(slopes**2) ** 2:
            return False
        inside = erode(source, 1)
        for detail in (*np.gradient(plane), ndimage.laplace(plane)) if inside.sum() >= 200 else ():
            values = detail[inside].astype(float)
            chance = 3 * np.sqrt(6 / values.size)
            if abs(np.mean(values**3)) > (_GAUSSIAN_SKEW + chance) * np.mean(values**2) ** 1.5:
                return False
        plane, source = halve(plane), halve_all(source)
    return True


METHOD = Method(
    name="auto",
    label="Automatic",
    good_for="Any picture. Examines each hole and picks the method that suits it.",
    settings=Settings,
    context=exemplar.METHOD.context,
    follows_periods=True,
    inpaint=inpaint,
    synthesize=synthesize,
)
