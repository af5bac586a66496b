"""Synthesis from the Gaussian model, and the model itself as named arrays."""

from collections.abc import Iterator

import numpy as np

from texstudio.methods.gaussian.model import SpotNoise
from texstudio.methods.gaussian.settings import GaussianSettings
from texstudio.methods.gaussian.texture import Decomposition
from texstudio.numerics.colour import match_histogram, some_colours
from texstudio.numerics.spectra import fold, interleaved, restore, transform, white_spectrum
from texstudio.records.findings import Figure, Model
from texstudio.records.problems import LearnProblem, SynthesisProblem
from texstudio.records.progress import LEARNING, Progress

_LONGEST_LAG = 64


def synthesize(problem: SynthesisProblem, settings: GaussianSettings) -> Iterator[Progress]:
    """Convolve white noise with the exemplar on a torus."""
    yield Progress(phase=LEARNING)
    texture = yield from Decomposition.separate(
        problem.pixels, problem.source, lighting=settings.lighting, tones=False
    )
    spot = fold(texture.spot(soft_edges=settings.soft_edges), problem.shape)
    noise = white_spectrum(problem.shape, problem.rng)
    grain = np.empty((*problem.shape, len(spot)), np.float32)
    for channel, plane in enumerate(spot):
        yield Progress(fraction=channel / (len(spot) + 1), phase="sampling")
        grain[..., channel] = restore(transform(plane, problem.shape) * noise, problem.shape)
    colours = some_colours(problem.pixels, problem.source)
    pixels = colours.mean(axis=0) + texture.colours(grain)
    if settings.histogram:
        yield Progress(pixels, len(spot) / (len(spot) + 1), phase="matching the histogram")
        pixels = match_histogram(pixels, colours)
    yield Progress(pixels, 1.0)


def learn(problem: LearnProblem, settings: GaussianSettings) -> Iterator[Progress]:
    """Report the mean and the texton of equation (1), and the covariance of equation (4)."""
    yield Progress(phase=LEARNING)
    texture = yield from Decomposition.separate(
        problem.pixels, problem.source, lighting=settings.lighting, tones=settings.histogram
    )
    spot = np.tensordot(texture.axes, texture.spot(soft_edges=settings.soft_edges), 1)
    model = yield from SpotNoise.fit(spot, (_LONGEST_LAG + 1, _LONGEST_LAG + 1))
    covariance = np.roll((yield from model.lags()), _LONGEST_LAG, (0, 1))
    arrays = {
        "mean": problem.pixels[problem.source].mean(axis=0, dtype=float),
        "texton": interleaved(spot),
        "covariance": covariance,
    }
    total = covariance.trace(axis1=2, axis2=3)
    profiles = np.stack([total[_LONGEST_LAG:, _LONGEST_LAG], total[_LONGEST_LAG, _LONGEST_LAG:]])
    figures = (
        Figure("Texton", "The model convolves white noise with this.", "picture", arrays["texton"]),
        Figure(
            "Covariance",
            f"Γ summed over the channels, at lags of up to {_LONGEST_LAG} pixels from the centre.",
            "signed",
            total,
        ),
        Figure(
            "Covariance by lag",
            "Γ along each axis.",
            "curves",
            profiles,
            ("down", "across"),
            axis_names=("lag", ""),
        ),
    )
    yield Progress(fraction=1.0, finding=Model(arrays, figures))
