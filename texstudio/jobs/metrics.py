"""Saves the metrics of runs as a CSV table."""

import csv
import io
from collections.abc import Mapping
from pathlib import Path

from texstudio.files.atomic import atomic_write
from texstudio.records.step import Step


def save_metrics(runs: Mapping[str, Step], path: Path) -> None:
    """Write a row for each iteration that led to each named step.

    The columns are the phase, the iteration and each metric. Then come ``hole``, if distant holes
    were filled apart, and ``run``, if there are several runs.
    """
    rows = [
        {"phase": phase, "iteration": iteration, **metrics, "hole": hole, "run": name}
        for name, step in runs.items()
        for hole, trace in enumerate(step.traces, start=1)
        for phase, iteration, metrics in trace.readings
    ]
    labels = {"hole": any(len(step.traces) > 1 for step in runs.values()), "run": len(runs) > 1}
    names = dict.fromkeys(["phase", "iteration", *(name for row in rows for name in row)])
    columns = [name for name in names if name not in labels]
    columns += [name for name, is_needed in labels.items() if is_needed]
    text = io.StringIO()
    table = csv.DictWriter(text, columns, extrasaction="ignore")
    table.writeheader()
    table.writerows(rows)
    with atomic_write(path) as stream:
        stream.write(text.getvalue().encode())
