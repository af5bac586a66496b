"""Galerne and Leclaire, "An Algorithm for Gaussian Texture Inpainting"."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from texstudio.methods.contract import (
    AS_PUBLISHED,
    FillProblem,
    Method,
    Progress,
    SynthesisProblem,
)
from texstudio.methods.gaussian.kriging import Kriging, Stopping
from texstudio.methods.gaussian.model import SpotNoise
from texstudio.methods.gaussian.texture import Decomposition
from texstudio.methods.parameters import Settings, parameter
from texstudio.numerics.arrays import Floats, Mask
from texstudio.numerics.colour import match_histogram, some_colours
from texstudio.numerics.regions import bounding_box, box_shape, dilate, outer_border
from texstudio.numerics.spectra import fold, planes, restore, transform, white_spectrum

_FILL = ("inpaint",)
_FEWEST_PIXELS_TO_LEARN_FROM = 1024


@dataclass(frozen=True)
class GaussianSettings(Settings):
    output: str = parameter(
        "sample",
        "Output",
        "A sample has the texture's grain. The mean is the smooth average of all samples.",
        choices=("sample", "mean"),
        tasks=_FILL,
    )
    border: int = parameter(
        3,
        "Border",
        "Width in pixels of the band of known pixels that the fill is conditioned on.",
        (1, 16),
        tasks=_FILL,
    )
    region: int = parameter(
        0,
        "Learning region",
        "The model learns only from within this many pixels of the hole. 0 sets no limit.",
        (0, 512),
        tasks=_FILL,
    )
    lighting: bool = parameter(
        True,
        "Ignore lighting",
        "Removes slow changes of light before learning, so that they do not become blotches.",
    )
    histogram: bool = parameter(
        True,
        "Match histogram",
        "Gives the grain the histogram of the source, which keeps sparse bright or dark specks.",
    )
    delta: float = parameter(
        0.004,
        "Regularization δ",
        "White noise added to the model, where white is 1. More converges sooner but adds noise.",
        (0, 0.2),
        logarithmic=True,
        advanced=True,
        tasks=_FILL,
    )
    tolerance: float = parameter(
        0.002,
        "Tolerance",
        "Conjugate gradients stop once the residual is this small.",
        (1e-12, 0.1),
        logarithmic=True,
        advanced=True,
        tasks=_FILL,
    )
    iterations: int = parameter(
        100,
        "Iteration limit",
        "The largest number of conjugate-gradient iterations.",
        (1, 10_000),
        logarithmic=True,
        advanced=True,
        tasks=_FILL,
    )
    solver: str = parameter(
        "preconditioned",
        "Solver",
        "Preconditioned is fast. Normal solves the normal equations, as the paper does.",
        choices=("preconditioned", "normal"),
        advanced=True,
        tasks=_FILL,
    )
    soft_edges: bool = parameter(
        True,
        "Soften source edges",
        "Fades the source towards its edges, so that the jump there is not learned as grain.",
        advanced=True,
    )


def inpaint(problem: FillProblem, settings: GaussianSettings) -> Iterator[Progress]:
    """Sample the texture, then correct the sample by kriging to match the hole's border."""
    border = outer_border(problem.hole, settings.border) & problem.known
    published = settings.solver == "normal"
    box = bounding_box(np.ones_like(border) if published else problem.hole | border)
    hole, border, shape = problem.hole[box], border[box], box_shape(box)
    source = _learning_region(problem, settings.region)
    pixels = problem.pixels.astype(np.float64) if published else problem.pixels
    texture = yield from Decomposition.separate(
        pixels, source, lighting=settings.lighting, tones=settings.histogram
    )
    model = yield from replace(problem, source=source).learned(
        ("gaussian", shape, published, settings.lighting, settings.histogram, settings.soft_edges),
        lambda: SpotNoise.fit(texture.spot(soft_edges=settings.soft_edges), shape),
    )
    mismatch = planes(texture.grain[box])[:, border]
    draw = np.zeros((len(mismatch), hole.sum()), pixels.dtype)
    if settings.output == "sample":
        field = yield from model.sample(problem.rng)
        noise = settings.delta * problem.rng.standard_normal(mismatch.shape, np.float32)
        draw, mismatch = field[:, hole], mismatch - field[:, border] - noise
    level = texture.level[box][hole]

    def render(correction: Floats) -> Floats:
        return level + texture.colours((draw + correction).T)

    yield Progress(render(np.zeros_like(draw)), 0.0 if border.any() else 1.0)
    if border.any():
        kriging = Kriging(model, hole, border, settings.delta)
        if published:
            corrections = kriging.normal_equations(mismatch)
        else:
            corrections = yield from kriging.preconditioned(mismatch)
        yield from Stopping(settings.tolerance, settings.iterations).stream(corrections, render)


def _learning_region(problem: FillProblem, reach: int) -> Mask:
    near = problem.source & dilate(problem.hole, reach)
    return near if near.sum() >= _FEWEST_PIXELS_TO_LEARN_FROM else problem.source


def synthesize(problem: SynthesisProblem, settings: GaussianSettings) -> Iterator[Progress]:
    """Convolve white noise with the exemplar on a torus."""
    texture = yield from Decomposition.separate(
        problem.pixels, problem.source, lighting=settings.lighting, tones=False
    )
    spot = fold(texture.spot(soft_edges=settings.soft_edges), problem.shape)
    noise = white_spectrum(problem.shape, problem.rng)
    grain = np.empty((*problem.shape, len(spot)), np.float32)
    for channel, plane in enumerate(spot):
        yield Progress(fraction=channel / (len(spot) + 1))
        grain[..., channel] = restore(transform(plane, problem.shape) * noise, problem.shape)
    colours = some_colours(problem.pixels, problem.source)
    pixels = colours.mean(axis=0) + texture.colours(grain)
    if settings.histogram:
        yield Progress(pixels, len(spot) / (len(spot) + 1))
        pixels = match_histogram(pixels, colours)
    yield Progress(pixels, 1.0)


METHOD = Method(
    name="gaussian",
    label="Gaussian",
    good_for="Fine random grain: sand, asphalt, paper, film grain.",
    settings=GaussianSettings,
    presets={
        AS_PUBLISHED: {
            "solver": "normal",
            "delta": 0.0,
            "tolerance": 1e-3,
            "iterations": 1000,
            "lighting": False,
            "histogram": False,
            "soft_edges": False,
        }
    },
    inpaint=inpaint,
    synthesize=synthesize,
)
