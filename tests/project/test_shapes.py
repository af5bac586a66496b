import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage
from skimage.measure import points_in_poly
from skimage.segmentation import flood

from tests.support import grain
from texstudio.project import shapes

SHAPE = (50, 70)
POINTS = st.tuples(st.floats(-300, 300), st.floats(-80, 80))
INSIDE = st.tuples(st.floats(0, 69.99), st.floats(0, 49.99))
CENTRES = np.dstack(np.indices(SHAPE)[::-1]) + 0.5


def painted(*stamps, shape=SHAPE):
    mask = np.zeros(shape, bool)
    for box, covered in stamps:
        mask[box] |= covered
    return mask


@given(POINTS, POINTS, st.floats(1, 60))
def test_a_stroke_covers_what_lies_within_its_radius(start, end, radius):
    along = np.subtract(end, start)
    share = ((CENTRES - start) @ along / max(along @ along, 1e-12)).clip(0, 1)
    distance = np.linalg.norm(CENTRES - start - share[..., None] * along, axis=2)
    mask = painted(*shapes.stroke(start, end, (radius, radius), SHAPE))
    assert mask[distance < radius - 0.05].all()
    assert not mask[distance > radius + 1e-6].any()


@given(INSIDE, INSIDE)
def test_the_finest_stroke_has_no_gaps(start, end):
    mask = painted(*shapes.stroke(start, end, (0.05, 0.05), SHAPE))
    assert ndimage.label(mask, np.ones((3, 3)))[1] == 1
    assert mask[int(start[1]), int(start[0])]
    assert mask[int(end[1]), int(end[0])]


@pytest.mark.parametrize("seed", range(8))
def test_a_lasso_covers_the_centres_inside_it(seed):
    rng = np.random.default_rng(seed)
    angles, radii = np.linspace(0, 2 * np.pi, 12, endpoint=False), rng.uniform(5, 60, 12)
    points = np.c_[35 + radii * np.cos(angles), 25 + radii * np.sin(angles)][
        :: 1 if seed % 2 else -1
    ]
    expected = points_in_poly(CENTRES.reshape(-1, 2), points).reshape(SHAPE)
    np.testing.assert_array_equal(painted(shapes.polygon(points.tolist(), SHAPE)), expected)


def test_a_lasso_that_goes_round_twice_leaves_no_hole():
    loop = [(10, 10), (30, 10), (30, 30), (10, 30)]
    assert painted(shapes.polygon(loop * 2, SHAPE)).sum() == 400


@pytest.mark.parametrize("tolerance", [0, 12, 22, 255])
def test_the_wand_is_a_flood_fill_however_far_it_spreads(tolerance):
    picture = grain((700, 300), 1)[..., 0]
    stamp = shapes.similar(picture, 20, 280, tolerance, contiguous=True)
    expected = flood(picture.astype(int), (20, 280), tolerance=tolerance)
    np.testing.assert_array_equal(painted(stamp, shape=picture.shape), expected)


def test_the_wand_can_pick_out_nan():
    picture = np.ones(SHAPE, np.float16)
    picture[5:9, 5:9] = np.nan
    np.testing.assert_array_equal(
        painted(shapes.similar(picture, 6, 6, 0.1, contiguous=True)), np.isnan(picture)
    )


@pytest.mark.parametrize("reach", [1, 2, 7, 100])
def test_growing_and_shrinking_go_by_true_distance(reach):
    mask = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=SHAPE), 5) > 0.02
    grown = painted(shapes.grown(mask, reach))
    np.testing.assert_array_equal(grown, ndimage.distance_transform_edt(~mask) <= reach)
    shrunk = mask & ~painted(shapes.rim(mask, reach))
    np.testing.assert_array_equal(shrunk, ndimage.distance_transform_edt(mask) > reach)


@given(st.integers(0, 49), st.integers(0, 69), st.integers(0, 5))
def test_on_a_tile_the_wand_floods_as_it_would_among_copies(row, column, seed):
    pixels = (np.random.default_rng(seed).random(SHAPE) < 0.3).astype(np.uint8)
    pixels[row, column] = 1
    copies = flood(np.tile(pixels, (3, 3)), (50 + row, 70 + column))
    found = painted(shapes.similar(pixels, row, column, 0, contiguous=True, wrap=True))
    assert (found == copies.reshape(3, 50, 3, 70).any(axis=(0, 2))).all()


@given(st.integers(1, 60), st.integers(0, 5))
def test_on_a_tile_growing_and_shrinking_cross_the_seam(reach, seed):
    mask = np.random.default_rng(seed).random(SHAPE) < 0.002
    near = ndimage.distance_transform_edt(~np.tile(mask, (3, 3)))[50:100, 70:140] <= reach
    assert (painted(shapes.grown(mask, reach, wrap=True)) == near).all()
    assert (painted(shapes.rim(~mask, reach, wrap=True)) == near).all()


def test_a_stroke_has_a_loop_only_where_it_comes_back():
    square = [(10, 10), (40, 10), (40, 40), (10, 40)]
    assert not list(shapes.loops(square, 4))
    assert not list(shapes.loops([(5, 5)], 4))
    (loop,) = shapes.loops([(60, 10), *square[1::-1], (10, 40), (40, 40), (40, 2)], 4)
    inside = painted(shapes.polygon(loop, SHAPE))
    assert inside[12:38, 12:38].all()
    assert not inside[:, 46:].any()
