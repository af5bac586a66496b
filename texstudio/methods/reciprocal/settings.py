"""The reciprocal method's parameters."""

from dataclasses import dataclass

from texstudio.methods.linear.settings import PLAIN, LinearSettings
from texstudio.methods.parameters import parameter
from texstudio.records.recipe import Value

_MAKING = ("inpaint", "synthesize")
_WHOLE = ("synthesize", "denoise")


@dataclass(frozen=True)
class ReciprocalSettings(LinearSettings):
    direction: str = parameter(
        "auto",
        "Direction",
        "Rows links each row to the next, for upright streaks. Columns suits level ones.",
        choices=("auto", "rows", "columns"),
        tasks=_MAKING,
    )
    span: int = parameter(
        48,
        "Span",
        "How many pixels across the streaks the model sees. More holds their spacing better.",
        (4, 256),
        logarithmic=True,
        tasks=_MAKING,
    )
    window: int = parameter(
        64,
        "Window",
        "The side of the squares that each have a model. Larger suits an even texture.",
        (16, 256),
        logarithmic=True,
        tasks=("denoise",),
    )
    refine: bool = parameter(
        True,
        "Refine edges",
        "A second pass in small windows, which keeps edges crisper and flat areas cleaner.",
        tasks=("denoise",),
    )
    iterations: int = parameter(
        150,
        "Iteration limit",
        "Stops joining the fill to its rim after this many iterations at the latest.",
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
        tasks=_MAKING,
    )
    basis: str = parameter(
        "fourier",
        "Row basis",
        "Builds rows from waves, or as in the paper from the picture's own commonest rows (svd), "
        "which needs many frames and has no span, real grain or blotches.",
        choices=("fourier", "svd"),
        advanced=True,
        tasks=_WHOLE,
    )
    states: int = parameter(
        100,
        "States",
        "With the svd basis, how many kinds of row are kept. More keep finer detail.",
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
