import csv

import pytest

from texstudio.jobs.metrics import save_metrics
from texstudio.records.progress import Progress
from texstudio.records.step import Step


def after(*readings, step=None):
    step = step or Step(())
    for phase, iteration, metrics in readings:
        step = step.after(Progress(metrics=metrics, phase=phase, phase_iteration=iteration))
    return step


@pytest.fixture
def table(tmp_path):
    def table(runs):
        save_metrics(runs, tmp_path / "run.csv")
        return list(csv.reader((tmp_path / "run.csv").read_text().splitlines()))

    return table


def test_the_table_has_a_row_for_each_iteration_and_a_column_for_each_metric(table):
    step = after(("a", 0, {}), ("a", 1, {"x": 0.1}), ("b", 1, {"y": 1e-14, "x": 2}))
    assert table({"": step}) == [
        ["phase", "iteration", "x", "y"],
        ["a", "1", "0.1", ""],
        ["b", "1", "2.0", "1e-14"],
    ]
    assert table({"": Step(())}) == [["phase", "iteration"]]


def test_holes_and_runs_are_named_in_the_last_columns(table):
    first, second = (after(("a", 1, {"x": x})) for x in (1, 2))
    both = Step((), traces=first.traces + second.traces)
    header, *rows = table({"one": first, "two, both": both})
    assert header[2:] == ["x", "hole", "run"]
    assert [row[2:] for row in rows] == [
        ["1.0", "1", "one"],
        ["1.0", "1", "two, both"],
        ["2.0", "2", "two, both"],
    ]


def test_a_step_keeps_its_own_readings_whatever_follows_it(table):
    early = after(("a", 1, {"x": 1}))
    late, other = (after(("a", 2, {"x": x}), step=early) for x in (2, 3))
    values = [[row[2] for row in table({"": step})[1:]] for step in (early, late, other)]
    assert values == [["1.0"], ["1.0", "2.0"], ["1.0", "3.0"]]


def test_a_count_that_restarts_begins_a_new_curve():
    counts = [("a", 1), ("a", 2), ("a", 1), ("b", 2), ("b", 3)]
    (trace,) = after(*((phase, count, {"x": count}) for phase, count in counts)).traces
    found = [(curve.phase, curve.values.tolist()) for curve in trace.curves()]
    assert found == [("a", [1, 2]), ("a", [1]), ("b", [2, 3])]
