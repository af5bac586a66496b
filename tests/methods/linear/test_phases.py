"""The Gaussian and linear methods count their steps as their algorithms do."""

import numpy as np
import pytest

import texstudio
from tests.support import grain, square

PICTURE, HOLE = grain((64, 64)) / 255, square((64, 64), 20, 20, 20)


def states(method, phase, **parameters):
    steps = list(texstudio.inpaint_steps(PICTURE, HOLE, method, **parameters))
    assert steps[0].phase == "learning"
    return {step.phase_iteration: step for step in steps if step.phase == phase}


@pytest.mark.parametrize("preset", [None, "As published"])
@pytest.mark.parametrize(
    ("method", "phase", "limit"),
    [
        ("gaussian", "conjugate gradients", "iterations"),
        ("autoregressive", "Gibbs sampling", "sweeps"),
        ("reciprocal", "conjugate gradients", "iterations"),
    ],
)
def test_iteration_k_is_the_result_of_a_run_of_k_iterations(method, phase, limit, preset):
    found = states(method, phase, preset=preset, **{limit: 3})
    assert list(found) == [0, 1, 2, 3]
    for count in (1, 2, 3):
        shorter = texstudio.inpaint(PICTURE, HOLE, method, preset=preset, **{limit: count})
        np.testing.assert_array_equal(found[count].image, shorter)
        assert not np.array_equal(found[count - 1].image, shorter)


def test_the_map_fill_counts_its_sweeps_and_then_its_iterations():
    settings = {"output": "map", "sweeps": 7}
    sweeps = states("autoregressive", "Gibbs sampling", **settings)
    iterations = states("autoregressive", "conjugate gradients", **settings)
    assert sweeps[5].status == "Gibbs sampling, sweep 5 of 7"
    assert len(iterations) > 5
    assert list(iterations) == list(range(1, len(iterations) + 1))
