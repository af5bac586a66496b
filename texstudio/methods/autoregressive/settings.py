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
        "A sample has full grain; mmse averages the samples, softer; map is the smoothest fit.",
        choices=("sample", "mmse", "map"),
        tasks=_FILL,
    )
    sweeps: int = parameter(
        24,
        "Sweeps",
        "Passes over the hole. More carry the surroundings further in.",
        (1, 2000),
        logarithmic=True,
        tasks=_FILL,
    )
    support_size: int = parameter(
        4,
        "Support size",
        "How many pixels away a pixel is predicted from. Larger holds coarser grain.",
        (1, 6),
    )
    block_size: int = parameter(
        32,
        "Block size",
        "The side of the squares that each have their own grain. Smaller follows change sooner.",
        (8, 256),
        logarithmic=True,
        tasks=_FILL,
    )
    support_shape: str = parameter(
        "semi-causal",
        "Support shape",
        "Causal looks up and left only. Semi-causal also looks up and right, for both diagonals.",
        choices=("semi-causal", "causal"),
        advanced=True,
    )
    burn_in: int = parameter(
        6,
        "Burn-in",
        "Early sweeps that the mmse result leaves out of its average.",
        (0, 1000),
        logarithmic=True,
        advanced=True,
        tasks=_FILL,
    )
    pooling: float = parameter(
        4.0,
        "Pooling",
        "How many blocks of real picture each block also learns from. At 0, deep holes drift.",
        (0, 32),
        logarithmic=True,
        advanced=True,
        tasks=_FILL,
    )
    relaxation: float = parameter(
        1.6,
        "Over-relaxation",
        "Above 1, each pixel overshoots, so that the fill settles in fewer sweeps.",
        (1, 1.95),
        advanced=True,
        tasks=_FILL,
    )
    start: str = parameter(
        "texture",
        "Start",
        "Texture starts from grain that follows the light round the hole; flat from one colour.",
        choices=("texture", "flat"),
        advanced=True,
        tasks=_FILL,
    )
    colour: str = parameter(
        "decorrelated",
        "Colour planes",
        "The planes that are modelled apart: those that suit this picture, or video's Y, U and V.",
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
    "colour": "yuv",
}
