"""The parameters of the sparse method."""

from dataclasses import dataclass

from texstudio.methods.parameters import Settings, parameter

_DRAWING = ("inpaint", "synthesize")


@dataclass(frozen=True)
class SparseSettings(Settings):
    patch_size: int = parameter(
        8,
        "Patch size",
        "The side of an atom, in pixels. Larger ones hold larger shapes, and vary less.",
        (3, 16),
        tasks=_DRAWING,
    )
    scales: int = parameter(
        4,
        "Scales",
        "Each further scale doubles the size of the shapes that are kept.",
        (1, 6),
        tasks=_DRAWING,
    )
    whole_parts: bool = parameter(
        True,
        "Keep parts whole",
        "Finishes each pebble or leaf that is begun. Off, the atoms invent new shapes.",
        tasks=_DRAWING,
    )
    smoothing: float = parameter(
        4.0,
        "Smoothing",
        "More gives larger segments with simpler outlines.",
        (0, 30),
        tasks=("segment",),
    )
    atoms: int = parameter(
        32,
        "Atoms",
        "How many are learned. More tell finer differences apart, and take longer.",
        (2, 256),
        logarithmic=True,
        advanced=True,
    )
    iterations: int = parameter(
        8,
        "Iterations",
        "Passes at each scale. More settle the result further.",
        (1, 200),
        logarithmic=True,
        advanced=True,
        tasks=_DRAWING,
    )
    statistics: str = parameter(
        "joint",
        "Statistics",
        "Joint knows which atoms go together. The paper's marginal ones give a softer result.",
        choices=("joint", "marginal"),
        advanced=True,
    )
