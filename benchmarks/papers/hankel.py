"""Sznaier and Camps's theorem 1 and figures 1 and 3."""

from collections.abc import Iterator

import numpy as np
from skimage import data

import texstudio
from benchmarks.texton import success_rates
from tests.methods.hankel.explicit import hankel_matrix
from tests.patterns import lettering, tiling
from texstudio.methods.hankel.realization import HankelRealization


def experiments() -> Iterator[tuple[str, str, str]]:
    rows = data.brick()[:48, :64] / 255
    bound = 0.01 * np.linalg.norm(hankel_matrix(rows), 2)
    model = HankelRealization.fit(rows, bound)
    order = len(model.start)
    drift = np.abs(np.linalg.matrix_power(model.transition.toarray(), 48) - np.eye(order)).max()
    error = np.linalg.norm(hankel_matrix(rows - model.states(48) @ model.output.T), 2)
    yield (
        "Theorem 1, on 48 rows of bricks",
        "Aⁿ = I, and the picture is recreated within ε",
        f"{order} states; Aⁿ − I is at most {drift:.0e}; the error is {error / bound:.2f} ε",
    )
    photos = [data.coffee(), data.chelsea(), data.astronaut()]
    yield (
        "Figure 1: periods found in 60 tilings, with noise at half their contrast",
        "on its one example, least rank finds the period and the autocorrelation peak fails",
        ", ".join(f"{name} {rate:.0%}" for name, rate in success_rates(photos, 60, 0.5).items()),
    )
    pattern = tiling(data.brick()[:24, :30], (192, 210))
    hole = lettering(pattern.shape)
    filled = texstudio.inpaint(pattern, hole, "hankel", preset="As published")
    least, reached = (
        np.linalg.matrix_rank(hankel_matrix(each / 255)) for each in (pattern, filled)
    )
    yield (
        "Figure 3: text removed by the log-rank objective",
        "the rank comes within 1 to 2% of the least",
        f"rank {reached}, where the least is {least}; "
        f"{np.count_nonzero(filled != pattern)} of {hole.sum()} pixels are wrong",
    )
