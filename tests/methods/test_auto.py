import numpy as np
import pytest
from skimage import data

import texstudio
from tests.support import grain, square
from texstudio.records.inputs import Inputs
from texstudio.tasks.registry import TASKS
from texstudio.tasks.run import finish, run

SHAPE = (256, 256)
BLOB = square(SHAPE, 110, 110, 32)
TILING = np.tile(grain((23, 31)), (12, 9, 1))[:256, :256]
FILLS = {
    "even grain": (grain(SHAPE), BLOB, "exemplar", {}),
    "an edge": (data.camera()[100:356, 100:356], BLOB, "exemplar", {}),
    "a scratch": (
        data.brick()[:256, :256],
        np.indices(SHAPE)[0] // 4 == 30,
        "exemplar",
        {"patch": 8},
    ),
    "a tiling": (TILING, BLOB, "hankel", {}),
    "dropouts": (grain((64, 64)), np.random.default_rng(0).random((64, 64)) < 0.4, "gaussian", {}),
}


@pytest.mark.parametrize("name", FILLS)
def test_names_its_choice_and_taking_it_over_gives_the_same_fill(name):
    image, hole, method, parameters = FILLS[name]
    result = finish(texstudio.inpaint_steps(image, hole))
    assert (result.finding.method, result.finding.parameters) == (method, parameters)
    assert result.note.startswith(TASKS["inpaint"].method(method).label + ": ")
    assert np.array_equal(result.image, texstudio.inpaint(image, hole, method, **parameters))


def test_restores_an_exact_tiling_exactly():
    assert np.array_equal(texstudio.inpaint(TILING, BLOB), TILING)


@pytest.mark.parametrize(
    ("image", "method"),
    [(TILING, "hankel"), (grain((128, 128)), "gaussian"), (data.gravel()[:160, :160], "exemplar")],
)
def test_chooses_for_synthesis_too(image, method):
    recipe = TASKS["synthesize"].recipe(None, {"width": 64, "height": 64})
    assert finish(run(recipe, Inputs((image,)))).finding.method == method


@pytest.mark.parametrize("method", ["auto", "exemplar", "graft"])
def test_reports_where_the_pixels_came_from(method):
    image = grain((400, 400))
    image[230:330, 130:230] = image[230:330, 230:330]
    result = finish(texstudio.inpaint_steps(image, square(image.shape, 260, 260, 40), method))
    copies = result.layouts[0].copies
    assert ((copies[:, 0] >= 260) & (copies[:, 0] < 300)).all()
    assert (copies[:, 1] - copies[:, 0] == (0, -100)).all()
    assert method != "auto" or result.note.endswith("about 100 pixels to the left.")


def test_copies_from_a_far_source_are_placed_in_the_picture():
    image, source = grain((100, 900)), np.indices((100, 900))[1] >= 800
    result = finish(texstudio.inpaint_steps(image, square(image.shape, 30, 30, 30), source=source))
    assert source[*result.layouts[0].copies[:, 1].astype(int).T].all()
    assert result.note.endswith("from the source, away from the hole.")
