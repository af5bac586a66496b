import numpy as np
import pytest
from skimage import data

import texstudio
from tests.patterns import patchwork
from tests.support import grain, square

PHOTOS = [data.gravel(), data.grass(), data.brick(), data.brick().T, grain((512, 512), 1)]
PICTURE, EXEMPLARS, TRUTH = patchwork(PHOTOS)


def test_labels_the_papers_patchwork():
    assert np.mean(texstudio.segment(PICTURE, EXEMPLARS) == TRUTH) > 0.9


def test_the_published_way_beats_chance_by_far():
    labels = texstudio.segment(PICTURE, EXEMPLARS, preset="As published", atoms=16)
    assert np.mean(labels == TRUTH) > 0.4


def test_a_scribble_on_each_texture_will_do():
    corners = [(20, 20), (20, 206), (206, 20), (206, 206), (113, 113)]
    scribbles = [square(TRUTH.shape, top, left, 30) for top, left in corners]
    assert np.mean(texstudio.segment(PICTURE, scribbles) == TRUTH) > 0.85


def test_exemplars_may_differ_from_the_picture_in_depth_and_channels():
    picture = np.hstack([data.gravel()[:96, :96], data.brick()[:96, :96]])
    deep = data.gravel()[-128:, -128:].astype(np.uint16) * 257
    colour = np.dstack([data.brick()[-128:, -128:] / 255] * 3)
    labels = texstudio.segment(picture, [deep, colour])
    assert np.mean(labels == (np.arange(192) >= 96)) > 0.9


@pytest.mark.parametrize("preset", [None, "As published"])
@pytest.mark.parametrize("shape", [(1, 1), (3, 40), (13, 7)])
def test_tiny_exemplars_that_differ_only_in_colour_label_a_tiny_picture(preset, shape):
    dark, light = grain((12, 12)) // 4, 255 - grain((12, 12)) // 4
    labels = texstudio.segment(255 - grain(shape) // 4, [dark, light], preset=preset, atoms=4)
    assert labels.shape == shape
    assert labels.mean() > 0.9


@pytest.mark.parametrize(
    ("exemplars", "message"),
    [
        (EXEMPLARS[:1], "two or more exemplars, not 1"),
        ([EXEMPLARS[0], EXEMPLARS[1][:5, :5]], "Exemplar 2 is too small"),
        ([np.zeros((256, 256), bool), EXEMPLARS[1]], "Exemplar 1 is too small"),
        ([np.ones((9, 9), bool), EXEMPLARS[1]], "Exemplar 1 is 9×9"),
    ],
)
def test_bad_exemplars_get_a_message(exemplars, message):
    with pytest.raises(texstudio.InputError, match=message):
        texstudio.segment(PICTURE, exemplars)
