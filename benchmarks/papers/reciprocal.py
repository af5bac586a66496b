"""Chiuso, Ferrante and Picci's figures 1 to 5."""

from collections.abc import Iterator

import numpy as np

import texstudio
from benchmarks.papers.figures import Plot, Rows, sample
from tests.support import result_of
from texstudio.methods.reciprocal.likelihood import maximum_likelihood, on_circle
from texstudio.methods.reciprocal.process import Covariances, Reciprocal
from texstudio.numerics.arrays import Floats

PUBLISHED = {"preset": "As published"}


def experiments() -> Iterator[tuple[str, str, str]]:
    yield _scalar_example()
    yield _figure_3()
    yield _figure_4()
    yield _figure_5()
    yield _smoothing()


def figure() -> Rows:
    first, *others = frames = _frames()
    made = [_synthesis(first, others, seed) for seed in (0, 1)]
    noisy = _noisy(frames, 25)
    smoothed = texstudio.denoise(noisy[0], 25 / 255, frames=noisy[1:], **PUBLISHED)
    model = texstudio.learn(first, "reciprocal", frames=others, **PUBLISHED)
    values = Plot({"": model["singular_values"][0, :100]}, log=True)
    return [
        [
            ("Fig. 5: a frame", first),
            ("another frame", others[0]),
            ("synthesized", made[0]),
            ("another seed", made[1]),
            ("from one frame", _synthesis(first, [], 0)),
            ("Section VI: noisy", noisy[0]),
            ("smoothed", smoothed),
        ],
        [
            ("The singular values that C keeps", values),
            *((name, 0.5 + _scaled(model[name][0]) / 2) for name in "CMF"),
        ],
    ]


def _scaled(matrix: Floats) -> Floats:
    return matrix / np.percentile(np.abs(matrix), 99.5)


def _frames() -> Floats:
    """Cut frames of the river's size from the grey sand sample, clear of its footprint."""
    sand = sample("sand").mean(axis=2) / 255
    lefts = (0, 115, 230, 615, 730, 845)
    return np.array([sand[top : top + 170, x : x + 115] for top in (0, 170, 340) for x in lefts])


def _synthesis(first: Floats, others: list[Floats], seed: int) -> Floats:
    return texstudio.synthesize(
        first, first.shape, "reciprocal", frames=others, seed=seed, **PUBLISHED
    )


def _noisy(frames: Floats, sigma: float) -> Floats:
    return frames + np.random.default_rng(0).normal(0, sigma / 255, frames.shape)


def _smoothing() -> tuple[str, str, str]:
    frames, gains = _frames(), []
    for sigma in (2, 10, 25):
        first, *others = _noisy(frames, sigma)
        alone, together = (
            np.std(texstudio.denoise(first, sigma / 255, frames=each, **PUBLISHED) - frames[0])
            for each in ([], others)
        )
        decibels = 20 * np.log10(np.std(first - frames[0]) / np.array([alone, together]))
        gains.append(f"{decibels[0]:.1f} and {decibels[1]:.1f} dB at noise {sigma}")
    return "Section VI: the gain from one frame and from all", "not tried", "; ".join(gains)


def _scalar_example() -> tuple[str, str, str]:
    form, rng = _scalar(1.25, -0.25).moving_average(), np.random.default_rng(0)
    estimates = []
    for _ in range(100):
        frames = np.stack([form.sample(rng.standard_normal((15, 1))) for _ in range(30)])
        model = result_of(maximum_likelihood(Covariances.of(frames), 15))
        estimates.append((model.m.item(), model.f.item()))
    (m, f), (m_spread, f_spread) = np.mean(estimates, axis=0), np.std(estimates, axis=0)
    return (
        "Figures 1 and 2: maximum likelihood from 30 frames of 15 rows",
        "converges; the frames were drawn with M = 1.25, F = −0.25",
        f"M = {m:.2f} ± {m_spread:.2f}, F = {f:.2f} ± {f_spread:.2f} over 100 repeats",
    )


def _figure_3() -> tuple[str, str, str]:
    found = {rows: _covariances(_scalar(1.25, -0.5), rows) for rows in (4, 10, 18)}
    return (
        "Figure 3: Σ(0), Σ(1) against N, for M = 1.25, F = −0.5",
        "they converge as N goes from 4 to 18",
        "; ".join(
            f"{each.same.item():.5f}, {each.adjacent.item():.5f} at {rows}"
            for rows, each in found.items()
        ),
    )


def _figure_4() -> tuple[str, str, str]:
    errors = []
    for pole in (0.1, 0.5, 0.8, 0.95):
        truth = _scalar(1 + pole**2, -pole)
        estimate = Reciprocal.closed_form(_covariances(truth, 10))
        m, f = (estimate.m / truth.m).item() - 1, (estimate.f / truth.f).item() - 1
        errors.append(f"{m:.1%}, {f:.1%} at {pole}")
    return (
        "Figure 4: the closed form's error in M, F at N = 10, against the pole",
        "grows as the pole nears the unit circle",
        "; ".join(errors),
    )


def _figure_5() -> tuple[str, str, str]:
    first, *others = frames = _frames()
    made = np.array([_synthesis(first, others, seed) for seed in range(len(frames))])

    def statistics(images: Floats) -> str:
        down = np.corrcoef(images[..., 1:, :].ravel(), images[..., :-1, :].ravel())[0, 1]
        across = np.corrcoef(images[..., 1:].ravel(), images[..., :-1].ravel())[0, 1]
        return f"{images.std():.3f}, {down:.2f}, {across:.2f}"

    return (
        "Figure 5: synthesis from 18 frames of 170 rows",
        "matches the second-order statistics",
        f"deviation, correlation down, across: {statistics(made)} against {statistics(frames)}",
    )


def _scalar(m: float, f: float) -> Reciprocal:
    return Reciprocal(np.array([[m]]), np.array([[f]]))


def _covariances(model: Reciprocal, rows: int) -> Covariances:
    circle = result_of(on_circle(model, rows))
    assert circle
    return circle.covariances
