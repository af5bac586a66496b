"""Galerne and Leclaire's figures 1 and 2, on 64×64 pixels of oak with an 11×11 hole."""

from collections.abc import Iterator

import numpy as np

import texstudio
from benchmarks.papers.figures import sample
from tests.methods.dense_gaussian import dense_covariance
from tests.support import square
from texstudio.numerics.regions import outer_border

OAK, HOLE = sample("wood")[110:174, 100:164] / 255, square((64, 64), 26, 26, 11)
DELTAS = (0, 0.01)
EVERY_PIXEL = 4096


def experiments() -> Iterator[tuple[str, str, str]]:
    border = np.argwhere(outer_border(HOLE, 3))
    matrix = dense_covariance(OAK, ~HOLE, border, border)
    yield (
        "Unknowns, with a border of 3",
        "504",
        f"{len(matrix)} (the paper's count has square corners)",
    )
    plain, regular = (np.linalg.cond(matrix + each**2 * np.eye(len(matrix))) for each in DELTAS)
    yield (
        "Condition number",
        "over 1e6; about 3430 with δ = 0.01",
        f"{plain:.1e}; {regular:.0f} with δ = 0.01",
    )
    plain, regular = (_curve("error", delta, 3) for delta in DELTAS)
    yield (
        "Figure 1: error against a Cholesky solve",
        "still falling slowly after 10000 iterations",
        ", ".join(f"{plain[:count][-1]:.0e} after {count}" for count in (100, 1000, 10_000)),
    )
    yield (
        "Figure 1, with δ = 0.01",
        "about 1e-14 after 5000 iterations",
        f"{regular[-1]:.0e} after {len(regular)}",
    )
    plain, regular = (_curve("residual", delta, EVERY_PIXEL) for delta in DELTAS)
    yield (
        "Figure 2: the residual, conditioned on every known pixel",
        "falls slowly, and δ = 0.01 does not help much",
        f"from {plain[0]:.0e} to {plain[-1]:.0e} after {len(plain)}; {regular[-1]:.0e} with δ",
    )


def _curve(metric: str, delta: float, border: int) -> list[float]:
    settings = {"output": "mean", "tolerance": 1e-12, "iterations": 10_000}
    steps = texstudio.inpaint_steps(
        OAK, HOLE, "gaussian", preset="As published", delta=delta, border=border, **settings
    )
    return [step.metrics[metric] for step in steps if step.metrics]
