"""Reruns the papers' experiments, prints our results beside theirs, and redraws their figures.

python -m benchmarks.papers [METHOD ...]
"""

import sys
from importlib import import_module
from pathlib import Path

from benchmarks.papers.figures import sheet

PAPERS = ("gaussian", "autoregressive", "hankel", "reciprocal", "sparse")
IMAGES = Path(__file__).parents[2] / "docs" / "images"

for paper in sys.argv[1:] or PAPERS:
    if paper not in PAPERS:
        sys.exit(f"There is no paper {paper!r}. Choose from {', '.join(PAPERS)}.")
    print(f"\n{paper}")
    module = import_module(f"benchmarks.papers.{paper}")
    for experiment, theirs, ours in module.experiments():
        print(f"  {experiment}\n    paper: {theirs}\n    ours:  {ours}", flush=True)
    if hasattr(module, "figure"):  # The window draws the others, for docs/watch-and-tune.md.
        path = IMAGES / f"paper-{paper}.jpg"
        sheet(module.figure()).save(path, quality=85, optimize=True)
        print(f"  Drew {path}")
