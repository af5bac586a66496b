"""Cuts out the sample of texture that a whole model is learned from."""

import numpy as np

from texstudio.analysis.validity import some_valid
from texstudio.errors import InputError
from texstudio.fill.channels import Channels
from texstudio.fill.run import Run
from texstudio.numerics.arrays import Array, Box, Mask
from texstudio.numerics.regions import bounding_box, box_shape, erode, grow_box, shift_box
from texstudio.records.checks import as_picture, check_finite
from texstudio.records.problems import LearnProblem

_SMALLEST_EXEMPLAR = 15
_LARGEST_EXEMPLAR = 1536


def cut_sample(run: Run) -> tuple[LearnProblem, Channels]:
    """The source outside the mask, in the picture and in each frame, with its channel coding."""
    box, source = _exemplar(run)
    check_finite([pixels[box] for pixels in run.inputs.maps], used=source)
    frames = checked_frames(run)
    # Frames are coded as one tall picture, so that they share its channels.
    maps = [np.concatenate([each[box] for each in (pixels, *frames)]) for pixels in run.inputs.maps]
    sources = np.tile(source, (1 + len(frames), 1))
    channels, stack = Channels.encode(maps, sources, sources)
    pixels, *others = np.split(stack, 1 + len(frames))
    problem = LearnProblem(
        pixels=pixels, source=source, frames=tuple(others), rng=run.rng(), models=run.models
    )
    return problem, channels


def _exemplar(run: Run) -> tuple[Box, Mask]:
    """The box to learn from, and the source within it."""
    source = some_valid(run.inputs.pictures())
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


def checked_frames(run: Run) -> list[Array]:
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
