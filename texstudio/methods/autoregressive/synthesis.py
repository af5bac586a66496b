"""Synthesis. With no known pixels to match, the model is sampled directly, without sweeps."""

from collections.abc import Iterator

import numpy as np

from texstudio.methods.autoregressive.colour import colour_basis
from texstudio.methods.autoregressive.model import Predictor, Support
from texstudio.methods.autoregressive.settings import AutoregressiveSettings
from texstudio.methods.linear import synthesis
from texstudio.methods.linear.filtering import Response
from texstudio.numerics.arrays import Floats, Mask
from texstudio.numerics.colour import some_colours
from texstudio.records.problems import SynthesisProblem
from texstudio.records.progress import Progress, Working

_ENOUGH_SITES = 50_000


def synthesize(problem: SynthesisProblem, settings: AutoregressiveSettings) -> Iterator[Progress]:
    """Fit one model to each plane of the whole source, and run white noise through it."""

    def fit(frames: list[Floats], source: Mask) -> Working[Response]:
        support = Support.largest_within(source, settings.support_shape, settings.support_size)
        sites = np.flatnonzero(support.sites(source))
        if len(sites) > _ENOUGH_SITES:
            sites = np.sort(np.random.default_rng(0).choice(sites, _ENOUGH_SITES))
        products = support.products(frames[0], sites)
        yield Progress()
        return Predictor.fit(products, len(sites)).response(support, products[0, 0] / len(sites))

    basis = colour_basis(settings.colour, some_colours(problem.pixels, problem.source))
    key = ("autoregressive", settings.support_shape, settings.support_size, settings.colour)
    return synthesis.synthesize(problem, settings, basis, key, fit)
