"""The figures of the Gaussian and linear models can be drawn, even from awkward pictures."""

import numpy as np
import pytest

from tests.support import grain
from texstudio.records.inputs import Inputs
from texstudio.tasks.registry import TASKS
from texstudio.tasks.run import finish, run

DIMENSIONS = {"picture": (2, 3), "signed": (2,), "curves": (1, 2), "log curves": (1, 2)}


@pytest.mark.parametrize("method", ["gaussian", "autoregressive", "reciprocal"])
@pytest.mark.parametrize("parameters", [{}, {"preset": "As published"}])
@pytest.mark.parametrize("picture", [grain((15, 40), 2), np.tile(grain((1, 30), 1), (30, 1, 1))])
def test_each_figure_is_finite_and_suits_its_kind(method, parameters, picture):
    model = finish(run(TASKS["learn"].recipe(method, parameters), Inputs((picture,)))).finding
    assert len(model.figures) >= 2
    for figure in model.figures:
        assert figure.values.ndim in DIMENSIONS[figure.kind]
        assert not np.isinf(figure.values).any()
        assert "plane" not in figure.title + figure.caption + "".join(figure.names)
        assert figure.kind != "log curves" or figure.values.min() > 0
