"""Sznaier and Camps's theorem 1 and figures 1 and 3."""

from collections.abc import Iterator

import numpy as np
from skimage import data

import texstudio
from benchmarks.papers.figures import Plot, Rows, marked, sample
from benchmarks.texton import success_rates
from tests.methods.hankel.explicit import hankel_matrix
from tests.patterns import lettering, tiling
from texstudio.numerics.arrays import Array, Mask

PUBLISHED = {"preset": "As published"}


def experiments() -> Iterator[tuple[str, str, str]]:
    rows = sample("wood")[:48, :64, 1] / 255
    model = texstudio.learn(rows, "hankel", noise=0.5, **PUBLISHED)
    a, b, c = (model[name] for name in "ABC")
    count = len(model["singular_values"])
    drift = np.abs(np.linalg.matrix_power(a, count) - np.eye(len(a))).max()
    rebuilt = [c @ np.linalg.matrix_power(a, step) @ b for step in range(count)]
    error = np.linalg.norm(hankel_matrix(rows[:count] - rebuilt), 2) / model["noise_bound"]
    yield (
        f"Theorem 1, on {count} rows of oak",
        "Aⁿ = I, and the picture is recreated within ε",
        f"{len(a)} states; Aⁿ − I is at most {drift:.0e}; the error is {error:.2f} ε",
    )
    photos = [data.coffee(), data.chelsea(), data.astronaut()]
    yield (
        "Figure 1: periods found in 60 tilings, with noise at half their contrast",
        "on its one example, least rank finds the period and the autocorrelation peak fails",
        ", ".join(f"{name} {rate:.0%}" for name, rate in success_rates(photos, 60, 0.5).items()),
    )
    pattern, hole, filled, _ = _text_removal()
    least, reached = (
        np.linalg.matrix_rank(hankel_matrix(each[..., 1] / 255)) for each in (pattern, filled)
    )
    yield (
        "Figure 3: text removed by the rounds of (22), before the exact copy",
        "the rank comes within 1 to 2% of the least",
        f"rank {reached}, where the least is {least}; "
        f"{np.any(filled != pattern, axis=2).sum()} of {hole.sum()} pixels are wrong",
    )


def figure() -> Rows:
    cloth = sample("cloth")[:256, :256]
    found = texstudio.find_texton(cloth, **PUBLISHED)
    texton = np.full_like(cloth, 230)
    texton[: found.period[0], : found.period[1]] = found.tile
    ranks = {
        way: curve.ranks for way, curve in zip(("down", "across"), found.rank_curves, strict=True)
    }
    pattern, hole, filled, objective = _text_removal()
    return [
        [
            ("Fig. 1: picture", cloth),
            ("Rank by size of sub-image", Plot(ranks)),
            ("Texton, {1} x {0}".format(*found.period), texton),
            ("Expanded", texstudio.synthesize(cloth, (256, 256), "hankel", **PUBLISHED)),
        ],
        [
            ("Fig. 3: corrupted", marked(pattern, hole)),
            ("Objective (22) by round", Plot({"log rank": objective})),
            ("Restored", filled),
        ],
    ]


def _text_removal() -> tuple[Array, Mask, Array, list[float]]:
    """Return a tiling, a mask of text, the last round's fill and each round's objective."""
    pattern = tiling(sample("pebbles")[:144:3, :156:3], (192, 208))
    hole = lettering(pattern.shape)
    steps = texstudio.inpaint_steps(pattern, hole, "hankel", **PUBLISHED)
    rounds = [step for step in steps if step.metrics]
    return pattern, hole, rounds[-1].image, [step.metrics["log rank"] for step in rounds]
