from dataclasses import replace
from itertools import islice

import numpy as np
import pytest

import texstudio
from tests.methods.linear.support import autoregression, fill_problem
from tests.support import result_of, square
from texstudio.methods.autoregressive.blocks import Blocks
from texstudio.methods.autoregressive.chain import Chain, checkerboard_order
from texstudio.methods.autoregressive.model import Support
from texstudio.methods.autoregressive.preparation import Preparation
from texstudio.methods.autoregressive.settings import PUBLISHED, AutoregressiveSettings
from texstudio.methods.linear.noise import Noise
from texstudio.methods.linear.uncertainty import marginal_variances

TAPS = {(0, 0): 1, (0, -1): -0.5, (-1, 0): -0.4, (-1, -1): 0.25, (-1, 1): -0.15}


@pytest.fixture
def chain():
    """A 3×3 hole that straddles two blocks with different models."""
    rng, support = np.random.default_rng(0), Support.of("semi-causal", 1)
    sites = np.flatnonzero(support.sites(np.ones((9, 9), bool)))
    owner = (np.arange(81) % 9 > 4).astype(np.int32)
    unused = np.zeros((2, 2))
    blocks = Blocks(support, 0, sites, owner, [sites, sites], unused, np.zeros(2), unused)
    plane, bias = rng.normal(size=(2, 9, 9)).astype(np.float32)
    chain = Chain(blocks, checkerboard_order(square((9, 9), 3, 3, 3)), plane, 0 * bias, 1.0, 99.0)
    result_of(
        chain.set_models(np.float32([[1, -0.5, -0.15, -0.4, 0.25], [2, -0.4, 0.6, -1.2, 0.2]]))
    )
    return chain


def exact_conditional(chain):
    """Equations 7 and 8, with dense matrices."""
    blocks = chain.blocks
    matrix = np.zeros((len(blocks.sites), 81))
    for row, site in zip(matrix, blocks.sites, strict=True):
        row[site + blocks.support.offsets(9)] = chain.filters[blocks.owner[site]]
    known = chain.plane.ravel().astype(float)
    known[chain.places] = 0
    bias = (chain.bias.ravel() / chain.sigmas[blocks.owner])[blocks.sites]
    unknown = matrix[:, chain.places]
    covariance = np.linalg.inv(unknown.T @ unknown)
    return covariance @ unknown.T @ (bias - matrix @ known), chain.randomness**2 * covariance


@pytest.mark.parametrize(("relaxation", "real_grain"), [(1.0, 0), (1.6, 0), (1.6, 0.75)])
def test_the_chain_has_the_exact_conditional_mean_and_covariance(chain, relaxation, real_grain):
    rng = np.random.default_rng(1)
    chain.bias += real_grain**0.5 * rng.normal(size=(9, 9))
    chain.randomness = (1 - real_grain) ** 0.5
    result_of(chain.set_models(chain.filters))
    mean, covariance = exact_conditional(chain)
    samples = np.empty((20_000, 9))
    for seed, sample in enumerate(samples):
        result_of(chain.draw_pixels(relaxation, Noise((seed,))))
        sample[:] = chain.plane.ravel()[chain.places]
    np.testing.assert_allclose(samples.mean(axis=0), mean, atol=0.05 * covariance.max() ** 0.5)
    np.testing.assert_allclose(np.cov(samples.T), covariance, atol=0.05 * covariance.max())


def test_the_map_fill_is_the_least_squares_interpolant(chain):
    mean, _ = exact_conditional(chain)
    list(islice(chain.least_squares(0), 20))
    np.testing.assert_allclose(chain.plane.ravel()[chain.places], mean, atol=1e-4)


def test_the_joint_sampler_recovers_known_coefficients_with_half_the_pixels_missing():
    texture = autoregression(TAPS, (130, 130), 0.05)
    hole = square(texture.shape, 15, 15, 100) & (np.random.default_rng(1).random((130, 130)) < 0.5)
    settings = AutoregressiveSettings.pick(PUBLISHED | {"support_size": 1, "block_size": 130})
    problem = fill_problem(texture, hole)
    prepared = result_of(Preparation.learn(problem, settings))
    (chain,) = result_of(prepared.start(settings, Noise((0,))))
    middle = np.argmax([len(sites) for sites in prepared.blocks.training])
    filters = []
    for sweep in range(60):
        result_of(chain.draw_models(prepared.pool, 0, 0.0, problem.rng))
        result_of(chain.draw_pixels(1.0, Noise((sweep,))))
        filters.append(chain.filters[middle].copy())
    settled = np.mean(filters[30:], axis=0)
    expected = [TAPS[tuple(step)] for step in prepared.blocks.support.steps.T]
    np.testing.assert_allclose(settled / settled[0], expected, atol=0.05)
    assert 1 / settled[0] == pytest.approx(0.05, rel=0.05)
    assert filters[0] / filters[0][0] != pytest.approx(expected, abs=0.05)


def test_the_marginal_variances_are_the_diagonal_of_the_dense_covariance(chain):
    rows = np.sort(chain.places).reshape(3, 3)
    expected = exact_conditional(chain)[1].diagonal()[chain.places.argsort()]
    found = result_of(marginal_variances(chain.precision, list(rows)))
    np.testing.assert_allclose(found, expected, rtol=1e-5)


def test_step_3a_draws_a_pixel_as_if_its_own_blocks_model_held_everywhere(chain):
    chain.places, chain.own_block = np.array([4 * 9 + 4]), True
    samples = np.empty(4000)
    for index in range(len(samples)):
        result_of(chain.draw_pixels(1.0, Noise((index,))))
        samples[index] = chain.plane[4, 4]
    chain.filters[1] = chain.filters[0]
    mean, covariance = exact_conditional(chain)
    assert (samples.mean(), samples.var()) == pytest.approx((mean[0], covariance[0, 0]), abs=0.05)


def first_models(texture, hole, origin=(0, 0), **changes):
    problem = replace(fill_problem(texture, hole), origin=origin)
    settings = AutoregressiveSettings.pick(PUBLISHED | changes)
    prepared = result_of(Preparation.learn(problem, settings))
    (chain,) = result_of(prepared.start(settings, Noise((0,))))
    result_of(chain.draw_models(prepared.pool, 0, 0.0, problem.rng))
    return prepared.space, chain


def test_the_papers_blocks_lie_whole_on_the_pictures_grid():
    hole = square((150, 150), 58, 65, 3)
    space, chain = first_models(autoregression(TAPS, hole.shape), hole, origin=(7, 30))
    inside = np.argwhere(space.hole)
    block = chain.blocks.owner[np.flatnonzero(space.hole)[0]]
    sites = np.transpose(np.divmod(chain.blocks.training[block], space.hole.shape[1]))
    in_picture = sites - inside[0] + (58, 65) + (7, 30)
    # The block is rows and columns 64 to 95. Its pixels enter errors up to 2 beside and below it.
    assert (*in_picture.min(axis=0), *in_picture.max(axis=0)) == (64, 62, 97, 97)


def test_without_pooling_a_small_block_borrows_nothing_from_the_rest_of_the_picture():
    texture, hole = autoregression(TAPS, (96, 96), 0.1), square((96, 96), 0, 42, 1)
    texture[:24, 16:72] /= 100
    space, chain = first_models(texture, hole, block_size=8)
    assert chain.sigmas[chain.blocks.owner[space.hole.ravel()]] < 0.002


def test_the_live_figures_show_each_blocks_drawn_model_in_its_place():
    texture = autoregression(TAPS, (128, 128), 0.02)
    texture[:, 64:] *= 3
    hole = square(texture.shape, 44, 60, 8)
    *_, step = texstudio.inpaint_steps(
        texture + 0.5, hole, "autoregressive", preset="As published", support_size=1, sweeps=9
    )
    weights, sigmas = (figure.values for figure in step.live.figures())
    assert sigmas[np.isfinite(sigmas).all(axis=1)].mean(axis=0) == pytest.approx([0.02, 0.06], 0.3)
    assert weights.shape == (3 * len(sigmas) - 1, 7)
    assert np.isnan(weights[1, 1:4]).all()
