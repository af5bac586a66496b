import numpy as np
import pytest
from scipy.optimize import minimize, nnls
from scipy.special import kl_div
from skimage import color, data

import texstudio
from tests.support import grain, result_of, square
from texstudio.methods.sparse.dictionary import cut_patches, encode, learn_atoms
from texstudio.methods.sparse.joint import JointModel
from texstudio.methods.sparse.learning import ExemplarScale, exemplar_scales, nearest_patches
from texstudio.methods.sparse.marginal import ChannelCoding, Moments
from texstudio.methods.sparse.settings import SparseSettings
from texstudio.numerics.regions import patch_corners

BARS = np.eye(8, dtype=np.float32).repeat(8, axis=1) / 8**0.5


def mixtures(count):
    rng = np.random.default_rng(0)
    return (rng.exponential(size=(count, 8)) * (rng.random((count, 8)) < 0.25)).astype(np.float32)


def test_learning_finds_the_parts_that_patches_were_mixed_from():
    patches = (mixtures(500) @ BARS).reshape(-1, 8, 8, 1)
    atoms = result_of(learn_atoms(patches, 10, "descent"))
    assert atoms.min() >= 0
    assert np.linalg.norm(atoms, axis=1) == pytest.approx(1, abs=1e-5)
    assert (BARS @ atoms.T).max(axis=1).min() > 0.9


def test_codes_are_those_of_non_negative_least_squares():
    rng = np.random.default_rng(0)
    atoms, rows = rng.random((12, 36), np.float32) ** 4, rng.random((20, 36), np.float32) ** 6
    expected = np.array([nnls(atoms.T, row)[0] for row in rows])
    assert np.mean(expected == 0) > 0.3
    assert np.allclose(encode(rows, atoms, "descent"), expected, atol=1e-3)


def test_the_published_factorisation_converges_to_codes_that_are_often_zero():
    image = data.gravel()[:128, :128]
    model = texstudio.learn(image, "sparse", preset="As published", scales=1)
    codes, atoms = model["codes_0"][..., 0], model["atoms_0"][..., 0]
    assert (codes.shape, atoms.shape) == ((1280, 64), (64, 8, 8))
    assert np.mean(codes == 0) > 0.15
    rebuilt = np.tensordot(codes, atoms, 1)
    slopes = [np.diff(each).std() for each in (rebuilt, image / 255)]
    assert slopes[0] == pytest.approx(slopes[1], rel=0.1)
    variances = np.mean(codes**2, axis=0)
    assert model["variances_0"][:, 0] == pytest.approx(variances, rel=1e-3)
    assert model["kurtoses_0"][:, 0] == pytest.approx(np.mean(codes**4, 0) / variances**2, rel=1e-3)


def test_the_default_model_has_colour_atoms_at_each_scale():
    model = texstudio.learn(grain((96, 96)), "sparse", scales=2, atoms=5, patch_size=6)
    assert model["atoms_0"].shape == model["atoms_1"].shape == (5, 6, 6, 3)
    assert model["codes_1"].shape == (720, 5, 1)


def test_the_published_fill_learns_from_20_w2_of_the_nearest_patches():
    hole, side = square((200, 200), 90, 90, 20), 16
    usable = patch_corners(~hole, side)
    corners = nearest_patches(ExemplarScale(None, ~hole, side, usable), hole)
    distances = np.abs(np.indices(hole.shape) + side // 2 - 99.5).max(axis=0)
    others = np.setdiff1d(np.flatnonzero(usable), corners)
    assert len(corners) == 5120
    assert distances.take(corners).max() <= distances.take(others).min()


def test_the_published_coarse_scale_is_smoothed_by_a_gaussian():
    impulse, source = np.zeros((40, 40, 1), np.float32), np.ones((40, 40), bool)
    impulse[20, 20] = 1
    settings = SparseSettings(statistics="marginal")
    coarse = result_of(exemplar_scales(impulse, source, settings, 2))[1].pixels
    assert coarse[10, 9:12, 0] == pytest.approx(np.exp([-2, 0, -2]) / (2 * np.pi), rel=1e-3)


def test_moments_are_those_of_a_known_law():
    moments = Moments.of(np.random.default_rng(0).exponential(size=(400_000, 1)))
    assert (moments.variance, moments.kurtosis) == (pytest.approx(2, 0.02), pytest.approx(6, 0.05))


@pytest.mark.parametrize("kurtosis", [1.5, 4.0, 6.0])
def test_imposing_moments_gives_the_variance_and_kurtosis(kurtosis):
    codes = np.abs(np.random.default_rng(0).normal(size=(2000, 3)))
    imposed = Moments(np.array([0.5, 1, 9]), np.full(3, kurtosis)).impose(codes)
    variance = (imposed**2).mean(axis=0)
    assert imposed.min() >= 0
    assert variance == pytest.approx([0.5, 1, 9])
    assert (imposed**4).mean(axis=0) / variance**2 == pytest.approx(kurtosis, rel=0.03)


def test_channels_are_hue_saturation_and_value_and_red_does_not_straddle_zero():
    photo = (data.coffee()[::8, ::8] / 255).astype(np.float32)
    coding = ChannelCoding.fit(photo.reshape(-1, 3))
    channels, expected = coding.split(photo), color.rgb2hsv(photo)
    coloured = expected[..., 1] > 0.3
    turn = (channels[..., 0] + coding.hue - expected[..., 0] + 0.5) % 1 - 0.5
    assert np.abs(turn[coloured]).max() < 1e-3
    assert np.allclose(channels[..., 1:], expected[..., 1:], atol=1e-4)
    assert np.ptp(channels[..., 0][coloured]) < 0.5
    assert np.allclose(coding.join(channels), photo, atol=1e-4)


def test_a_patch_of_the_exemplar_is_matched_to_itself():
    pixels = (grain((30, 30)) / 255).astype(np.float32)
    usable = patch_corners(np.ones((30, 30), bool), 6)
    corners = np.random.default_rng(0).permutation(np.flatnonzero(usable))
    model = result_of(JointModel.learn(pixels, usable, corners, 6, 24, "descent"))
    found = model.match(cut_patches(pixels, corners, 6), None, np.random.default_rng(0))
    assert np.mean(found == corners) > 0.95


def test_the_multiplicative_updates_minimise_the_kullback_leibler_divergence():
    rng = np.random.default_rng(0)
    atoms, row = rng.random((3, 12), np.float32), rng.random((1, 12), np.float32)
    found = encode(row, atoms, "multiplicative", sweeps=400)
    best = minimize(
        lambda codes: kl_div(row[0], codes @ atoms).sum(), np.ones(3), bounds=[(1e-9, None)] * 3
    )
    np.testing.assert_allclose(found[0], best.x, atol=2e-3)
