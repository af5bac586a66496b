import numpy as np
import pytest
from scipy import ndimage
from skimage import data

import texstudio
from tests.support import grain, square
from texstudio.methods.exemplar.blend import blend
from texstudio.methods.exemplar.canvas import KNOWN_TRUST, Canvas
from texstudio.methods.exemplar.field import Field
from texstudio.methods.exemplar.scales import Scale

NO_HINTS = np.zeros((0, 2), np.int64)


@pytest.mark.parametrize("side", [4, 7, 8, 13, 16, 32])
def test_the_vector_distance_equals_a_plain_sum(side):
    rng = np.random.default_rng(side)
    source = rng.integers(256, size=(40, 44, 4), dtype=np.uint8)
    everywhere = np.ones((40, 44), bool)
    canvas = Canvas.torus((9, 10), side, 3)
    field = Field(Scale(source, everywhere, everywhere, ~everywhere), canvas, rng)
    field.start_from(rng.integers(256, size=field.features.shape))
    list(field.search(NO_HINTS, 0.0, 20, 1))
    squares = [
        np.square(
            field.features[top:, left:][:side, :side].astype(int) - source[y:, x:][:side, :side]
        ).mean()
        for top, row in zip(canvas.tops, field.matches, strict=True)
        for left, (y, x) in zip(canvas.lefts, row, strict=True)
    ]
    assert canvas.trust.min() == KNOWN_TRUST
    assert field.error == pytest.approx(np.sqrt(np.mean(squares)) / 255, rel=1e-4)


def test_search_finds_where_a_canvas_was_cut_from():
    source, rng = grain((90, 90), 4), np.random.default_rng(0)
    everywhere = np.ones((90, 90), bool)
    canvas = Canvas.torus((32, 32), 8, 2)
    field = Field(Scale(source, everywhere, everywhere, ~everywhere), canvas, rng)
    field.start_from(source[31:71, 17:57])
    for way in (1, -1) * 4:
        list(field.search(NO_HINTS, 0.0, 64, way))
    assert (field.matches[..., 0] == canvas.tops[:, None] + 31).all()
    assert (field.matches[..., 1] == canvas.lefts + 17).all()


def test_blending_two_unrelated_grains_keeps_their_contrast():
    layers = np.random.default_rng(0).normal(0.5, 0.1, (2, 80, 80, 1)).astype(np.float32)
    sums = np.concatenate([layers, layers**2, np.ones_like(layers)], axis=3).sum(axis=0)
    assert np.concatenate(list(blend(sums, 0.0))).std() == pytest.approx(0.1 / 2**0.5, rel=0.05)
    assert np.concatenate(list(blend(sums, 1.0))).std() == pytest.approx(0.1, rel=0.05)


@pytest.mark.parametrize("method", ["exemplar", "auto"])
@pytest.mark.parametrize("slope", [0, 0.3, -1])
def test_carries_a_straight_edge_across_a_wide_hole(method, slope):
    rows, columns = np.indices((256, 256)) - 128
    above = rows < slope * columns
    image = (grain((256, 256), 1)[..., 0] // 4 + np.where(above, 150, 30)).astype(np.uint8)
    hole = np.hypot(rows, columns) < 45
    filled = texstudio.inpaint(image, hole, method)
    assert np.mean((filled > 122)[hole] == above[hole]) > 0.97


@pytest.mark.parametrize("method", ["exemplar", "graft", "auto"])
def test_follows_a_smooth_gradient_with_no_step(method):
    rows, columns = np.indices((160, 160))
    image = 0.2 + rows / 400 + columns / 900
    hole = square(image.shape, 60, 60, 40)
    assert np.abs(texstudio.inpaint(image, hole, method) - image).max() < 3 / 255


def test_streams_from_coarse_to_fine():
    image = data.gravel()[:256, :256]
    hole = square(image.shape, 70, 70, 110)
    steps = [step for step in texstudio.inpaint_steps(image, hole, "exemplar") if step.changes]
    detail = [
        ndimage.laplace(step.image.astype(float))[hole].std() for step in (steps[0], steps[-1])
    ]
    assert len(steps) > 8
    assert detail[0] < 0.8 * detail[1]
    assert detail[1] == pytest.approx(ndimage.laplace(image.astype(float))[hole].std(), rel=0.2)
