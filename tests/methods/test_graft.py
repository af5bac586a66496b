import numpy as np
import pytest

import texstudio
from tests.support import grain, square
from texstudio.tasks.run import finish


@pytest.mark.parametrize(("size", "side"), [(200, 30), (900, 101)])
def test_finds_a_twin_and_corrects_its_brightness(size, side):
    image = grain((size, size), 1)[..., 0] / 255
    top, twin, margin = size // 2, size // 2 - 2 * side - 7, 16
    image[twin - margin :, twin - margin :][: side + 2 * margin, : side + 2 * margin] = (
        image[top - margin :, top - margin :][: side + 2 * margin, : side + 2 * margin] + 0.04
    )
    hole = square(image.shape, top, top, side)
    assert np.abs(texstudio.inpaint(image, hole, "graft") - image).max() < 1 / 255


def test_kriging_brings_the_rim_closer_than_the_copy_was():
    image = grain((160, 160))
    hole = square(image.shape, 60, 60, 30)
    rim = hole & ~square(image.shape, 61, 61, 28)
    steps = [step for step in texstudio.inpaint_steps(image, hole, "graft") if step.changes]
    copied, healed = (
        np.abs(step.image[rim] - image[rim].astype(int)).mean() for step in (steps[0], steps[-1])
    )
    assert healed < 0.75 * copied


def test_says_so_when_no_piece_is_large_enough():
    image = grain((80, 80))
    result = finish(texstudio.inpaint_steps(image, square(image.shape, 18, 18, 44), "graft"))
    assert "No one piece" in result.note
