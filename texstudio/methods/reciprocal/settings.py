"""The reciprocal method's parameters."""

from dataclasses import dataclass

from texstudio.methods.linear.settings import PLAIN, LinearSettings
from texstudio.methods.parameters import parameter
from texstudio.records.recipe import Value

_MODELLING = ("inpaint", "synthesize", "learn")
_WHOLE = ("synthesize", "denoise", "learn")


@dataclass(frozen=True)
class ReciprocalSettings(LinearSettings):
    direction: str = parameter(
        "auto",
        "Direction",
        "Rows suits vertical streaks, and columns horizontal ones. Auto takes the better fit.",
        choices=("auto", "rows", "columns"),
        tasks=_MODELLING,
    )
    span: int = parameter(
        48,
        "Span",
        "Longest correlation across the streaks, in pixels. More keeps their spacing better.",
        (4, 256),
        logarithmic=True,
        tasks=_MODELLING,
    )
    window: int = parameter(
        64,
        "Window",
        "Side of the windows that each have their own model. Use more for an even texture.",
        (16, 256),
        logarithmic=True,
        tasks=("denoise",),
    )
    refine: bool = parameter(
        True,
        "Refine edges",
        "Adds a second pass in small windows, which keeps edges crisper and flat areas cleaner.",
        tasks=("denoise",),
    )
    iterations: int = parameter(
        150,
        "Iteration limit",
        "The largest number of conjugate-gradient iterations.",
        (1, 1000),
        logarithmic=True,
        advanced=True,
        tasks=("inpaint",),
    )
    estimator: str = parameter(
        "closed-form",
        "Estimator",
        "Exact maximum likelihood is slower, and differs only if streaks span the whole exemplar.",
        choices=("closed-form", "exact"),
        advanced=True,
        tasks=_MODELLING,
    )
    basis: str = parameter(
        "fourier",
        "Row basis",
        "Rows are sums of sinusoids (fourier), or of singular vectors as in the paper (svd). "
        "The svd basis needs many frames, and ignores span, real grain and blotches.",
        choices=("fourier", "svd"),
        advanced=True,
        tasks=_WHOLE,
    )
    states: int = parameter(
        100,
        "States",
        "The number of singular vectors that the svd basis keeps. More keep finer detail.",
        (1, 160),
        logarithmic=True,
        advanced=True,
        tasks=_WHOLE,
    )


PUBLISHED: dict[str, Value] = {
    **PLAIN,
    "direction": "rows",
    "basis": "svd",
    "window": 256,
    "refine": False,
}
