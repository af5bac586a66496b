"""Parameters that both linear methods add to their papers' algorithms."""

from dataclasses import dataclass

from texstudio.methods.parameters import Settings, parameter
from texstudio.records.recipe import Value

_SYNTHESIS = ("synthesize",)


@dataclass(frozen=True)
class LinearSettings(Settings):
    real_grain: float = parameter(
        0.95,
        "Real grain",
        "The share of the grain that is copied from the picture, with its specks and fibres. "
        "The rest is random.",
        (0, 1),
        tasks=("inpaint", "synthesize"),
    )
    blotches: bool = parameter(
        True,
        "Keep blotches",
        "Adds broad patches of light and colour, which are too large for the model to hold.",
        tasks=_SYNTHESIS,
    )
    histogram: bool = parameter(
        True,
        "Match histogram",
        "Gives the result the histogram of the source.",
        tasks=_SYNTHESIS,
    )


PLAIN: dict[str, Value] = {"real_grain": 0.0, "blotches": False, "histogram": False}
