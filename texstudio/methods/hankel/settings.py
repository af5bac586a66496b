"""The parameters of the Hankel method."""

from dataclasses import dataclass

from texstudio.methods.parameters import Settings, parameter


@dataclass(frozen=True)
class HankelSettings(Settings):
    grain: float = parameter(
        1.0,
        "Grain",
        "How much stain and grain is copied onto the pattern. 0 gives the clean pattern alone.",
        (0, 1),
        tasks=("inpaint", "synthesize", "texton"),
    )
    random_input: float = parameter(
        0.0,
        "Random input",
        "Drives the model by white noise, not an impulse, for a new texture of the same family.",
        (0, 1),
        advanced=True,
        tasks=("synthesize",),
    )
    noise: float = parameter(
        0.0,
        "Noise bound ε",
        "Detail below this share of the contrast counts as noise. 0 sets it automatically.",
        (0, 2),
        zero="Auto",
        logarithmic=True,
        advanced=True,
    )
    rounds: int = parameter(
        4,
        "Rounds",
        "Rounds of rank minimisation. Use more for a wide hole.",
        (1, 200),
        logarithmic=True,
        advanced=True,
        tasks=("inpaint",),
    )
    model: str = parameter(
        "lattice",
        "Model",
        "Lattice suits photos. Rows is the paper's model, which needs a very regular pattern.",
        choices=("lattice", "rows"),
        advanced=True,
    )
