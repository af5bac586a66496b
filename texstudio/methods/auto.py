"""The default method. Here it picks a method for synthesis. ``fill/planning.py`` plans fills."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import ndimage

from texstudio.analysis.periods import find_periods
from texstudio.analysis.survey import fitting_patch
from texstudio.methods import exemplar, gaussian, hankel
from texstudio.methods.contract import Method
from texstudio.methods.exemplar import ExemplarSettings
from texstudio.methods.parameters import Settings
from texstudio.numerics.arrays import Floats, Mask
from texstudio.numerics.pyramids import halve, halve_all
from texstudio.numerics.regions import erode
from texstudio.records.findings import Choice
from texstudio.records.problems import FillProblem, SynthesisProblem
from texstudio.records.progress import Progress

_GAUSSIAN_KURTOSIS = 3.6
_GAUSSIAN_SKEW = 0.2


def inpaint(problem: FillProblem, _: Settings) -> Iterator[Progress]:
    """Without a plan, patches suit the most pictures."""
    return exemplar.inpaint(problem, ExemplarSettings())


def synthesize(problem: SynthesisProblem, _: Settings) -> Iterator[Progress]:
    pixels, source = problem.pixels, problem.source
    periods = yield from problem.learned("hankel", lambda: find_periods(pixels, source))
    method: Method[Any] = exemplar.METHOD
    if any(period.exact for period in periods):
        method, why = hankel.METHOD, "the pattern repeats to the pixel"
    elif any(period.repeats for period in periods):
        why = "the pattern repeats with variations, so its patches are kept in step"
    elif fitting_patch(source, ExemplarSettings.patch) is None or _is_gaussian(pixels, source):
        method = gaussian.METHOD
        why = "the texture is random grain, which this model draws without repeats"
    else:
        why = "the texture has shapes that must stay whole"
    assert method.synthesize
    yield Progress(note=f"{method.label}: {why}.", finding=Choice(method.name, {}))
    for progress in method.synthesize(problem, method.settings()):
        yield replace(progress, note="", finding=None)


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
