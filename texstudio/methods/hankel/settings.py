"""The parameters of the Hankel method."""

from dataclasses import dataclass

from texstudio.methods.parameters import Settings, parameter


@dataclass(frozen=True)
class HankelSettings(Settings):
    grain: float = parameter(
        1.0,
        "Grain",
        "Brings back stains and grain from whole periods away. 0 leaves the bare pattern.",
        (0, 1),
        tasks=("inpaint", "synthesize"),
    )
    noise: float = parameter(
        0.0,
        "Noise bound ε",
        "Detail below this share of the contrast is not part of the pattern. 0 picks a bound.",
        (0, 2),
        logarithmic=True,
        advanced=True,
    )
    rounds: int = parameter(
        4,
        "Rounds",
        "More rounds carry the pattern deeper into a wide hole, and take longer.",
        (1, 200),
        logarithmic=True,
        advanced=True,
        tasks=("inpaint",),
    )
    model: str = parameter(
        "lattice",
        "Model",
        "A lattice suits photos. The paper's sequence of rows needs a pattern true to the pixel.",
        choices=("lattice", "rows"),
        advanced=True,
    )
