"""The parameters that both methods have, beyond their papers."""

from dataclasses import dataclass

from texstudio.methods.parameters import Settings, parameter
from texstudio.records.recipe import Value

_SYNTHESIS = ("synthesize",)


@dataclass(frozen=True)
class LinearSettings(Settings):
    real_grain: float = parameter(
        0.95,
        "Real grain",
        "How much of the grain is borrowed from the picture, with its specks and fibres. "
        "The rest is random.",
        (0, 1),
        tasks=("inpaint", "synthesize"),
    )
    blotches: bool = parameter(
        True,
        "Keep blotches",
        "Also makes the broad patches of light and colour, which are too large for the model.",
        tasks=_SYNTHESIS,
    )
    histogram: bool = parameter(
        True,
        "Match tones",
        "Gives the result the source's own spread of tones.",
        tasks=_SYNTHESIS,
    )


PLAIN: dict[str, Value] = {"real_grain": 0.0, "blotches": False, "histogram": False}
