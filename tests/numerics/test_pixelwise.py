import numpy as np
import pytest

from texstudio.numerics.pixelwise import replace_masked, squared_norms, take_masked


@pytest.mark.parametrize("shape", [(5, 7, 3), (1, 1, 1), (9, 4), (4, 6, 0)])
@pytest.mark.parametrize("share", [0, 0.5, 1])
def test_taking_and_putting_match_plain_indexing_on_a_strided_picture(shape, share):
    rng = np.random.default_rng(0)
    pixels, mask = np.asfortranarray(rng.random(shape))[::-1], rng.random(shape[:-1]) < share
    np.testing.assert_array_equal(take_masked(pixels, mask), pixels[mask])
    expected = pixels.copy()
    expected[mask] *= -1
    np.testing.assert_array_equal(replace_masked(pixels, mask, -pixels[mask]), expected)
    assert (pixels >= 0).all()


def test_squares_are_the_squared_lengths_of_colours():
    pixels = np.random.default_rng(0).random((5, 7, 3))
    np.testing.assert_allclose(squared_norms(pixels), np.linalg.norm(pixels, axis=2) ** 2)
