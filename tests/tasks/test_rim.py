"""What lies on a hole's rim and belongs to an object does not colour the fill."""

import numpy as np
import pytest
from scipy import ndimage
from skimage import data

import texstudio
from tests.support import grain

ROWS, COLUMNS = np.indices((240, 240))
RADIUS = np.hypot(ROWS - 120, COLUMNS - 120)
HOLE = RADIUS < 36
INSIDE = RADIUS < 30
SKY = (grain((240, 240)) // 32 + np.uint8([70, 120, 190]) + (ROWS // 12)[..., None]).astype("u1")
SAND = grain((240, 240), seed=2) // 4 + np.uint8([130, 110, 70])
GRASS = np.dstack([data.grass()[:240, :240] // 2 + 50] * 3)


def tint(filled, truth):
    """The largest error in the local mean colour, from six pixels inside the rim."""
    errors = (filled - truth.astype(float)) * INSIDE[..., None]
    return np.abs(ndimage.gaussian_filter(errors, (6, 6, 0))).max()


@pytest.mark.parametrize("method", ["auto", "exemplar", "graft"])
@pytest.mark.parametrize("colour", [(250, 30, 30), (10, 10, 10), (95, 145, 215)])
@pytest.mark.parametrize("arc", [slice(None), slice(0, 110)], ids=["all round", "on one side"])
def test_a_fringe_does_not_tint_a_smooth_sky(method, colour, arc):
    photo = SKY.copy()
    photo[arc][RADIUS[arc] < 38] = colour
    filled = texstudio.inpaint(photo, HOLE, method)
    assert np.array_equal(filled[~HOLE], photo[~HOLE])
    assert tint(filled, SKY) <= 3


@pytest.mark.parametrize("texture", [SAND, GRASS], ids=["sand", "grass"])
@pytest.mark.parametrize("colour", [(250, 30, 30), (70, 70, 70)])
def test_a_fringe_does_not_tint_a_texture(texture, colour):
    photo = np.where((RADIUS < 38)[..., None], np.uint8(colour), texture)
    means = [each[INSIDE].mean(axis=0) for each in (texstudio.inpaint(photo, HOLE), texture)]
    assert np.abs(np.subtract(*means)).max() <= 5


@pytest.mark.parametrize("source", [COLUMNS < 135, COLUMNS < 60], ids=["near", "far"])
@pytest.mark.parametrize("method", ["auto", "graft"])
def test_a_subject_outside_the_source_does_not_glow_into_the_hole(source, method):
    photo = np.where((COLUMNS >= 138)[..., None], np.uint8([240, 30, 20]), SKY)
    assert tint(texstudio.inpaint(photo, HOLE, method, source=source), SKY) <= 3
