"""Chiuso, Ferrante and Picci's figures 1 to 5."""

from collections.abc import Iterator

import numpy as np
from skimage import data

import texstudio
from tests.support import result_of
from texstudio.methods.reciprocal.likelihood import maximum_likelihood, on_circle
from texstudio.methods.reciprocal.process import Covariances, Reciprocal
from texstudio.numerics.arrays import Floats


def experiments() -> Iterator[tuple[str, str, str]]:
    yield _scalar_example()
    yield _figure_3()
    yield _figure_4()
    yield _figure_5()


def _scalar_example() -> tuple[str, str, str]:
    form, rng = _scalar(1.25, -0.25).moving_average(), np.random.default_rng(0)
    estimates = []
    for _ in range(100):
        frames = np.stack([form.sample(15, rng) for _ in range(30)])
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
    """Nine pieces of a photo of grass stand in for the frames of the river."""
    frames = (data.grass()[:510, :345] / 255).reshape(3, 170, 3, 115).swapaxes(1, 2)
    first, *others = frames.reshape(9, 170, 115)
    made = texstudio.synthesize(
        first, (510, 345), "reciprocal", frames=others, preset="As published"
    )

    def statistics(images: Floats) -> str:
        down = np.corrcoef(images[..., 1:, :].ravel(), images[..., :-1, :].ravel())[0, 1]
        across = np.corrcoef(images[..., 1:].ravel(), images[..., :-1].ravel())[0, 1]
        return f"{images.std():.3f}, {down:.2f}, {across:.2f}"

    return (
        "Figure 5: synthesis from frames of 170 rows",
        "matches the second-order statistics",
        f"deviation, correlation down, across: {statistics(made)} against {statistics(frames)}",
    )


def _scalar(m: float, f: float) -> Reciprocal:
    return Reciprocal(np.array([[m]]), np.array([[f]]))


def _covariances(model: Reciprocal, rows: int) -> Covariances:
    circle = result_of(on_circle(model, rows))
    assert circle
    return circle.covariances
