import numpy as np
import pytest

import texstudio
from tests.support import grain, square

IMAGE = grain((40, 40))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"image": IMAGE[:6]}, "exemplar is too small"),
        ({"source": square(IMAGE.shape, 0, 0, 8)}, "exemplar is too small"),
        ({"shape": (0, 10)}, "height is 0"),
        ({"shape": (10, 2.5)}, "width is 2.5"),
        ({"shape": 64}, r"must be \(height, width\)"),
        ({"shape": (60000, 60000)}, "too large"),
        ({"method": "graft"}, "no method 'graft' for synthesize"),
        ({"frames": [IMAGE]}, "several frames"),
        ({"frames": [IMAGE[:20]], "method": "reciprocal"}, "frames of one size"),
        ({"image": IMAGE * np.nan}, "NaN"),
    ],
)
def test_bad_input_is_refused(changes, message):
    with pytest.raises(texstudio.InputError, match=message):
        texstudio.synthesize(**{"image": IMAGE, "shape": (32, 32)} | changes)


def test_a_flat_exemplar_gives_a_flat_picture():
    made = texstudio.synthesize(np.full((20, 20), 999, np.uint16), (30, 50))
    assert np.array_equal(made, np.full((30, 50), 999, np.uint16))


def test_another_seed_gives_another_picture():
    first, second = (texstudio.synthesize(IMAGE, (32, 32), seed=seed) for seed in (0, 1))
    assert np.mean(first == second) < 0.1
