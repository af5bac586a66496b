"""The default method. It examines each hole, picks a method for it, and reports the reason."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import ndimage

from texstudio.methods import exemplar, gaussian, graft, hankel
from texstudio.methods.contract import FillProblem, Method, Progress, SynthesisProblem
from texstudio.methods.exemplar import ExemplarSettings
from texstudio.methods.exemplar.scales import Survey
from texstudio.methods.exemplar.schedule import fitting_patch
from texstudio.methods.hankel.periods import find_periods, rigid_periods
from texstudio.methods.hankel.tiles import exact_copy
from texstudio.methods.parameters import Settings
from texstudio.numerics.arrays import Floats, Mask
from texstudio.numerics.pyramids import halve, halve_all
from texstudio.numerics.regions import erode
from texstudio.records.findings import Choice
from texstudio.records.recipe import Value

_EXACT_DISORDER = 0.02
_ORDERLY_DISORDER = 0.5
_RANDOM_DISORDER = 0.7
_THIN_HOLE = 14
_SMALL_PATCH = 8
_AMPLE_SOURCE = 24
"""A source this many times the hole's area has a piece that fits and is hard to spot twice."""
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
    elif thin and survey.disorder < _ORDERLY_DISORDER:
        why = "the hole is thin, so small patches carry the lines across it"
        yield from _run(exemplar.METHOD, "inpaint", problem, why, survey, patch=_SMALL_PATCH)
    elif survey.disorder < _RANDOM_DISORDER or any(problem.periods):
        why = "edges or a pattern run into the hole"
        yield from _run(exemplar.METHOD, "inpaint", problem, why, survey)
    elif not thin and problem.source.sum() >= _AMPLE_SOURCE * problem.hole.sum():
        why = "the texture is even and random, so one piece of it is copied whole"
        yield from _run(graft.METHOD, "inpaint", problem, why, survey)
    else:
        why = "the texture is random, and one copied piece would be seen as a repeat"
        yield from _run(exemplar.METHOD, "inpaint", problem, why, survey)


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
    method: Method[Any], task: str, problem: object, why: str, *known: Survey, **parameters: Value
) -> Iterator[Progress]:
    yield Progress(note=f"{method.label}: {why}.", finding=Choice(method.name, parameters))
    for progress in getattr(method, task)(problem, method.settings.pick(parameters), *known):
        yield replace(progress, note="", finding=None)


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
