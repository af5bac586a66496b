import numpy as np
import pytest
from scipy import ndimage
from skimage import data

from texstudio.records.inputs import Inputs
from texstudio.tasks.registry import TASKS
from texstudio.tasks.run import finish, run


@pytest.mark.parametrize(("preset", "size"), [(None, 3), (None, 11), ("As published", 6)])
def test_takes_a_patch_size_and_reports_each_exemplars_error_map(preset, size):
    photos = data.gravel(), data.brick() // 2
    picture = np.hstack([photo[:70, :64] for photo in photos])
    inputs = Inputs((picture,), exemplars=tuple(photo[-96:, -96:] for photo in photos))
    found, other = (
        finish(run(TASKS["segment"].recipe(None, {"preset": preset} | each), inputs)).finding
        for each in ({"patch_size": size}, {})
    )
    assert found.errors.shape == (2, 70, 128)
    assert not np.array_equal(found.errors, other.errors)
    for labels in (found.indices, found.errors.argmin(axis=0)):
        assert np.mean(labels == (np.arange(128) >= 64)) > 0.9


def published(picture, *exemplars):
    recipe = TASKS["segment"].recipe(None, {"preset": "As published", "atoms": 8, "patch_size": 4})
    return finish(run(recipe, Inputs((picture,), exemplars=exemplars)))


def test_the_projected_pictures_are_those_whose_errors_decide():
    photos = data.gravel()[:48, :48], data.brick()[:48, :48]
    step = published(np.hstack(photos), *photos)
    for figure, errors in zip(step.live.figures(), step.finding.errors, strict=True):
        squares = (figure.values[..., 0] - np.hstack(photos) / 255) ** 2
        np.testing.assert_allclose(ndimage.gaussian_filter(squares, 6), errors, atol=1e-6)


def test_the_whole_of_a_large_exemplar_is_learned_from():
    gravel, brick = data.gravel()[:24], data.brick()[:24] // 2
    long = np.hstack([np.full((24, 520), 200, np.uint8), gravel, gravel, gravel])
    assert published(gravel[:, :64], brick, long).finding.indices.mean() > 0.9
