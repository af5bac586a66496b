import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from tests.support import square
from texstudio import Picture
from texstudio.fill.context import cut_context
from texstudio.fill.holes import group_holes

SHAPE = (900, 1500)


@given(
    st.lists(
        st.tuples(
            st.integers(0, 899), st.integers(0, 1499), st.integers(1, 80), st.integers(1, 900)
        ),
        min_size=1,
        max_size=6,
    )
)
def test_groups_write_each_pixel_of_the_mask_exactly_once(bars):
    mask, written = np.zeros(SHAPE, bool), np.zeros(SHAPE, np.uint8)
    for top, left, height, width in bars:
        mask[top : top + height, left : left + width] = True
    for group in group_holes(mask):
        written[group.box] += group.kept
        assert mask[group.box][group.hole].all()
    assert np.array_equal(written, mask)


def test_near_holes_go_together_and_far_ones_apart():
    mask = square(SHAPE, 10, 10, 20) | square(SHAPE, 10, 40, 20) | square(SHAPE, 500, 900, 20)
    assert sorted(group.hole.sum() for group in group_holes(mask)) == [400, 800]


def test_a_long_scratch_is_cut_into_stretches():
    rows, columns = np.indices((3000, 3000))
    groups = group_holes(abs(rows - columns) < 3)
    assert sum(group.hole.size for group in groups) < 3000**2 / 3


def test_context_follows_the_hole_even_with_a_far_source():
    picture = np.zeros((3000, 3000), np.uint8)
    mask, source = square(picture.shape, 50, 50, 20), square(picture.shape, 2800, 2800, 150)
    context = cut_context([Picture(picture)], mask, source, group_holes(mask)[0], 96)
    assert context.hole.size < 300**2
    assert (context.hole.sum(), context.source.sum()) == (20**2, 150**2)


def test_a_wire_is_cut_into_stretches_though_a_thick_object_hangs_on_it():
    rows, columns = np.indices((2000, 2000))
    bird = square(rows.shape, 900, 900, 200)
    groups = group_holes((abs(rows - columns) < 30) | bird)
    assert sum(group.hole.size for group in groups) < 2000**2 / 2
    assert any((group.kept & bird[group.box]).sum() == bird.sum() for group in groups)
