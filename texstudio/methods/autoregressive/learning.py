"""The least-squares models of a whole picture and of each of its blocks, as named arrays."""

from collections.abc import Iterator

import numpy as np

from texstudio.methods.autoregressive.blocks import members
from texstudio.methods.autoregressive.colour import colour_planes
from texstudio.methods.autoregressive.model import FEWEST_SITES_PER_TAP, Predictor, Support
from texstudio.methods.autoregressive.settings import AutoregressiveSettings
from texstudio.numerics.colour import some_colours
from texstudio.numerics.spectra import planes
from texstudio.records.findings import Figure, Model
from texstudio.records.problems import LearnProblem
from texstudio.records.progress import LEARNING, Progress


def learn(problem: LearnProblem, settings: AutoregressiveSettings) -> Iterator[Progress]:
    """Fit equation (1) to each centred colour plane. A block with too little source gets NaN."""
    yield Progress(phase=LEARNING)
    basis = colour_planes(settings.colour, some_colours(problem.pixels, problem.source))
    centred = np.ascontiguousarray(planes(basis.decorrelate(problem.pixels)))
    support = Support.largest_within(problem.source, settings.support_shape, settings.support_size)
    rows, columns = (np.arange(size) // settings.block_size for size in problem.source.shape)
    grid = (rows[-1] + 1, columns[-1] + 1)
    sites = support.sites(problem.source)
    totals = np.zeros((len(centred), support.taps, support.taps))
    blocks = np.full((len(centred), *grid, support.taps), np.nan)
    for block, own in enumerate(members(rows[:, None] * grid[1] + columns, sites)):
        for channel, plane in enumerate(centred):
            products = support.products(plane, own)
            totals[channel] += products
            if len(own) >= FEWEST_SITES_PER_TAP * support.taps:
                blocks[channel, *divmod(block, grid[1])] = _row(Predictor.fit(products, len(own)))
        if block % grid[1] == 0:
            yield Progress(fraction=block / np.prod(grid))
    whole = np.array([_row(Predictor.fit(products, sites.sum())) for products in totals])
    arrays = {
        "offsets": support.steps.T[1:],
        "coefficients": whole[:, 1:],
        "sigma": whole[:, 0],
        "block_coefficients": blocks[..., 1:],
        "block_sigma": blocks[..., 0],
        "mean": basis.mean,
        "colour_axes": basis.axes,
    }
    stencils = np.zeros((len(whole), support.reach + 1, 2 * support.reach + 1))
    stencils[:, *(support.steps[:, 1:] + support.reach)] = whole[:, 1:]
    figures = []
    for number, (stencil, sigma) in enumerate(zip(stencils, blocks[..., 0], strict=True), 1):
        weights = "Each neighbour's weight. The predicted pixel is in the middle of the last row."
        spread = "The prediction error in each block. Black blocks have too little source."
        figures += [
            Figure(f"Coefficients, plane {number}", weights, "signed", stencil),
            Figure(f"σ by block, plane {number}", spread, "picture", np.nan_to_num(sigma)),
        ]
    yield Progress(fraction=1.0, finding=Model(arrays, tuple(figures)))


def _row(model: Predictor) -> list[float]:
    """List σ, then the coefficients with the signs of equation (1)."""
    return [model.sigma, *-model.coefficients[1:]]
