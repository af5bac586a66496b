"""Makes more of a texture."""

from dataclasses import dataclass

import numpy as np

from texstudio.errors import InputError
from texstudio.limits import MAX_SIDE
from texstudio.methods.contract import Progress, SynthesisProblem
from texstudio.methods.parameters import Settings, parameter
from texstudio.numerics.arrays import Array, Box, Mask
from texstudio.numerics.regions import bounding_box, box_shape, erode, grow_box, shift_box
from texstudio.tasks.channels import Channels
from texstudio.tasks.checks import as_picture, check_finite
from texstudio.tasks.job import Job, Steps
from texstudio.tasks.whole import stream, visible

MAX_SYNTHESIS_PIXELS = 8192**2
_SMALLEST_EXEMPLAR = 15
_LARGEST_EXEMPLAR = 1536


@dataclass(frozen=True)
class SynthesisOptions(Settings):
    width: int = parameter(
        1024, "Width", "Of the new picture, in pixels.", (1, MAX_SIDE), logarithmic=True
    )
    height: int = parameter(
        1024, "Height", "Of the new picture, in pixels.", (1, MAX_SIDE), logarithmic=True
    )


def synthesize(job: Job) -> Steps:
    options = SynthesisOptions.pick(job.values)
    shape = (options.height, options.width)
    if options.height * options.width > MAX_SYNTHESIS_PIXELS:
        raise InputError(
            f"{options.width}×{options.height} is too large to synthesize: the limit is as many "
            "pixels as 8192×8192. The result tiles, so make a smaller one and repeat it."
        )
    box, source = _exemplar(job)
    check_finite([pixels[box] for pixels in job.inputs.maps], used=source)
    frames = _frames(job)
    # Frames are coded as one tall picture, so that they share its channels.
    maps = [np.concatenate([each[box] for each in (pixels, *frames)]) for pixels in job.inputs.maps]
    sources = np.tile(source, (1 + len(frames), 1))
    channels, stack = Channels.encode(maps, sources, sources)
    pixels, *others = np.split(stack, 1 + len(frames))
    problem = SynthesisProblem(
        pixels=pixels,
        source=source,
        shape=shape,
        frames=tuple(others),
        rng=job.rng(),
        models=job.models,
    )
    assert job.method.synthesize
    if not pixels.size:
        return stream([Progress(pixels[:1, :1], 1.0)], channels, job.inputs.maps, shape)
    return stream(job.method.synthesize(problem, job.settings), channels, job.inputs.maps, shape)


def _exemplar(job: Job) -> tuple[Box, Mask]:
    """The box to learn from, and the source within it."""
    source = visible(job.inputs.maps[0])
    if job.inputs.source is not None:
        source &= job.inputs.source
    if job.inputs.mask is not None:
        source &= ~job.inputs.mask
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


def _frames(job: Job) -> list[Array]:
    frames = [as_picture(frame, "A frame") for frame in job.inputs.frames]
    picture, *other_maps = job.inputs.maps
    if frames and (other_maps or not job.method.learns_from_frames):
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
