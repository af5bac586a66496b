import numpy as np
import pytest

from texstudio.gui.model.sliders import place_of, value_at
from texstudio.tasks.registry import TASKS


def test_every_slider_spans_its_range_in_order_and_finds_its_own_place():
    numbers = {
        parameter
        for task in TASKS.values()
        for method in task.methods.values()
        for parameter in task.parameters(method).values()
        if not isinstance(parameter.default, bool | str)
    }
    for parameter in numbers:
        values = [value_at(parameter, place) for place in np.linspace(0, 1, 41)]
        assert (values[0], values[-1]) == parameter.limits, parameter
        assert values == sorted(values)
        default = value_at(parameter, place_of(parameter, parameter.default))
        assert default == pytest.approx(parameter.default, rel=0.005), parameter
