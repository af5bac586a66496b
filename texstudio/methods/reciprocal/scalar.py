"""The paper's figures 1 to 4, which study a process of one state, for a state of the picture."""

import numpy as np

from texstudio.methods.linear.workspace import NOISE_FLOOR
from texstudio.methods.reciprocal.likelihood import maximum_likelihood
from texstudio.methods.reciprocal.process import Covariances, Reciprocal
from texstudio.numerics.arrays import Floats
from texstudio.records.findings import Figure

_ROWS = 15
"""The paper's circle. On one as long as a picture, the closed form is already exact."""
_SHORT_ROWS = 10
_CIRCLES = np.arange(4, 41)
_POLES = np.linspace(0.1, 0.95, 35)
_GREATEST_CORRELATION = 0.99
_LIKELIHOOD_SHOWN = 1.0


def scalar_figures(states: Floats) -> tuple[Figure, ...]:
    """Cut one state's ``(frames, rows)`` values into short circles, and identify those."""
    rows = min(_ROWS, states.shape[1])
    circles = states[:, : states.shape[1] // rows * rows].reshape(-1, rows, 1).astype(float)
    observed = Covariances.of(circles / (circles.std() + NOISE_FLOOR))
    observed = Covariances(observed.same + NOISE_FLOOR, observed.adjacent)
    observed = observed.limited(_GREATEST_CORRELATION)
    white = Reciprocal(1 / observed.same, 0 * observed.same)
    reports = [each.metrics for each in maximum_likelihood(observed, rows, white) if each.metrics]
    path = np.array([(white.m.item(), 0), *((each["M"], each["F"]) for each in reports)]).T
    state = f"The strongest state, scaled to unit variance, on circles of {rows} rows"
    return (
        _likelihood(observed, rows, state),
        Figure(
            "Dempster's iterations",
            f"{state}: the estimates, from white noise to the maximum likelihood (figure 2).",
            "curves",
            path,
            ("M", "F"),
            axis_names=("iteration", ""),
        ),
        _by_circle(Reciprocal.closed_form(observed)),
        _by_pole(),
    )


def _spectrum(m: Floats | float, f: Floats | float, rows: int) -> Floats:
    """Return the eigenvalues of Λ along a new last axis."""
    cosines = np.cos(2 * np.pi * np.arange(rows) / rows)
    return np.asarray(m)[..., None] - 2 * np.multiply.outer(f, cosines)


def _covariances(m: Floats | float, f: Floats | float, rows: int) -> Floats:
    """Return Σ(0) and Σ(1) along a new first axis."""
    return np.moveaxis(np.fft.ifft(1 / _spectrum(m, f, rows)).real[..., :2], -1, 0)


def _likelihood(observed: Covariances, rows: int, state: str) -> Figure:
    best = Reciprocal.closed_form(observed).moving_average().q.item()
    b, q = np.linspace(-0.98, 0.98, 99), best * np.linspace(0.04, 3, 75)
    m, f = np.outer(q, 1 + b**2), -np.outer(q, b)
    energy = m * observed.same.item() - 2 * f * observed.adjacent.item()
    surface = np.log(_spectrum(m, f, rows)).mean(axis=2) - energy
    caption = f"{state}: its log-likelihood per row, (III.3), near the maximum (figure 1)."
    surface = surface.clip(surface.max() - _LIKELIHOOD_SHOWN)
    return Figure("Likelihood", caption, "picture", surface, x=b, y=q, axis_names=("B", "Q"))


def _by_circle(model: Reciprocal) -> Figure:
    curves = np.transpose(
        [_covariances(model.m.item(), model.f.item(), n) for n in _CIRCLES.tolist()]
    )
    caption = "With that state's M and F held, the covariances settle as N grows (figure 3)."
    names = "Σ(0)", "Σ(1)"
    return Figure("Covariances", caption, "curves", curves, names, _CIRCLES, axis_names=("N", ""))


def _by_pole() -> Figure:
    true = 1 + _POLES**2, -_POLES
    same, adjacent = _covariances(*true, _SHORT_ROWS)[..., None, None]
    estimate = Reciprocal.closed_form(Covariances(same, adjacent))
    return Figure(
        "The closed form",
        f"On {_SHORT_ROWS} rows it errs as the pole nears 1, whatever the picture (figure 4).",
        "curves",
        np.stack([*true, estimate.m.ravel(), estimate.f.ravel()]),
        ("M", "F", "M, closed form", "F, closed form"),
        _POLES,
        axis_names=("pole", ""),
    )
