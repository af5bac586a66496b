import numpy as np
import pytest
from skimage import data

import texstudio
from tests.support import grain, square
from texstudio.tasks.contract import Inputs
from texstudio.tasks.registry import TASKS
from texstudio.tasks.run import finish, run

SHAPE = (256, 256)
BLOB = square(SHAPE, 110, 110, 32)
TILING = np.tile(grain((23, 31)), (12, 9, 1))[:256, :256]
FILLS = {
    "even grain": (grain(SHAPE), BLOB, "graft", {}),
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
