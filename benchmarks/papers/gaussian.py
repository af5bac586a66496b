"""Galerne and Leclaire's section 3.3, on 64×64 pixels of a wooden table with an 11×11 hole."""

from collections.abc import Iterator

import numpy as np
from skimage import data

import texstudio
from tests.methods.dense_gaussian import dense_covariance, dense_kriging
from texstudio.numerics.regions import outer_border


def experiments() -> Iterator[tuple[str, str, str]]:
    image = data.coffee()[20:84, 500:564] / 255
    hole = np.zeros((64, 64), bool)
    hole[26:37, 26:37] = True
    border = np.argwhere(outer_border(hole, 3))
    matrix = dense_covariance(image, ~hole, border, border)
    yield (
        "Unknowns, with a border of 3",
        "504",
        f"{len(matrix)} (the paper's count has square corners)",
    )
    plain, slack = (np.linalg.cond(matrix + delta**2 * np.eye(len(matrix))) for delta in (0, 0.01))
    yield (
        "Condition number",
        "over 1e6; about 3430 with δ = 0.01",
        f"{plain:.1e}; {slack:.0f} with δ = 0.01",
    )

    def error(delta: float, **parameters: object) -> str:
        settings = {"preset": "As published", "output": "mean", "tolerance": 1e-12, "delta": delta}
        filled = texstudio.inpaint(image, hole, "gaussian", **settings | parameters)
        return (
            f"{np.sqrt(np.mean((filled[hole] - dense_kriging(image, hole, 3, delta)[0]) ** 2)):.0e}"
        )

    yield (
        "Figure 1: error against a Cholesky solve",
        "still falling slowly after 10000 iterations",
        ", ".join(f"{error(0, iterations=count)} after {count}" for count in (100, 1000, 10_000)),
    )
    yield (
        "Figure 1, with δ = 0.01",
        "about 1e-14 after 5000 iterations",
        f"{error(0.01, iterations=5000)}, the limit of single-precision pixels; "
        f"{error(0.01, iterations=30, solver='preconditioned')} after 30 preconditioned ones",
    )
