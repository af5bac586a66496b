import numpy as np
import pytest

from tests.support import grain, square
from texstudio.numerics.regions import dilate
from texstudio.numerics.shifts import best_shifts, polish

FEATURES = grain((60, 70), 4)
HOLE = square((60, 70), 30, 8, 10)
RING = np.argwhere(dilate(HOLE, 3) & ~HOLE)


def planted():
    features = FEATURES.copy()
    features[6:26, 40:60] = features[25:45, 3:23] + 2
    return features


def test_finds_a_planted_copy_and_its_mean_squared_difference():
    shifts = best_shifts(planted(), ~HOLE, ~HOLE, HOLE, width=3, cover=1, count=3)
    assert shifts.offsets[0].tolist() == [-19, 37]
    assert shifts.costs[0] == pytest.approx(4 * 2**2, rel=0.01)


def test_a_shift_that_must_cover_the_hole_lands_wholly_on_the_source():
    source = ~HOLE & ~square(HOLE.shape, 15, 49, 1)
    shifts = best_shifts(planted(), ~HOLE, source, HOLE, width=3, cover=1, count=50)
    assert len(shifts.offsets) > 10
    for offset in shifts.offsets:
        points = np.argwhere(HOLE) + offset
        assert points.min() >= 0
        assert source[*points.T].all()


def test_polishing_steps_to_the_best_neighbour():
    offset, cost = polish(planted(), ~HOLE, RING, np.array([-18, 36]))
    assert (offset.tolist(), cost) == ([-19, 37], 16)
