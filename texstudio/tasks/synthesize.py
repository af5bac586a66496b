"""Makes more of a texture."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from texstudio.errors import InputError
from texstudio.limits import MAX_SIDE
from texstudio.methods.contract import Progress, SynthesisProblem
from texstudio.methods.parameters import Settings, parameter
from texstudio.numerics.arrays import Array, Box, Mask
from texstudio.numerics.regions import bounding_box, box_shape, erode, grow_box, shift_box
from texstudio.records.recipe import Value
from texstudio.tasks.channels import Channels
from texstudio.tasks.checks import as_picture, check_finite
from texstudio.tasks.contract import Gives, Run, Shorthand, Steps, Takes, Task
from texstudio.tasks.whole import stream, visible

MAX_SYNTHESIS_PIXELS = 8192**2
_SMALLEST_EXEMPLAR = 15
_LARGEST_EXEMPLAR = 1536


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
    box, source = _exemplar(run)
    check_finite([pixels[box] for pixels in run.inputs.maps], used=source)
    frames = _frames(run)
    # Frames are coded as one tall picture, so that they share its channels.
    maps = [np.concatenate([each[box] for each in (pixels, *frames)]) for pixels in run.inputs.maps]
    sources = np.tile(source, (1 + len(frames), 1))
    channels, stack = Channels.encode(maps, sources, sources)
    pixels, *others = np.split(stack, 1 + len(frames))
    problem = SynthesisProblem(
        pixels=pixels,
        source=source,
        shape=shape,
        frames=tuple(others),
        rng=run.rng(),
        models=run.models,
    )
    assert run.method.synthesize
    if not pixels.size:
        return stream([Progress(pixels[:1, :1], 1.0)], channels, run.inputs.maps, shape)
    return stream(run.method.synthesize(problem, run.settings), channels, run.inputs.maps, shape)


def _exemplar(run: Run) -> tuple[Box, Mask]:
    """The box to learn from, and the source within it."""
    source = visible(run.inputs.maps[0])
    if run.inputs.source is not None:
        source &= run.inputs.source
    if run.inputs.mask is not None:
        source &= ~run.inputs.mask
    box = bounding_box(source)
    solid = erode(source[box], _SMALLEST_EXEMPLAR // 2)
    if not solid.any():
        raise InputError(
            f"The exemplar is too small to learn from: no square of {_SMALLEST_EXEMPLAR}×"
            f"{_SMALLEST_EXEMPLAR} pixels fits in it. Use a larger picture or source."
        )
    if max(solid.shape) > _LARGEST_EXEMPLAR:
        rows = np.flatnonzero(solid.any(axis=1))
        row = int(rows[len(rows) // 2])
        columns = np.flatnonzero(solid[row])
        column = int(columns[len(columns) // 2])
        centre = slice(row, row), slice(column, column)
        middle = grow_box(centre, _LARGEST_EXEMPLAR // 2, box_shape(box))
        box = shift_box(middle, box[0].start, box[1].start)
    return box, source[box]


def _frames(run: Run) -> list[Array]:
    frames = [as_picture(frame, "A frame") for frame in run.inputs.frames]
    picture, *other_maps = run.inputs.maps
    if frames and (other_maps or not run.method.learns_from_frames):
        raise InputError(
            "Only the reciprocal method learns from several frames, and not for a material. "
            "Choose it for a single picture, or leave the frames out."
        )
    for frame in frames:
        if (frame.shape, frame.dtype) != (picture.shape, picture.dtype):
            raise InputError(
                f"A frame is {frame.dtype} in shape {frame.shape}, but the picture is "
                f"{picture.dtype} in shape {picture.shape}. Use frames of one size and depth."
            )
    check_finite(frames)
    return frames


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
    takes=Takes.EXCLUSION | Takes.FRAMES | Takes.SOURCE | Takes.MAPS | Takes.SEED,
    gives=Gives.TEXTURE,
    needs="synthesize",
    start=synthesize,
    options=SynthesisOptions,
    shorthands=(Shorthand("--size", "WxH", "width and height, in pixels", parse_size),),
    function="synthesize",
    keywords=_keywords,
)
