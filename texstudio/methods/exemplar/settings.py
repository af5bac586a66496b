"""The parameters of the patch method."""

from dataclasses import dataclass

from texstudio.methods.parameters import Settings, parameter


@dataclass(frozen=True)
class ExemplarSettings(Settings):
    patch: int = parameter(
        16, "Patch size", "Large patches keep shapes whole. Small ones follow fine detail.", (4, 32)
    )
    nearness: float = parameter(
        0.5,
        "Prefer nearby",
        "How strongly to prefer patches from near the hole, which share its light and focus.",
        (0, 4),
        tasks=("inpaint",),
    )
    variety: float = parameter(
        0.2, "Variety", "How strongly to avoid copying the same patch many times.", (0, 2)
    )
    edges: bool = parameter(
        True,
        "Continue edges",
        "Finds the edges that the hole cuts, and draws them through it along their curves.",
        tasks=("inpaint",),
    )
    turn: bool = parameter(
        False,
        "Turn and flip",
        "Also copies turned, flipped and scaled patches. Use it on wheels, flowers and ornaments.",
        tasks=("inpaint",),
    )
    crispness: float = parameter(
        0.8,
        "Crispness",
        "How much to restore of the grain that averaging the overlapping patches removes.",
        (0, 2),
        advanced=True,
    )
    rounds: int = parameter(
        8,
        "Rounds",
        "Rounds of matching and voting at the coarsest scale. Finer scales and fills get fewer.",
        (1, 40),
        advanced=True,
    )
