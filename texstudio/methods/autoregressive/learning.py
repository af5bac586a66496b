"""The least-squares models of a whole picture and of its blocks, and figures of such models."""

from collections.abc import Iterator

import numpy as np

from texstudio.methods.autoregressive.blocks import Blocks, members
from texstudio.methods.autoregressive.colour import colour_basis, names_in
from texstudio.methods.autoregressive.model import FEWEST_SITES_PER_TAP, Predictor, Support
from texstudio.methods.autoregressive.settings import AutoregressiveSettings
from texstudio.numerics.arrays import Floats
from texstudio.numerics.colour import some_colours
from texstudio.numerics.spectra import planes
from texstudio.records.findings import Figure, Model
from texstudio.records.problems import LearnProblem
from texstudio.records.progress import LEARNING, Progress


def learn(problem: LearnProblem, settings: AutoregressiveSettings) -> Iterator[Progress]:
    """Fit equation (1) to each centred colour plane. A block with too little source gets NaN."""
    yield Progress(phase=LEARNING)
    basis = colour_basis(settings.colour, some_colours(problem.pixels, problem.source))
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
    weights = "Each neighbour's weight. The predicted pixel is in the middle of the last row."
    spread = "The prediction error in each block. Blank blocks have too little source."
    names = names_in(settings.colour, len(whole))
    figures = [
        Figure(f"Coefficients, {name}", weights, "signed", stencil)
        for name, stencil in zip(names, support.stencils(whole[:, 1:]), strict=True)
    ] + [
        Figure(f"σ by block, {name}", spread, "picture", sigma)
        for name, sigma in zip(names, blocks[..., 0], strict=True)
    ]
    yield Progress(fraction=1.0, finding=Model(arrays, tuple(figures)))


def drawn_models(blocks: Blocks, name: str, filters: Floats) -> tuple[Figure, ...]:
    """Show the models that a sweep drew for one channel, each in its block's place."""
    cells = blocks.cells - blocks.cells.min(axis=0)
    grid = np.full((*cells.max(axis=0) + 1, filters.shape[1]), np.nan)
    grid[*cells.T] = filters
    stencils = blocks.support.stencils(-grid[..., 1:] / grid[..., :1])
    stencils = np.pad(stencils, [(0, 0), (0, 0), (0, 1), (0, 1)], constant_values=np.nan)
    mosaic = stencils.swapaxes(1, 2).reshape(len(grid) * stencils.shape[2], -1)[:-1, :-1]
    weights = "Each block's weights, as drawn by (6), laid out round the predicted pixel."
    spread = "Each block's prediction error, as drawn by (5)."
    return (
        Figure(f"Drawn coefficients, {name}", weights, "signed", mosaic),
        Figure(f"Drawn σ, {name}", spread, "picture", 1 / grid[..., 0]),
    )


def _row(model: Predictor) -> list[float]:
    """List σ, then the coefficients with the signs of equation (1)."""
    return [model.sigma, *-model.coefficients[1:]]
