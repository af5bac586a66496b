import numpy as np
import pytest

import texstudio
from tests.support import grain
from texstudio.records.inputs import Inputs
from texstudio.tasks.extend import margins
from texstudio.tasks.registry import TASKS
from texstudio.tasks.run import finish, run


def extended(image, **sides):
    return finish(run(TASKS["extend"].recipe(None, sides), Inputs((image,)))).image


def test_keeps_the_picture_in_place_and_fills_the_new_border():
    image = grain((80, 90))
    wider = extended(image, left=30, right=0, top=7, bottom=20)
    assert wider.shape == (107, 120, 3)
    assert np.array_equal(wider[7:87, 30:], image)
    assert np.diff(wider[:, :30].astype(float), axis=1).std() == pytest.approx(
        np.diff(image.astype(float), axis=1).std(), rel=0.2
    )


def test_adding_nothing_is_refused():
    with pytest.raises(texstudio.InputError, match="nothing to add"):
        extended(grain((20, 20)), left=0, right=0, top=0, bottom=0)


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({"ratio": "16:9"}, ((0, 0), (20, 20))),
        ({"ratio": "1:1"}, ((15, 15), (0, 0))),
        ({"ratio": "4:3"}, ((0, 0), (0, 0))),
        ({"percent": 10.0}, ((4, 5), (6, 6))),
        ({"percent": 100.0, "ratio": "2:1"}, ((45, 45), (120, 120))),
    ],
)
def test_a_ratio_or_a_percentage_sets_the_sides(values, expected):
    assert margins(values, (90, 120)) == expected
