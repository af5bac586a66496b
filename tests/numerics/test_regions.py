import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from scipy import ndimage

from texstudio.numerics import regions

masks = arrays(bool, array_shapes(min_dims=2, max_dims=2, max_side=14))


@given(masks, st.integers(0, 9))
def test_dilation_and_erosion_match_scipys(mask, reach):
    block = np.ones((2 * reach + 1,) * 2)
    assert np.array_equal(
        regions.dilate(mask, reach), ndimage.maximum_filter(mask, block.shape, mode="constant")
    )
    assert np.array_equal(
        regions.erode(mask, reach), ndimage.minimum_filter(mask, block.shape, mode="constant")
    )


@given(masks, st.integers(1, 6))
def test_patch_corners_are_those_of_squares_wholly_inside(mask, side):
    for (row, column), is_corner in np.ndenumerate(regions.patch_corners(mask, side)):
        assert is_corner == (mask[row : row + side, column : column + side].sum() == side**2)


@given(st.integers(-9, 9), st.integers(-9, 9))
def test_a_cut_out_is_a_slice_of_the_picture_padded_with_zeros(top, left):
    values = np.arange(1, 31).reshape(5, 6)
    part = regions.cut_out(values, (slice(top, top + 4), slice(left, left + 8)))
    assert np.array_equal(part, np.pad(values, 20)[top + 20 :, left + 20 :][:4, :8])


def test_the_border_of_a_point_is_a_disc():
    point = np.zeros((9, 9), bool)
    point[4, 4] = True
    assert regions.outer_border(point, 3).sum() == 28
