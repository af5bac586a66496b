"""The Gibbs sampler for one colour plane."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy import sparse

from texstudio.methods.autoregressive.blocks import TAPS_PER_YIELD, Blocks, Pool
from texstudio.methods.autoregressive.model import FEWEST_SITES_PER_TAP, Predictor
from texstudio.methods.linear.noise import Noise
from texstudio.numerics.arrays import Floats, Ints, Mask
from texstudio.numerics.conjugate_gradients import conjugate_gradients
from texstudio.records.progress import Progress


def checkerboard_order(free: Mask) -> Ints:
    """List the free pixels as flat indices: the checkerboard's black squares, then its white."""
    black = np.add.outer(np.arange(free.shape[0]), np.arange(free.shape[1])) % 2 == 0
    return np.concatenate([np.flatnonzero(free & black), np.flatnonzero(free & ~black)])


@dataclass
class Chain:
    """The sampler's state. Its methods update it in place, and yield to stay stoppable."""

    blocks: Blocks
    places: Ints
    """Flat indices of the free pixels, in the order in which they are sampled."""
    plane: Floats
    bias: Floats
    """The mean of the prediction error at each site, copied from the source's residual."""
    randomness: float
    """The standard deviation of the prediction error about that mean, as a fraction of σ."""
    limit: float
    """Pixels are clamped to ±limit, since a block fitted to its own samples can be unstable."""
    own_block: bool = False
    """Whether a pixel is drawn under its own block's model alone, as in the paper's step 3(a)."""
    filters: Floats = field(init=False)
    """Each block's coefficients divided by its σ."""
    error: Floats = field(init=False)

    def __post_init__(self) -> None:
        self.filters = np.zeros((len(self.blocks.training), self.blocks.support.taps), np.float32)
        self.error = np.zeros(self.plane.size, np.float32)

    @property
    def sigmas(self) -> Floats:
        return 1 / self.filters[:, 0]

    def prediction_errors(self, sites: Ints) -> Floats:
        return self.error[sites] * self.sigmas[self.blocks.owner[sites]] + self.bias.ravel()[sites]

    def draw_models(
        self, pool: Pool, channel: int, pooling: float, rng: np.random.Generator
    ) -> Iterator[Progress]:
        """Draw σ and the coefficients of each block, given the pixels."""
        support = self.blocks.support
        area, fewest = self.blocks.area, FEWEST_SITES_PER_TAP * support.taps
        batch = max(TAPS_PER_YIELD // (max(area, 512) * support.taps), 1)
        for block, sites in enumerate(self.blocks.training):
            # Without pooling, a block borrows only in place of pixels that are outside the source.
            size = area if pooling else len(sites) + self.blocks.excluded[block]
            count = max(size, len(sites), fewest) + pooling * area
            products = support.products(self.plane, sites)
            products += (count - len(sites)) * pool.near(channel, block)
            model = Predictor.draw(products, count, rng)
            self.filters[block] = model.coefficients / model.sigma
            if (block + 1) % batch == 0:
                yield Progress()
        yield from self.set_models(self.filters)

    def set_models(self, filters: Floats) -> Iterator[Progress]:
        """Set the blocks' models, and recompute the prediction error."""
        from texstudio.methods.autoregressive.kernels import predict

        self.filters = filters
        for index, sites in enumerate(self._batches(self.blocks.sites)):
            if index:
                yield Progress()
            predict(self.plane.ravel(), sites, *self._models, self.error)
            self.error[sites] -= self.bias.ravel()[sites] * filters[self.blocks.owner[sites], 0]

    def draw_pixels(self, relaxation: float, noise: Noise) -> Iterator[Progress]:
        """Run one sweep: draw each free pixel given the models and all other pixels."""
        from texstudio.methods.autoregressive.kernels import sweep

        flat, rule = self.plane.ravel(), (relaxation, self.limit, self.own_block, self.bias.ravel())
        offsets, owner, filters = self._models
        for index, places in enumerate(self._batches(self.places)):
            if index:
                yield Progress()
            shocks = noise.at(*np.divmod(places, self.plane.shape[1])) * np.float32(self.randomness)
            sweep(flat, places, offsets, owner, filters, self.error, shocks, *rule)
        if self.own_block:
            yield from self.set_models(self.filters)

    def precision(self, first: Ints, second: Ints) -> Floats:
        """Return the block of AᵀA/σ² in equation (7) between two lists of pixels."""
        return (self._whitener[:, first].T @ self._whitener[:, second]).toarray()

    @cached_property
    def _whitener(self) -> sparse.csc_array:
        """The matrix A/σ, with a row for each site and a column for each pixel."""
        offsets, owner, filters = self._models
        sites = self.blocks.sites
        rows, columns = np.broadcast_arrays(sites[:, None], sites[:, None] + offsets)
        entries = filters[owner[sites]].ravel(), (rows.ravel(), columns.ravel())
        return sparse.csc_array(entries, shape=(self.plane.size,) * 2, dtype=float)

    def least_squares(self, tolerance: float) -> Iterator[float]:
        """Move the free pixels towards the least-squares fill (8), and yield each residual."""
        from texstudio.methods.autoregressive.kernels import predict, slopes

        trial, error = np.zeros((2, self.plane.size), np.float32)

        def slope_of(plane: Floats) -> Floats:
            slope = np.empty(len(self.places), np.float32)
            predict(plane, self.blocks.sites, *self._models, error)
            slopes(error, self.places, *self._models, slope)
            return slope

        def curvature(direction: Floats) -> Floats:
            trial[self.places] = direction
            return slope_of(trial)

        flat = self.plane.ravel()
        start = flat[self.places]
        scale = self.sigmas[self.blocks.owner[self.places]] ** 2
        first = 0.0
        for iterate in conjugate_gradients(curvature, -slope_of(flat), lambda slope: scale * slope):
            flat[self.places] = start + iterate.solution
            residual = float(np.linalg.norm(iterate.residual))
            yield residual
            if residual <= tolerance * (first := first or residual):
                return

    @property
    def _models(self) -> tuple[Ints, Ints, Floats]:
        return self.blocks.support.offsets(self.plane.shape[1]), self.blocks.owner, self.filters

    def _batches(self, indices: Ints) -> Iterator[Ints]:
        size = TAPS_PER_YIELD // max(self.blocks.support.taps, 8)
        return (indices[start : start + size] for start in range(0, len(indices), size))
