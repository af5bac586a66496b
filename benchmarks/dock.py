"""How much longer a run takes with the dock open, as a ratio of the best of several runs.

python -m benchmarks.dock
"""

import tempfile
import time
from pathlib import Path

from scripts.figures.watch_and_tune import Student
from texstudio.gui.app import create_app
from texstudio.gui.bench.comparison import Section

RUNS = {"Kokaram, Fig. 3": ("sweeps", 25), "Fig. 1: Convergence": ("iterations", 150)}
DOCKS = {
    "closed": set(),
    "plots": {Section.PLOTS},
    "plots and side by side": {Section.PLOTS, Section.PICTURES},
    "live model": {Section.MODEL},
}


def measure(student: Student, sections: set[Section]) -> tuple[float, float]:
    """Return the run's own seconds, and the processor's, with one earlier result on view."""
    studio = student.window.studio
    student.comparison.show(sections)
    student.do()
    start = time.process_time()
    studio.controller.run()
    studio.runner.worker.finish()
    times = studio.document.shown.seconds, time.process_time() - start
    studio.document.remove(studio.document.shown)
    return times


create_app()
with tempfile.TemporaryDirectory() as scratch:
    student = Student(Path(scratch))
    for title, setting in RUNS.items():
        student.open_example(title)
        student.tuning.set_value(*setting)
        student.do("run")
        rounds = [[measure(student, each) for each in DOCKS.values()] for _ in range(3)]
        best = [
            [min(each) for each in zip(*times, strict=True)] for times in zip(*rounds, strict=True)
        ]
        for name, (wall, processor) in zip(DOCKS, best, strict=True):
            ratios = f"wall time ×{wall / best[0][0]:.2f}, CPU time ×{processor / best[0][1]:.2f}"
            print(f"{title}, {name}: {wall:.2f} s, {ratios}", flush=True)
    student.window.store.close()
    student.window.close()
