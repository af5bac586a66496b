import numpy as np
from scipy import ndimage

from texstudio.analysis.features import Features, halve_features
from texstudio.numerics.pyramids import halve_bytes

KNOWN = np.ones((128, 128), bool)


def half_textured(blur):
    """The features of noise beside a flat area."""
    noise = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=KNOWN.shape), blur)
    noise[:, 64:] = 0
    pixels = np.float32(0.5 + 0.1 * noise / noise.std())[..., None]
    return np.concatenate(list(Features.fit(pixels, KNOWN).encode(pixels, KNOWN)))


def test_a_sharp_pictures_grain_is_averaged():
    features = half_textured(blur=0)
    np.testing.assert_array_equal(halve_features(features, KNOWN[::2, ::2]), halve_bytes(features))


def test_soft_texture_stands_out_from_flatness_once_halved():
    features = half_textured(blur=3)
    halved, averaged = halve_features(features, KNOWN[::2, ::2]), halve_bytes(features)
    assert halved[:, :28, 3].mean() > 2 * averaged[:, :28, 3].mean()
    assert not halved[:, 36:, 3].any()
    np.testing.assert_array_equal(halved[..., :3], averaged[..., :3])
