"""Inpainting by conditional simulation, which is the paper's Algorithm 6, and its uncertainty."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from texstudio.methods.gaussian.kriging import Kriging, Stopping
from texstudio.methods.gaussian.model import SpotNoise
from texstudio.methods.gaussian.settings import GaussianSettings
from texstudio.methods.gaussian.texture import Decomposition
from texstudio.methods.linear.uncertainty import INVERTING, sampled_deviation
from texstudio.numerics.arrays import Box, Floats, Mask
from texstudio.numerics.regions import bounding_box, box_shape, dilate, outer_border
from texstudio.numerics.spectra import planes
from texstudio.records.problems import FillProblem
from texstudio.records.progress import CONJUGATE_GRADIENTS, LEARNING, Progress, Working

_FEWEST_PIXELS_TO_LEARN_FROM = 1024
_MOST_DENSE_UNKNOWNS = 4500
_MOST_DENSE_WORK = 5e11


def inpaint(problem: FillProblem, settings: GaussianSettings) -> Iterator[Progress]:
    """Sample the texture, then correct the sample by kriging to match the hole's border."""
    box, hole, border = _conditioning_set(problem, settings.border)
    texture, model = yield from _learn(problem, settings, box)
    mismatch = planes(texture.grain[box])[:, border]
    draw = np.zeros((len(mismatch), hole.sum()), mismatch.dtype)
    if settings.output == "sample":
        yield Progress(phase="sampling")
        field = yield from model.sample(problem.rng)
        field += settings.delta * problem.rng.standard_normal(field.shape, np.float32)
        draw, mismatch = field[:, hole], mismatch - field[:, border]
    level = texture.level[box][hole]

    def render(correction: Floats) -> Floats:
        return level + texture.colours((draw + correction).T)

    yield Progress(render(np.zeros_like(draw)), float(not border.any()), phase=CONJUGATE_GRADIENTS)
    if border.any():
        kriging = Kriging(model, hole, border, settings.delta)
        if settings.solver == "normal":
            corrections = kriging.normal_equations(mismatch)
        else:
            corrections = yield from kriging.preconditioned(mismatch)
        yield from Stopping(settings.tolerance, settings.iterations).stream(corrections, render)


def uncertainty(problem: FillProblem, settings: GaussianSettings) -> Iterator[Progress]:
    """Yield the deviation of the Gaussian field in the hole, given its values on the border."""
    settings = replace(settings, output="sample", histogram=False)
    box, hole, border = _conditioning_set(problem, settings.border)
    unknowns, wanted = (problem.pixels.shape[2] * int(mask.sum()) for mask in (border, hole))
    if unknowns > _MOST_DENSE_UNKNOWNS or unknowns**2 * wanted > _MOST_DENSE_WORK:
        # Both solvers sample one distribution, and this one is quick enough to run many times.
        fill = partial(inpaint, settings=replace(settings, solver="preconditioned"))
        yield from sampled_deviation(problem, fill)
        return
    texture, model = yield from _learn(problem, settings, box)
    yield Progress(phase=INVERTING)
    variances = yield from Kriging(model, hole, border, settings.delta).variances(texture.axes)
    yield Progress(np.sqrt(variances, dtype=np.float32), 1.0)


def _conditioning_set(problem: FillProblem, width: int) -> tuple[Box, Mask, Mask]:
    """Return the box round the hole and its border, then the hole and the border in that box."""
    border = outer_border(problem.hole, width) & problem.known
    box = bounding_box(problem.hole | border)
    return box, problem.hole[box], border[box]


def _learn(
    problem: FillProblem, settings: GaussianSettings, box: Box
) -> Working[tuple[Decomposition, SpotNoise]]:
    yield Progress(phase=LEARNING)
    near = problem.source & dilate(problem.hole, settings.region)
    source = near if near.sum() >= _FEWEST_PIXELS_TO_LEARN_FROM else problem.source
    # The normal equations square the condition number, so they need double precision.
    dtype = np.float64 if settings.solver == "normal" else np.float32
    texture = yield from Decomposition.separate(
        problem.pixels.astype(dtype, copy=False),
        source,
        lighting=settings.lighting,
        tones=settings.histogram,
    )
    shape = box_shape(box)
    model = yield from replace(problem, source=source).learned(
        ("gaussian", shape, dtype, settings.lighting, settings.histogram, settings.soft_edges),
        lambda: SpotNoise.fit(texture.spot(soft_edges=settings.soft_edges), shape),
    )
    return texture, model
