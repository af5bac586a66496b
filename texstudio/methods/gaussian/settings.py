"""The Gaussian method's parameters."""

from dataclasses import dataclass

from texstudio.methods.parameters import Settings, parameter
from texstudio.records.recipe import Value

_FILL = ("inpaint",)


@dataclass(frozen=True)
class GaussianSettings(Settings):
    output: str = parameter(
        "sample",
        "Output",
        "A sample has the texture's grain. The mean is the smooth average of all samples.",
        choices=("sample", "mean"),
        tasks=_FILL,
    )
    border: int = parameter(
        3,
        "Border",
        "Width in pixels of the band of known pixels that the fill is conditioned on.",
        (1, 4096),
        logarithmic=True,
        tasks=_FILL,
    )
    region: int = parameter(
        0,
        "Learning region",
        "The model learns only from within this many pixels of the hole. 0 sets no limit.",
        (0, 512),
        zero="No limit",
        tasks=_FILL,
    )
    lighting: bool = parameter(
        True,
        "Ignore lighting",
        "Removes slow changes of light before learning, so that they do not become blotches.",
    )
    histogram: bool = parameter(
        True,
        "Match histogram",
        "Gives the grain the histogram of the source, which keeps sparse bright or dark specks.",
    )
    delta: float = parameter(
        0.002,
        "Regularization δ",
        "White noise added to the model, where white is 1. More converges sooner but adds noise.",
        (0, 0.2),
        logarithmic=True,
        advanced=True,
        tasks=_FILL,
    )
    tolerance: float = parameter(
        0.002,
        "Tolerance",
        "Conjugate gradients stop once the residual is this small.",
        (1e-12, 0.1),
        logarithmic=True,
        advanced=True,
        tasks=_FILL,
    )
    iterations: int = parameter(
        100,
        "Iteration limit",
        "The largest number of conjugate-gradient iterations.",
        (1, 10_000),
        logarithmic=True,
        advanced=True,
        tasks=_FILL,
    )
    solver: str = parameter(
        "preconditioned",
        "Solver",
        "Preconditioned is fast. Normal is the paper's solver, and models the whole picture.",
        choices=("preconditioned", "normal"),
        advanced=True,
        tasks=_FILL,
    )
    soft_edges: bool = parameter(
        True,
        "Soften source edges",
        "Fades the source towards its edges, so that the jump there is not learned as grain.",
        advanced=True,
    )


PUBLISHED: dict[str, Value] = {
    "solver": "normal",
    "delta": 0.0,
    "tolerance": 1e-3,
    "iterations": 1000,
    "lighting": False,
    "histogram": False,
    "soft_edges": False,
}
