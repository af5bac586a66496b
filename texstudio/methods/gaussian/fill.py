"""Inpainting by conditional simulation, which is the paper's Algorithm 6."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np

from texstudio.methods.gaussian.kriging import Correction, Kriging, Stopping
from texstudio.methods.gaussian.model import SpotNoise
from texstudio.methods.gaussian.settings import GaussianSettings
from texstudio.methods.gaussian.texture import Decomposition
from texstudio.methods.linear.noise import Noise
from texstudio.methods.linear.parts import KrigingParts
from texstudio.numerics.arrays import Box, Floats, Mask
from texstudio.numerics.regions import bounding_box, box_shape, dilate, outer_border
from texstudio.numerics.spectra import planes
from texstudio.records.problems import FillProblem
from texstudio.records.progress import CONJUGATE_GRADIENTS, LEARNING, Progress, Working

_FEWEST_PIXELS_TO_LEARN_FROM = 1024
_MOST_UNKNOWNS_TO_CHECK = {"preconditioned": 512, "normal": 2048}
"""Up to this size, a Cholesky solve to measure the error by adds little to the solver's time."""
_LARGEST_BOX_TO_CHECK = 256**2


def inpaint(problem: FillProblem, settings: GaussianSettings) -> Iterator[Progress]:
    """Sample the texture, then correct the sample by kriging to match the hole's border."""
    field = yield from HoleField.learn(problem, settings)
    hole, border, texture = field.hole, field.border, field.texture
    mismatch = planes(texture.grain[field.box])[:, border]
    draw = np.zeros((len(mismatch), hole.sum()), mismatch.dtype)
    if settings.output == "sample":
        yield Progress(phase="sampling")
        sample = yield from field.sample(Noise.of(problem), settings.delta)
        draw, mismatch = sample[:, hole], mismatch - sample[:, border]
    level = texture.level[field.box][hole]
    parts = KrigingParts(hole, partial(inpaint, problem, replace(settings, output="mean")))

    def render(correction: Floats) -> Floats:
        return level + texture.colours((draw + correction).T)

    start = Progress(render(0 * draw), float(not border.any()), phase=CONJUGATE_GRADIENTS)
    yield parts.added_to(start)
    if not border.any():
        return
    kriging = Kriging(field.model, hole, border, settings.delta)
    if settings.solver == "normal":
        corrections = kriging.normal_equations(mismatch)
    else:
        corrections = yield from kriging.preconditioned(mismatch)
    solved, most = None, _MOST_UNKNOWNS_TO_CHECK[settings.solver]
    is_small = mismatch.size <= most and hole.size <= _LARGEST_BOX_TO_CHECK
    if is_small and (exact := (yield from kriging.by_cholesky(mismatch))) is not None:
        solved, corrections = render(exact), _with_error(corrections, exact)
    for progress in Stopping(settings.tolerance, settings.iterations).stream(corrections, render):
        yield parts.added_to(progress, solved)


def _with_error(corrections: Iterator[Correction], exact: Floats) -> Iterator[Correction]:
    """Add the metric of equation (14)."""
    for values, metrics in corrections:
        error = float(np.sqrt(np.square(values - exact).mean()))
        yield Correction(values, metrics | {"error": error})


@dataclass(frozen=True)
class HoleField:
    """The Gaussian field on the box round a hole and its border. The masks cover that box."""

    box: Box
    hole: Mask
    border: Mask
    texture: Decomposition
    model: SpotNoise

    @staticmethod
    def border_of(problem: FillProblem, settings: GaussianSettings) -> Mask:
        return outer_border(problem.hole, settings.border) & problem.known

    @classmethod
    def learn(cls, problem: FillProblem, settings: GaussianSettings) -> Working[Self]:
        yield Progress(phase=LEARNING)
        border = cls.border_of(problem, settings)
        box = bounding_box(problem.hole | border)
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
        return cls(box, problem.hole[box], border[box], texture, model)

    def sample(self, noise: Noise, delta: float) -> Working[Floats]:
        """Draw the field of covariance Γ + δ²I, with no regard to the known pixels."""
        corner = self.box[0].start, self.box[1].start
        sample = yield from self.model.sample(replace(noise, origin=corner))
        for channel, plane in enumerate(sample):
            plane += delta * noise.stream("delta", channel).moved(*corner).field(plane.shape)
        return sample
