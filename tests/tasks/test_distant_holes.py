import pytest

from tests.support import grain, square
from texstudio.records.inputs import Inputs
from texstudio.tasks.registry import TASKS
from texstudio.tasks.run import finish, run

PICTURE = grain((48, 300), 1)
HOLES = square(PICTURE.shape, 20, 20, 6), square(PICTURE.shape, 12, 250, 24)
RECIPE = TASKS["inpaint"].recipe("autoregressive", {"preset": "As published", "sweeps": 12})


@pytest.mark.parametrize("threads", [1, 2])
def test_the_count_runs_once_and_each_hole_keeps_its_whole_curve(threads):
    steps = list(run(RECIPE, Inputs((PICTURE,), HOLES[0] | HOLES[1]), threads=threads))
    counts = [step.phase_iteration for step in steps]
    assert counts == sorted(counts)
    assert set(counts) == set(range(13))
    for trace, hole in zip(steps[-1].traces, HOLES, strict=True):
        (alone,) = finish(run(RECIPE, Inputs((PICTURE,), hole))).traces
        assert [each.iteration for each in trace.readings] == list(range(1, 13))
        assert trace.readings == alone.readings
