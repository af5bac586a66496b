"""Galerne and Leclaire's figures 1 and 2, on 64×64 pixels of oak with an 11×11 hole, and 3."""

from collections.abc import Iterator
from functools import cache

import numpy as np

import texstudio
from benchmarks.papers.figures import Plot, Rows, marked, sample
from tests.methods.dense_gaussian import dense_covariance, dense_kriging
from tests.support import square
from texstudio.numerics.arrays import Array, Floats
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
    plain, regular = (_errors(delta) for delta in DELTAS)
    yield (
        "Figure 1: error against a Cholesky solve",
        "still falling slowly after 10000 iterations",
        ", ".join(f"{plain[:count][-1]:.0e} after {count}" for count in (100, 1000, 10_000)),
    )
    yield (
        "Figure 1, with δ = 0.01",
        "about 1e-14 after 5000 iterations",
        f"{regular[-1]:.0e} after {len(regular)}, the limit of single-precision pixels",
    )
    plain, regular = (_run(delta, EVERY_PIXEL)[1] for delta in DELTAS)
    yield (
        "Figure 2: the residual, conditioned on every known pixel",
        "falls slowly, and δ = 0.01 does not help much",
        f"from {plain[0]:.0e} to {plain[-1]:.0e} after {len(plain)}; {regular[-1]:.0e} with δ",
    )


def figure() -> Rows:
    sand, hole = sample("sand")[:256, :256], np.hypot(*np.indices((256, 256)) - 128) < 50
    steps = texstudio.inpaint_steps(sand, hole, "gaussian", preset="As published")
    after = {step.phase_iteration: step for step in steps if step.changes}
    fills = {count: after[count].image for count in (0, 100, max(after))}
    errors = {f"delta = {delta}": _errors(delta) for delta in DELTAS}
    residuals = {f"delta = {delta}": _run(delta, EVERY_PIXEL)[1] for delta in DELTAS}
    return [
        [
            ("Fig. 3: masked", marked(sand, hole)),
            *((f"{count} iterations", fill) for count, fill in fills.items()),
        ],
        [
            ("Figs. 1 and 2: masked", marked(OAK, HOLE)),
            ("Fig. 1: error by iteration, with a border of 3", Plot(errors, log=True)),
            ("Fig. 2: residual, with every known pixel", Plot(residuals, log=True)),
        ],
    ]


@cache
def _run(delta: float, border: int) -> tuple[Array, Floats]:
    """Return the conditional mean in the hole, and the residual, after each iteration."""
    settings = {"output": "mean", "tolerance": 1e-12, "iterations": 10_000}
    steps = texstudio.inpaint_steps(
        OAK, HOLE, "gaussian", preset="As published", delta=delta, border=border, **settings
    )
    rows = [(step.image[HOLE], step.metrics["residual"]) for step in steps if step.metrics]
    fills, residuals = map(np.array, zip(*rows, strict=True))
    return fills, residuals


def _errors(delta: float) -> Floats:
    """Return the paper's error (14) after each iteration."""
    reference, _ = dense_kriging(OAK, HOLE, 3, delta)
    return np.sqrt(np.square(_run(delta, 3)[0] - reference).mean(axis=(1, 2)))
