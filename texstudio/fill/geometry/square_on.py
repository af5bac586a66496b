"""Lets a task work from the square-on view of a rectangle that the user marked on a plane."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from texstudio.analysis.validity import bridged, cropped, valid
from texstudio.errors import InputError
from texstudio.fill.channels import Channels
from texstudio.fill.maps import normal_turner
from texstudio.fill.run import Run
from texstudio.fill.sample import checked_frames
from texstudio.limits import check_size
from texstudio.numerics.arrays import Array, Box, Floats, Points, Shape
from texstudio.numerics.normals import homography_jacobian
from texstudio.numerics.perspective.homography import (
    UNIT_SQUARE,
    affine,
    from_unit_square,
    project,
    resolution,
    true_aspect,
    upright,
)
from texstudio.numerics.perspective.warping import Resampler, grid_points
from texstudio.numerics.regions import grow_box
from texstudio.records.checks import check_finite
from texstudio.records.inputs import Inputs
from texstudio.records.picture import has_transparency
from texstudio.records.step import Step, Steps

_CELLS = 256
_SMALLEST_SIDE = 16
_SPARE = 1.25
"""The view is this much longer than is asked for, which leaves room to crop to whole periods."""
_MOST_ENLARGEMENT, _AMPLE_PIXELS = 32, 6000**2
"""Limits on the view's area: over the rectangle's in the photo, and in pixels."""
_FILTER_REACH = 4
_CLEAR, _EXCLUDED, _USABLE = 1, 2, 3
"""The ranks of pixels for resampling."""


def square_on(start: Callable[[Run], Steps]) -> Callable[[Run], Steps]:
    """Wrap a task, so that it is given the straightened rectangle if the run has corners."""
    return lambda run: straightened(run, start)


def straightened(run: Run, start: Callable[[Run], Steps], aspect: float = 0) -> Steps:
    """Start a task on the square-on view of the run's plane, if it has corners.

    Of a rectangle that is far longer than ``aspect``, a width over a height, the near end is taken.
    """
    if not isinstance(run.inputs.plane, np.ndarray):
        return start(run)
    return _steps(run, start, *square_view(run.inputs.plane, run.inputs.maps[0].shape[:2], aspect))


def square_view(corners: Points, picture: Shape, aspect: float = 0) -> tuple[Floats, Shape]:
    """Return the homography from the view to the picture, and the view's shape.

    The view has the rectangle's true proportions, and the photo's finest resolution on it.
    """
    matrix = from_unit_square(corners := upright(corners))
    low, high = _inside(matrix, picture)
    if (high <= low).any():
        raise InputError(
            "The plane's rectangle lies outside the picture, or is far larger than it. "
            "Put its corners on a rectangle inside the picture."
        )
    proportions = np.array([1, true_aspect(corners, picture)])
    if aspect:
        sides = (high - low) * proportions / (1, aspect)
        spare = (high - low) * (1 - _SPARE * sides.min() / sides.clip(1e-9)).clip(0)
        is_far = matrix[2, :2] > 0
        low, high = low + spare * ~is_far, high - spare * is_far
    outline = project(matrix, low + UNIT_SQUARE * (high - low))
    finest = (resolution(np.linalg.inv(matrix), outline) / proportions).max()
    size = (high - low) * proportions * finest
    area = abs(np.linalg.det(outline[2:] - outline[:2])) / 2
    most = min(_MOST_ENLARGEMENT * area, max(area, _AMPLE_PIXELS))
    height, width = (round(n) for n in size * min(np.sqrt(most / max(size.prod(), 1)), 1))
    if min(height, width) < _SMALLEST_SIDE:
        raise InputError(
            f"Only {width}×{height} pixels of the plane's rectangle lie in the picture. "
            "Move its corners onto a larger rectangle inside the picture."
        )
    check_size(height, width, "The straightened plane")
    return matrix @ affine((high - low) / (height, width), low), (height, width)


def _inside(matrix: Floats, picture: Shape) -> tuple[Points, Points]:
    """Trim the unit square, worst side first, until ``matrix`` takes all of it into the picture."""
    points = grid_points(matrix @ affine(1 / _CELLS), np.arange(_CELLS + 1), _CELLS + 1)
    outside: Array = ~np.all((points > -1) & (points < np.add(picture, 0.5)), axis=2)
    limits = np.array([0, 0, _CELLS, _CELLS])
    while (part := outside[limits[0] : limits[2] + 1, limits[1] : limits[3] + 1]).any():
        if min(part.shape) == 1:
            break
        worst = np.argmax([side.mean() for side in (part[0], part[:, 0], part[-1], part[:, -1])])
        limits[worst] += 1 if worst < 2 else -1
    return limits[:2] / _CELLS, limits[2:] / _CELLS


def _steps(run: Run, start: Callable[[Run], Steps], matrix: Floats, shape: Shape) -> Steps:
    inputs, frames = run.inputs, checked_frames(run)
    outline = project(matrix, UNIT_SQUARE * shape).astype(int)
    down, across = map(slice, outline.min(axis=0), outline.max(axis=0))
    box = grow_box((down, across), _FILTER_REACH, inputs.maps[0].shape)
    matrix = affine(shift=(-box[0].start, -box[1].start)) @ matrix
    ranks = _ranks(inputs, box)
    crops = [pixels[box] for pixels in (*map(bridged, inputs.pictures()), *frames)]
    known = np.all([np.isfinite(np.atleast_3d(each)).all(axis=2) for each in crops], axis=0)
    known &= inputs.mask is None or ~inputs.mask[box]
    if not known.any():
        raise InputError("The plane's rectangle is wholly masked. Move it, or erase the mask.")
    channels, stack = Channels.encode(crops, known, known)
    turn, bands = normal_turner(crops[: len(inputs.maps)]), list[list[Array]]()
    for values, found in Resampler(stack if stack.size else known[..., None], ranks).bands(
        matrix, shape, clamp=True
    ):
        points = np.moveaxis(np.indices(found.shape, float), 0, -1)
        points[..., 0] += sum(len(band[0]) for band in bands)
        bands.append([found, *turn(channels.decode(values), homography_jacobian(matrix, points))])
        yield Step(inputs.maps, phase="straightening")
    found, *views = map(np.concatenate, zip(*bands, strict=True))
    for view in inputs.pictures(views):
        if view.no_data is not None and (found == _CLEAR).any():
            view.pixels[found == _CLEAR] = np.array(view.no_data).astype(view.pixels.dtype)
    if has_transparency(inputs.pictures()[0]):
        views[0][found == _CLEAR, -1] = 0
    source = None if inputs.source is None and inputs.mask is None else found == _USABLE
    maps, others = tuple(views[: len(inputs.maps)]), tuple(views[len(inputs.maps) :])
    note = f"Straightened the plane to {shape[1]}×{shape[0]}."
    straight = Inputs(maps, source=source, frames=others, plane=None, metadata=inputs.metadata)
    for step in start(replace(run, inputs=straight)):
        yield replace(step, note=f"{note} {step.note}".strip())


def _ranks(inputs: Inputs, box: Box) -> Array:
    visible = valid(cropped(inputs.pictures(), box))
    usable = np.zeros(inputs.maps[0].shape[:2], bool)
    usable[box] = visible if inputs.source is None else visible & inputs.source[box]
    check_finite(inputs.maps, used=usable, hole=inputs.mask)
    if inputs.mask is not None:
        usable &= ~inputs.mask
    return np.uint8(_CLEAR) + visible + usable[box]
