"""Makes more of a texture."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from texstudio.errors import InputError
from texstudio.fill.run import Run
from texstudio.fill.sample import cut_sample
from texstudio.fill.square_on import square_on
from texstudio.fill.whole import stream
from texstudio.limits import MAX_SIDE
from texstudio.methods.parameters import Settings, parameter
from texstudio.records.problems import SynthesisProblem
from texstudio.records.progress import Progress
from texstudio.records.recipe import Value
from texstudio.records.step import Steps
from texstudio.tasks.contract import Gives, Shorthand, Takes, Task

MAX_SYNTHESIS_PIXELS = 8192**2


@dataclass(frozen=True)
class SynthesisOptions(Settings):
    width: int = parameter(
        1024, "Width", "The new picture's width, in pixels.", (1, MAX_SIDE), logarithmic=True
    )
    height: int = parameter(
        1024, "Height", "The new picture's height, in pixels.", (1, MAX_SIDE), logarithmic=True
    )


def synthesize(run: Run) -> Steps:
    options = SynthesisOptions.pick(run.values)
    shape = (options.height, options.width)
    if options.height * options.width > MAX_SYNTHESIS_PIXELS:
        raise InputError(
            f"{options.width}×{options.height} is too large to synthesize: the limit is as many "
            "pixels as 8192×8192. The result tiles, so make a smaller one and repeat it."
        )
    sample, channels = cut_sample(run)
    pixels, problem = sample.pixels, SynthesisProblem(**vars(sample), shape=shape)
    assert run.method.synthesize
    if not pixels.size:
        return stream([Progress(pixels[:1, :1], 1.0)], channels, run.inputs.maps, shape)
    return stream(run.method.synthesize(problem, run.settings), channels, run.inputs.maps, shape)


def parse_size(text: str) -> dict[str, int]:
    if not (match := re.fullmatch(r"([0-9]{1,12})[xX×]([0-9]{1,12})", text.strip())):
        raise InputError(f"{text!r} is not a width and a height, such as 512x256")
    return {"width": int(match[1]), "height": int(match[2])}


def _keywords(values: Mapping[str, Value]) -> dict[str, object]:
    size = SynthesisOptions.pick(values)
    others = {name: value for name, value in values.items() if name not in vars(size)}
    return {"shape": (size.height, size.width), **others}


TASK = Task(
    name="synthesize",
    label="Synthesize",
    icon="texture-box",
    hint="Makes more of this texture, or of the part that you paint.",
    ending="synthesized",
    examples="""examples:
  texstudio synthesize photo.jpg --size 512x256 -o texture.png
  texstudio synthesize photo.jpg --size 512x256 --source source.png -o texture.png""",
    takes=Takes.EXCLUSION | Takes.FRAMES | Takes.SOURCE | Takes.MAPS | Takes.SEED | Takes.PLANE,
    gives=Gives.TEXTURE,
    needs="synthesize",
    good_for={
        "auto": "Any texture. Examines the sample and picks the method that suits it.",
        "exemplar": "Textures with shapes and structure. Weaves patches of the sample together.",
        "autoregressive": "Fine, even grain.",
        "reciprocal": "Streaked textures: wood, water, brushed metal.",
    },
    start=square_on(synthesize),
    options=SynthesisOptions,
    shorthands=(Shorthand("--size", "WxH", "width and height, in pixels", parse_size),),
    function="synthesize",
    keywords=_keywords,
)
