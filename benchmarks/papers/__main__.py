"""Reruns the papers' experiments, and prints our figures beside theirs.

python -m benchmarks.papers [METHOD ...]
"""

import sys
from importlib import import_module

PAPERS = ("gaussian", "autoregressive", "hankel", "reciprocal", "sparse")

for paper in sys.argv[1:] or PAPERS:
    if paper not in PAPERS:
        sys.exit(f"There is no paper {paper!r}. Choose from {', '.join(PAPERS)}.")
    print(f"\n{paper}")
    for experiment, theirs, ours in import_module(f"benchmarks.papers.{paper}").experiments():
        print(f"  {experiment}\n    paper: {theirs}\n    ours:  {ours}", flush=True)
