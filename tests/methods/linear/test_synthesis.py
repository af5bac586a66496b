"""What both linear methods promise of a synthesis."""

import numpy as np
import pytest
from skimage import data

import texstudio
from tests.methods.linear.support import METHODS, autoregression, roughness
from tests.support import grain, seam_ratio

pytestmark = pytest.mark.parametrize("method", METHODS)
presets = pytest.mark.parametrize("preset", [None, "As published"])


@presets
def test_it_wraps_and_keeps_a_real_photos_tone_contrast_and_grain(method, preset):
    photo = data.grass()[:256, :256]
    made = texstudio.synthesize(photo, (301, 411), method, preset=preset)
    assert made.mean() == pytest.approx(photo.mean(), abs=3)
    assert made.std() == pytest.approx(photo.std(), rel=0.1)
    for axis in (0, 1):
        assert roughness(made, axis) == pytest.approx(roughness(photo, axis), rel=0.2)
        assert seam_ratio(made, axis) < 1.25


def test_it_keeps_the_covariance_of_the_colours(method):
    exemplar = grain((96, 96), channels=5)
    made = texstudio.synthesize(exemplar, (128, 128), method)
    np.testing.assert_allclose(*(np.cov(each.reshape(-1, 5).T) for each in (made, exemplar)), 0.1)


@pytest.mark.parametrize("turn", [np.asarray, np.transpose, np.fliplr])
def test_gaussian_noise_alone_keeps_the_slant_of_streaks(method, turn):
    taps = {(0, 0): 1, (-1, 0): -0.45, (-1, -1): -0.45}
    exemplar = turn(0.5 + autoregression(taps, (160, 160), 0.03))
    made = texstudio.synthesize(exemplar, (200, 200), method, real_grain=0)
    for lag in [(1, 0), (0, 1), (1, 1), (1, -1)]:
        ours, theirs = (
            np.corrcoef(each.ravel(), np.roll(each, lag, (0, 1)).ravel())[0, 1]
            for each in (made, exemplar)
        )
        assert ours == pytest.approx(theirs, abs=0.08)


@presets
def test_nothing_outside_a_ragged_source_matters(method, preset):
    exemplar = grain((80, 80))
    source = np.hypot(*(np.indices((80, 80)) - 35)) < 30
    painted = np.where(source[..., None], exemplar, np.uint8(255))
    first, second = (
        texstudio.synthesize(each, (50, 70), method, source=source, preset=preset)
        for each in (exemplar, painted)
    )
    np.testing.assert_array_equal(first, second)
    assert first.std() == pytest.approx(exemplar.std(), rel=0.2)


@presets
@pytest.mark.parametrize("shape", [(1, 1), (2, 3), (1, 50), (70, 1)])
def test_any_size_can_be_made_from_the_smallest_exemplar(method, preset, shape):
    made = texstudio.synthesize(grain((15, 15)) / 255, shape, method, preset=preset)
    assert made.shape == (*shape, 3)
    assert np.isfinite(made).all()
