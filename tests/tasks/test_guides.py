import numpy as np
import pytest

import texstudio
from tests.support import grain
from texstudio.errors import InputError
from texstudio.tasks.registry import TASKS
from texstudio.tasks.run import finish

ROWS, COLUMNS = np.indices((128, 128))
HOLE = np.hypot(ROWS - 64, COLUMNS - 64) < 30
LEVEL = [(70, 10), (70, 118)]
PEAK = [(70, 10), (70, 44), (50, 64), (70, 84), (70, 118)]


def above(guide):
    rows, columns = np.transpose(guide)
    return np.interp(COLUMNS, columns, rows) > ROWS


def horizon(guide=LEVEL):
    """A faint, bright sky over rough, dark ground."""
    noise = grain((128, 128), 1)[..., 0] - 128.0
    return np.where(above(guide), 200 + noise / 16, 60 + noise / 2).astype(np.uint8)


@pytest.mark.parametrize("method", TASKS["inpaint"].methods)
def test_the_edge_follows_the_guide_and_each_side_has_its_own_grain(method):
    image = horizon()
    filled = texstudio.inpaint(image, HOLE, method, guides=[PEAK])
    assert np.mean((filled > 140)[HOLE] == above(PEAK)[HOLE]) > 0.97
    assert filled[HOLE & (ROWS < 46)].std() < 2 * image[:60].std()
    assert filled[HOLE & (ROWS > 74)].std() > 0.5 * image[80:].std()
    assert np.array_equal(filled[~HOLE], image[~HOLE])


def test_a_roughly_drawn_guide_leaves_one_sharp_edge():
    filled = texstudio.inpaint(horizon(), HOLE, guides=[[(67, 28), (72, 100)]])
    assert np.mean((filled > 140)[HOLE] == above(LEVEL)[HOLE]) > 0.98
    assert (np.abs(filled[:, 50:78].mean(axis=1) - 130) < 35).sum() <= 1


def test_a_guide_carries_a_thin_line_and_may_end_in_the_hole():
    image = np.where(np.abs(ROWS - 64) < 2, 20, 200).astype(np.uint8)
    image[:, 80:] = 200
    filled = texstudio.inpaint(image, HOLE, "gaussian", guides=[[(64, 5), (64, 70)]])
    assert filled[64, 30:68].max() < 40
    assert filled[[56, 72], 40:90].min() > 180


def test_a_side_of_one_flat_colour_stays_that_colour():
    image = np.where(above(LEVEL)[..., None], np.uint8([255, 255, 255]), grain((128, 128)))
    filled = texstudio.inpaint(image, HOLE, "gaussian", guides=[LEVEL])
    assert (filled[:62] == 255).all()


def test_reports_the_guide_and_leaves_other_holes_alone():
    other = (ROWS < 10) & (COLUMNS < 10)
    result = finish(texstudio.inpaint_steps(horizon(), HOLE | other, guides=[LEVEL]))
    assert result.note.startswith("Drew the edge along the guide.")
    assert result.fraction == 1
    assert any(
        np.abs(line[:, 0] - 70).max() < 1 for each in result.layouts for line in each.contours
    )
    assert np.array_equal(result.image[other], texstudio.inpaint(horizon(), HOLE | other)[other])


@pytest.mark.parametrize(
    ("guide", "words"),
    [
        ([(5, 5), (5, 120)], "Guide 2 misses the hole"),
        ([(-1e5, 5), (1e5, 5)], "Guide 2 misses the hole"),
        ([(60, 60), (70, 70)], "Guide 2 lies wholly in the hole"),
    ],
)
def test_refuses_a_guide_that_cannot_be_followed(guide, words):
    with pytest.raises(InputError, match=words):
        texstudio.inpaint(horizon(), HOLE, guides=[LEVEL, guide])


@pytest.mark.parametrize("seed", range(12))
def test_any_scribbled_guides_give_the_pictures_own_tones(seed):
    rng = np.random.default_rng(seed)
    image = grain((128, 128)) // 4 + 100
    hole = np.roll(HOLE, rng.integers(-60, 60, 2), (0, 1)) & (rng.random((128, 1)) < 0.9)
    ends = [np.argwhere(each)[rng.integers(each.sum())] for each in (hole, ~hole)]
    guides = [[*ends, *rng.uniform(-50, 180, (count, 2))] for count in range(1 + seed % 3)]
    filled = texstudio.inpaint(image, hole, guides=guides)
    assert np.abs(filled.astype(int) - 132).max() < 50


def test_on_a_tile_a_guide_is_not_refused_for_the_part_that_wraps_into_the_hole():
    hole = np.abs(ROWS - 64) < 10
    filled = texstudio.inpaint(
        grain((128, 128)), hole, guides=[[(64, -140), (64, 140), (30, 140)]], wrap=True
    )
    assert filled[hole].mean() == pytest.approx(128, abs=15)


def test_a_guide_of_very_many_shaky_points_is_thinned_to_the_line_it_follows():
    rows, columns = np.indices((160, 160))
    image = np.where(rows < 80, 200, 50).astype(np.uint8)
    hole = np.hypot(rows - 80, columns - 80) < 30
    shake = np.random.default_rng(0).normal(0, 0.7, 10_000)
    guide = np.column_stack([79.5 + shake, np.linspace(-2000, 2000, 10_000)])
    result = finish(texstudio.inpaint_steps(image, hole, guides=[guide]))
    assert len(result.layouts[0].contours[0]) < 300
    assert np.mean((result.image > 125)[hole] == (image > 125)[hole]) > 0.97
