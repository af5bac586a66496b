"""The autoregressive method's parameters."""

from dataclasses import dataclass

from texstudio.methods.linear.settings import PLAIN, LinearSettings
from texstudio.methods.parameters import parameter
from texstudio.records.recipe import Value

_FILL = ("inpaint",)


@dataclass(frozen=True)
class AutoregressiveSettings(LinearSettings):
    output: str = parameter(
        "sample",
        "Output",
        "A sample has full grain. mmse is the mean of the samples. map is the smoothest fill.",
        choices=("sample", "mmse", "map"),
        tasks=_FILL,
    )
    sweeps: int = parameter(
        24,
        "Sweeps",
        "Gibbs sweeps. Use more for a large hole.",
        (1, 2000),
        logarithmic=True,
        tasks=_FILL,
    )
    support_size: int = parameter(
        4,
        "Support size",
        "Radius of the neighbourhood that predicts a pixel. Use more for coarse grain.",
        (1, 6),
    )
    block_size: int = parameter(
        32,
        "Block size",
        "Side of the blocks that each have their own model. Use less where the grain varies.",
        (8, 256),
        logarithmic=True,
        tasks=("inpaint", "learn"),
    )
    support_shape: str = parameter(
        "semi-causal",
        "Support shape",
        "Causal predicts from pixels above and to the left. Semi-causal adds those above right.",
        choices=("semi-causal", "causal"),
        advanced=True,
    )
    burn_in: int = parameter(
        6,
        "Burn-in",
        "The number of early sweeps that the mmse output leaves out of its mean.",
        (0, 1000),
        logarithmic=True,
        advanced=True,
        tasks=_FILL,
    )
    pooling: float = parameter(
        4.0,
        "Pooling",
        "Weight of the nearby source in each block's model, in blocks. At 0, large holes drift.",
        (0, 32),
        logarithmic=True,
        advanced=True,
        tasks=_FILL,
    )
    relaxation: float = parameter(
        1.6,
        "Over-relaxation",
        "Values above 1 make the Gibbs sampler converge in fewer sweeps.",
        (1, 1.95),
        advanced=True,
        tasks=_FILL,
    )
    start: str = parameter(
        "texture",
        "Start",
        "The sampler starts from texture that matches the light round the hole, or a flat colour.",
        choices=("texture", "flat"),
        advanced=True,
        tasks=_FILL,
    )
    sampler: str = parameter(
        "exact",
        "Sampler",
        "Exact centres the blocks on the hole, and draws a pixel under all blocks that it enters. "
        "Paper uses the picture's grid of blocks, and the pixel's own block alone.",
        choices=("exact", "paper"),
        advanced=True,
        tasks=_FILL,
    )
    colour: str = parameter(
        "decorrelated",
        "Colour channels",
        "Each channel has its own model. They are the picture's principal colours, or Y, U and V.",
        choices=("decorrelated", "yuv"),
        advanced=True,
    )


PUBLISHED: dict[str, Value] = {
    **PLAIN,
    "sweeps": 50,
    "burn_in": 10,
    "support_size": 2,
    "pooling": 0.0,
    "relaxation": 1.0,
    "start": "flat",
    "sampler": "paper",
    "colour": "yuv",
}
