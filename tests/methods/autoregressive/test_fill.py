from functools import partial

import numpy as np
import pytest
from skimage import data

import texstudio
from tests.methods.linear.support import autoregression, flat_share, roughness
from tests.support import square

TEXTURE = 0.5 + autoregression({(0, 0): 1, (0, -1): -0.5, (-1, 0): -0.4}, (160, 160), 0.04)
HOLE = square(TEXTURE.shape, 70, 70, 16)
fill = partial(texstudio.inpaint, TEXTURE, method="autoregressive")


def sweeps(**parameters):
    steps = texstudio.inpaint_steps(TEXTURE, HOLE, "autoregressive", **parameters)
    return [step for step in steps if step.metrics]


def test_each_sweep_streams_with_its_sigma_and_change():
    *_, before, last = steps = sweeps(sweeps=12)
    assert len(steps) == 12
    assert last.fraction == 1
    assert last.metrics["sigma"] == pytest.approx(0.04, rel=0.15)
    change = (last.image - before.image)[HOLE]
    assert last.metrics["change"] == pytest.approx(np.sqrt(np.mean(change**2)), rel=1e-3)


def test_mmse_is_the_mean_of_the_samples_after_the_burn_in():
    settings = {"preset": "As published", "sweeps": 9, "burn_in": 4}
    means = [step.image for step in sweeps(output="mmse", **settings)]
    shorter = [step.image for step in sweeps(output="mmse", **settings | {"burn_in": 1000})]
    np.testing.assert_allclose(means[-1], np.mean(shorter[4:], axis=0), atol=1e-5)


def test_mmse_and_map_are_smoother_and_nearer_the_truth_than_a_sample():
    fills = [fill(HOLE, output=output)[70:86, 70:86] for output in ("sample", "mmse", "map")]
    sample, mmse, likeliest = (roughness(each, 0) for each in fills)
    assert sample > 1.5 * mmse > 1.5 * likeliest
    sample, *others = (np.std(each - TEXTURE[70:86, 70:86]) for each in fills)
    assert max(others) < sample


def test_pooling_keeps_grain_in_a_block_that_lies_wholly_in_the_hole():
    hole = square(TEXTURE.shape, 40, 40, 80)
    settings = {"preset": "As published", "sampler": "exact"}
    alone, pooled = (
        roughness(fill(hole, **settings, pooling=pooling)[70:90, 70:90], 0) for pooling in (0, 4)
    )
    assert alone < 0.5 * pooled
    assert pooled == pytest.approx(roughness(TEXTURE, 0), rel=0.15)


@pytest.mark.parametrize("block_size", [8, 256])
@pytest.mark.parametrize(("support_shape", "support_size"), [("causal", 1), ("semi-causal", 6)])
def test_the_extremes_of_block_and_support_keep_the_grain(block_size, support_shape, support_size):
    made = fill(HOLE, block_size=block_size, support_shape=support_shape, support_size=support_size)
    # The largest support overfits the smallest block, which leaves it about a third too rough.
    allowed = 0.5 if (block_size, support_size) == (8, 6) else 0.3
    assert roughness(made[70:86, 70:86], 0) == pytest.approx(roughness(TEXTURE, 0), rel=allowed)


@pytest.mark.parametrize(("corner", "side"), [(108, 40), (96, 64), (80, 96), (64, 96)])
def test_the_preset_leaves_at_most_a_tenth_of_a_hole_flat(corner, side):
    photo = data.gravel()[:256, :256]
    hole = square(photo.shape, corner, corner, side)
    filled = texstudio.inpaint(photo, hole, "autoregressive", preset="As published")
    assert flat_share(filled, photo, hole) <= 0.1


def test_mse_is_measured_from_the_starting_state_as_in_figure_3():
    steps = list(texstudio.inpaint_steps(TEXTURE, HOLE, "autoregressive", preset="As published"))
    start = next(step for step in steps if step.phase == "Gibbs sampling").image[HOLE]
    surround = square(HOLE.shape, 67, 67, 22) & ~HOLE
    np.testing.assert_allclose(start, TEXTURE[surround].mean(), atol=1e-5)
    expected = np.mean((steps[-1].image[HOLE] - start) ** 2)
    assert steps[-1].metrics["mse"] == pytest.approx(expected, rel=1e-3)


def test_the_model_has_the_known_coefficients_and_each_blocks_sigma():
    texture = TEXTURE - 0.5
    texture[:, 96:] *= 2
    source = ~square(texture.shape, 32, 32, 32)
    model = texstudio.learn(0.5 + texture / 2, "autoregressive", source=source, support_size=1)
    found = dict(zip(map(tuple, model["offsets"]), model["coefficients"][0], strict=True))
    expected = {(0, -1): 0.5, (-1, 0): 0.4, (-1, -1): 0, (-1, 1): 0}
    assert found == pytest.approx(expected, abs=0.03)
    sigmas = np.tile([0.02, 0.02, 0.02, 0.04, 0.04], (5, 1))
    sigmas[1, 1] = np.nan
    np.testing.assert_allclose(model["block_sigma"][0], sigmas, rtol=0.1)
    assert model["block_coefficients"].shape == (1, 5, 5, 4)
