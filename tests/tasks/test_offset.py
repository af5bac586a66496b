"""Fills that are copied from a place that the user chose."""

import numpy as np
import pytest

import texstudio
from tests.support import grain, square

SHAPE = (120, 400)
GRAIN = grain(SHAPE, 1)[..., 0] / 512
HOLE = square(SHAPE, 40, 30, 30)


def test_the_piece_is_copied_and_takes_the_light_of_its_new_place():
    image = GRAIN / 5 + np.linspace(0, 0.4, SHAPE[1])
    filled = texstudio.inpaint(np.where(HOLE, np.nan, image), HOLE, offset=(10, 300))
    assert np.corrcoef(filled[45:65, 35:55].ravel(), image[55:75, 335:355].ravel())[0, 1] > 0.95
    assert filled[HOLE].mean() == pytest.approx(image[HOLE].mean(), abs=0.02)


@pytest.mark.parametrize("offset", [(0, 7), (-55, 0), (3, -40)])
def test_a_piece_that_overlaps_the_hole_or_the_edge_never_reads_the_hole(offset):
    fills = [texstudio.inpaint(np.where(HOLE, x, GRAIN), HOLE, offset=offset) for x in (0, 1)]
    assert np.array_equal(*fills)
    assert fills[0][HOLE].std() == pytest.approx(GRAIN.std(), rel=0.3)


def test_on_a_tile_the_offset_wraps_too():
    filled = texstudio.inpaint(GRAIN, HOLE, offset=(0, -120), wrap=True)
    assert np.corrcoef(filled[45:65, 35:55].ravel(), GRAIN[45:65, 315:335].ravel())[0, 1] > 0.95


def test_on_a_tile_the_same_place_in_another_copy_is_refused():
    with pytest.raises(texstudio.InputError, match="away from the hole"):
        texstudio.inpaint(GRAIN, HOLE, offset=(0, SHAPE[1]), wrap=True)


def test_a_place_outside_the_picture_is_refused():
    with pytest.raises(texstudio.InputError, match="outside the picture"):
        texstudio.inpaint(GRAIN, HOLE, offset=(0, -120))


@pytest.mark.parametrize("corner", [(0, 0), (0, 390), (110, 0), (110, 390), (50, 390)])
def test_a_hole_on_the_pictures_border_is_copied_into(corner):
    hole, offset = square(SHAPE, *corner, 10), np.subtract((55, 200), corner)
    filled = texstudio.inpaint(GRAIN, hole, offset=tuple(offset.tolist()))
    assert np.corrcoef(filled[hole], GRAIN[55:65, 200:210].ravel())[0, 1] > 0.5


@pytest.mark.parametrize("options", [{"offset": (0, 200)}, {"method": "graft"}])
def test_a_hole_amid_transparency_takes_the_piece_as_it_is(options):
    image = np.dstack([GRAIN, ~square(SHAPE, 30, 20, 50)])
    filled = texstudio.inpaint(image, HOLE, **options)[HOLE]
    assert filled[:, 0].std() == pytest.approx(GRAIN.std(), rel=0.3)
    assert (filled[:, 1] == 1).all()


def test_the_note_names_what_the_offset_overrules():
    guides, source = [[(55, 0), (55, 100)]], ~HOLE
    *_, step = texstudio.inpaint_steps(GRAIN, HOLE, offset=(0, 99), guides=guides, source=source)
    assert step.note.endswith("A copy ignores the source and the guides.")
