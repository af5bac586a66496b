import numpy as np
import pytest
from scipy.optimize import nnls
from skimage import color, data

from tests.support import grain, result_of
from texstudio.methods.sparse.dictionary import cut_patches, encode, learn_atoms
from texstudio.methods.sparse.joint import JointModel
from texstudio.methods.sparse.marginal import ChannelCoding, Moments
from texstudio.numerics.regions import patch_corners

BARS = np.eye(8, dtype=np.float32).repeat(8, axis=1) / 8**0.5


def mixtures(count):
    rng = np.random.default_rng(0)
    return (rng.exponential(size=(count, 8)) * (rng.random((count, 8)) < 0.25)).astype(np.float32)


@pytest.mark.parametrize("multiplicative", [True, False])
def test_learning_finds_the_parts_that_patches_were_mixed_from(multiplicative):
    patches = (mixtures(500) @ BARS).reshape(-1, 8, 8, 1)
    atoms = result_of(learn_atoms(patches, 10, multiplicative=multiplicative))
    assert atoms.min() >= 0
    assert np.linalg.norm(atoms, axis=1) == pytest.approx(1, abs=1e-5)
    assert (BARS @ atoms.T).max(axis=1).min() > 0.9


def test_codes_agree_with_non_negative_least_squares_where_the_fit_is_exact():
    atoms = np.random.default_rng(0).random((8, 36), np.float32) ** 4
    rows = (mixtures(20) + 0.1) @ atoms
    expected = [nnls(atoms.T, row)[0] for row in rows]
    assert np.allclose(encode(rows, atoms, rounds=1000), expected, atol=0.02)


def test_moments_are_those_of_a_known_law():
    moments = Moments.of(np.random.default_rng(0).exponential(size=(400_000, 1)))
    assert (moments.variance, moments.kurtosis) == (pytest.approx(2, 0.02), pytest.approx(6, 0.05))


@pytest.mark.parametrize("kurtosis", [1.5, 4.0, 6.0])
def test_imposing_moments_gives_the_variance_and_kurtosis(kurtosis):
    codes = np.abs(np.random.default_rng(0).normal(size=(2000, 3)))
    imposed = Moments(np.array([0.5, 1, 9]), np.full(3, kurtosis)).impose(codes)
    variance = (imposed**2).mean(axis=0)
    assert imposed.min() > 0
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
    model = result_of(JointModel.learn(pixels, usable, corners, 6, 24))
    found = model.match(cut_patches(pixels, corners, 6), None, np.random.default_rng(0))
    assert np.mean(found == corners) > 0.95
