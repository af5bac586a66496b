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
    )
    scales: int = parameter(
        4,
        "Scales",
        "Each further scale doubles the size of the shapes kept. A marginal fill uses only one.",
        (1, 6),
        tasks=(*_DRAWING, "learn"),
    )
    whole_parts: bool = parameter(
        True,
        "Keep parts whole",
        "Copies pebbles or leaves whole. Turn it off to let the atoms form new shapes.",
        tasks=_DRAWING,
    )
    smoothing: float = parameter(
        4.0,
        "Smoothing",
        "Higher values give larger segments with simpler outlines.",
        (0, 30),
        tasks=("segment",),
    )
    atoms: int = parameter(
        32,
        "Atoms",
        "The size of the dictionary. More atoms capture finer differences, but take longer.",
        (2, 256),
        logarithmic=True,
        advanced=True,
    )
    iterations: int = parameter(
        8,
        "Iterations",
        "The number of projections on the model at each scale.",
        (1, 200),
        logarithmic=True,
        advanced=True,
        tasks=_DRAWING,
    )
    statistics: str = parameter(
        "joint",
        "Statistics",
        "Joint models which atoms occur together. Marginal, the paper's, models each alone.",
        choices=("joint", "marginal"),
        advanced=True,
    )
    updates: str = parameter(
        "descent",
        "Factorisation",
        "Descent gives sparse codes and full grain. Multiplicative is the paper's printed rule.",
        choices=("descent", "multiplicative"),
        advanced=True,
    )
