"""Fills of a tile, whose opposite edges are neighbours."""

import numpy as np
import pytest
from scipy import ndimage

import texstudio
from tests.support import square
from texstudio.tasks.registry import TASKS

SHAPE = (96, 112)
ROWS, COLUMNS = np.indices(SHAPE)
NOISE = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=SHAPE), 3, mode="wrap")
TILE = 0.5 + 0.12 * NOISE / NOISE.std()
CORNER = np.roll(square(SHAPE, 0, 0, 28), (-14, -14), (0, 1))


def seam_step(tile, hole):
    """The mean step across the tile's edges within the hole, over the usual step of the texture."""
    steps = [
        abs(np.take(tile, 0, axis) - np.take(tile, -1, axis))[np.take(hole, 0, axis)]
        for axis in (0, 1)
    ]
    return np.concatenate(steps).mean() / abs(np.diff(TILE)).mean()


@pytest.mark.parametrize("method", TASKS["inpaint"].methods)
def test_a_hole_on_the_corner_is_filled_as_one_in_the_middle(method):
    filled = texstudio.inpaint(np.where(CORNER, 0, TILE), CORNER, method, wrap=True)
    assert np.array_equal(filled[~CORNER], TILE[~CORNER])
    assert seam_step(filled, CORNER) < 2


def test_without_wrap_the_same_fill_breaks_the_tile():
    assert seam_step(texstudio.inpaint(TILE, CORNER, "gaussian"), CORNER) > 3


@pytest.mark.parametrize(
    "hole",
    [
        abs(ROWS - 40) < 10,
        (abs(ROWS - 40) < 8) | (abs(COLUMNS - 3) < 9),
        (ROWS + COLUMNS) % 48 < 14,
    ],
    ids=["band", "cross", "diagonals"],
)
def test_a_hole_that_runs_right_round_the_tile_leaves_no_seam_anywhere(hole):
    filled = texstudio.inpaint(np.where(hole, 0, TILE), hole, "gaussian", wrap=True)
    assert np.array_equal(filled[~hole], TILE[~hole])
    for axis in (0, 1):
        steps = abs(filled - np.roll(filled, 1, axis)) * hole
        per_line = steps.sum(1 - axis) / np.maximum(hole.sum(1 - axis), 1)
        # The roughest of 200 short lines reaches 3.4 by chance. Unrelated sides would give 6.
        assert per_line.max() < 4 * abs(np.diff(TILE)).mean()


@pytest.mark.parametrize(
    ("geometry", "words"),
    [
        ({"wrap": "yes"}, "True or False"),
        ({"wrap": True, "plane": [(0, 0), (0, 50), (50, 50), (50, 0)]}, "no perspective"),
        ({"plane": [(0, 0), (0, 50), (50, 50)]}, "four corners"),
        ({"plane": "wall"}, "four corners"),
        ({"plane": [(0, 0), (0, 50), (50, np.nan), (50, 0)]}, "four corners"),
        ({"guides": [(0, 0), (9, 9)]}, "list of guides"),
        ({"guides": [[(4, 4), (4, 4)]]}, "different points"),
        ({"guides": 3}, "list of guides"),
        ({"offset": (0, 0)}, "another place"),
        ({"offset": 5}, "rows and columns"),
    ],
)
def test_bad_geometry_is_refused_with_its_cause(geometry, words):
    with pytest.raises(texstudio.InputError, match=words):
        texstudio.inpaint(TILE, CORNER, **geometry)


@pytest.mark.parametrize("tiles", [(0, 0), (0, 1), (-1, 2)])
def test_a_guide_on_any_copy_reaches_every_hole_that_it_crosses(tiles):
    hole = square(SHAPE, 40, 10, 16) | square(SHAPE, 40, 86, 16)
    guide = np.array([(48, -55), (48, 57)]) + np.multiply(tiles, SHAPE)
    *_, step = texstudio.inpaint_steps(TILE, hole, "graft", guides=[guide], wrap=True)
    assert [len(layout.contours) for layout in step.layouts] == [1, 1]
