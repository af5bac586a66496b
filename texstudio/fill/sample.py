"""Cuts out the sample of texture that a whole model is learned from."""

from collections.abc import Callable, Iterable
from itertools import product

import numpy as np

from texstudio.analysis.validity import some_valid
from texstudio.errors import InputError
from texstudio.fill.channels import Channels
from texstudio.fill.maps import normal_turner
from texstudio.fill.run import Run
from texstudio.numerics.arrays import Array, Box, Floats, Mask, Shape
from texstudio.numerics.regions import bounding_box, box_shape, erode, grow_box, shift_box
from texstudio.records.checks import as_picture, check_finite
from texstudio.records.problems import LearnProblem

_SMALLEST_EXEMPLAR = 15
_LARGEST_EXEMPLAR = 1536
_GAP = 2
_PLACES = np.moveaxis(np.indices((2, 2)), 0, -1)


def cut_sample(
    run: Run, *, turn: bool = False, flip: bool = False
) -> tuple[LearnProblem, Channels]:
    """The source outside the mask, in the picture and in each frame, with its channel coding.

    With ``turn`` or ``flip``, its quarter turns or mirror images are set below it.
    """
    box, source = _exemplar(run, _LARGEST_EXEMPLAR // (2 if turn or flip else 1))
    maps = [pixels[box] for pixels in run.inputs.maps]
    frames = [each[box] for each in checked_frames(run)]
    check_finite(maps, used=source)
    if turn or flip:
        moves = product(range(0, 4, 1 if turn else 2), (1, -1) if flip else (1,))
        *parts, source = _copies([*maps, *frames, source], moves, normal_turner(maps))
        maps, frames = parts[: len(maps)], parts[len(maps) :]
    # Frames are coded as one tall picture, so that they share its channels.
    maps = [np.concatenate([pixels, *frames]) for pixels in maps]
    sources = np.tile(source, (1 + len(frames), 1))
    channels, stack = Channels.for_drawing(run.inputs.pictures(maps), sources, sources)
    pixels, *others = np.split(stack, 1 + len(frames))
    problem = LearnProblem(
        pixels=pixels,
        source=source,
        frames=tuple(others),
        rng=run.rng(),
        models=run.models,
        threads=run.threads,
    )
    return problem, channels


def _copies(
    parts: list[Array], moves: Iterable[Shape], turn: Callable[[list[Array], Floats], list[Array]]
) -> list[Array]:
    """Stack a copy of each part for each move: so many quarter turns, and a flip if -1."""
    copies = []
    for quarters, direction in moves:
        places, *moved = (np.rot90(each, quarters)[:, ::direction] for each in (_PLACES, *parts))
        margins = (0, _GAP), (0, max(parts[0].shape[:2]) - moved[0].shape[1]), (0, 0)
        turned = turn(moved, (places[[1, 0], [0, 1]] - places[0, 0]).T)
        copies.append([np.pad(each, margins[: each.ndim]) for each in turned])
    return [*map(np.concatenate, zip(*copies, strict=True))]


def _exemplar(run: Run, largest: int) -> tuple[Box, Mask]:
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
    if max(solid.shape) > largest:
        rows = np.flatnonzero(solid.any(axis=1))
        row = int(rows[len(rows) // 2])
        columns = np.flatnonzero(solid[row])
        column = int(columns[len(columns) // 2])
        centre = slice(row, row), slice(column, column)
        middle = grow_box(centre, largest // 2, box_shape(box))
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
