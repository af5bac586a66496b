"""Moved objects, with no window."""

import numpy as np
import pytest

from tests.support import grain, square
from texstudio import InputError, Picture
from texstudio.project.reframing import Reframing
from texstudio.project.retouching import carry_out
from texstudio.project.stack import Stack
from texstudio.records.marks import PackedMarks
from texstudio.records.recipe import Recipe
from texstudio.records.retouch import Move, Retouch

SHAPE = 48, 80
OBJECT = square(SHAPE, 10, 10, 12)


def moved(pictures, move):
    recipe = Recipe("inpaint", "gaussian", {}, 0)
    *_, made = carry_out(Retouch("Move", PackedMarks.of(OBJECT), recipe, move=move), pictures)
    return made


def test_a_flipped_objects_normals_face_the_other_way():
    normals = np.where(OBJECT[..., None], (204, 128, 230), (128, 128, 255)).astype(np.uint8)
    pictures = Picture(grain(SHAPE)), Picture(normals)
    stack = Stack(pictures, [moved(pictures, Move((0, 40), flips=(False, True)))])
    np.testing.assert_allclose(stack.maps[1][16, 56], (51, 128, 230), atol=1)


def test_a_move_whose_origin_was_cropped_away_cannot_run_again():
    picture = Picture(grain(SHAPE))
    (kept,) = Reframing((48, 40), (0, -40)).retouches([moved((picture,), Move((0, 40)))])
    with pytest.raises(InputError, match="Undo the crop"):
        list(carry_out(kept, (Picture(picture.pixels[:, 40:]),)))
