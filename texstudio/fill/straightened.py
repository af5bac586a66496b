"""Resamples a fill problem so that its plane is seen square-on, and warps the fill back."""

from dataclasses import replace
from functools import partial

import numpy as np

from texstudio.analysis.panels import KNOWN, Panel, ranks_of, warp_panels
from texstudio.errors import InputError
from texstudio.numerics.arrays import Floats, Ints, Mask, Points, Shape
from texstudio.numerics.perspective.homography import DEEPEST, affine, project, resolution, weights
from texstudio.numerics.perspective.warping import Resampler
from texstudio.numerics.regions import bounding_box, grow_box, half_plane, some_points
from texstudio.records.findings import Layout
from texstudio.records.problems import FillProblem
from texstudio.records.progress import Progress, Working

_RIM = 16
_SAMPLES = 4000
_FINE_QUANTILE = 0.8
"""This share of the hole is sampled at least as finely as in the picture."""
_SHARP_ENOUGH = 0.9
"""The least weight of a source over the hole's. A farther source would be enlarged, and blur."""
_AMPLE_SOURCE = 2
"""In multiples of the hole's area."""
_MARGIN = 1.2
"""In multiples of the square root of the hole's area."""


def straighten(
    problem: FillProblem, matrix: Floats, margin: int, source_shift: Shape
) -> Working[tuple[FillProblem, list[Floats]]]:
    """Return the problem as ``matrix`` shows it, and the homography to each of its panels.

    A far source gets a second panel. ``source_shift`` moves the source to where it truly lies.
    """
    points = np.argwhere(problem.hole)
    sample = some_points(problem.hole, _SAMPLES)
    matrix = affine(np.quantile(resolution(matrix, sample), _FINE_QUANTILE, axis=0)) @ matrix
    from_source = matrix @ affine(shift=source_shift)
    source = _sharp_source(problem, from_source, weights(matrix, sample).min())
    yield Progress()
    holes, sources = project(matrix, points), project(from_source, some_points(source, _SAMPLES))
    low, high = holes.min(axis=0) - _RIM, holes.max(axis=0) + _RIM
    share = min(_AMPLE_SOURCE * len(points) / source.sum(), 1)
    margin = max(margin, int(_MARGIN * len(points) ** 0.5))
    start, stop = _source_window(sources, low, high, share, margin)
    ranks = ranks_of(replace(problem, source=source))
    if any(source_shift) or np.maximum(start - high, low - stop).max() > margin:
        rim = problem.known & ~problem.source if any(source_shift) else problem.known
        panels = [Panel(matrix, low, high, problem.hole + np.uint8(KNOWN) * rim)]
        panels += [Panel(from_source, start, stop, ranks * source)]
    else:
        panels = [Panel(matrix, np.minimum(low, start), np.maximum(high, stop), ranks)]
    view, matrices = yield from warp_panels(problem, panels, gap=1)
    # Where the view is coarser than the picture, a thin hole could fall between its samples.
    rows, columns = np.rint(project(matrices[0], points)).astype(int).T
    for each, value in ((view.hole, 1), (view.known, 0), (view.source, 0), (view.pixels, 0)):
        each[rows, columns] = value
    if not view.source.any():
        raise InputError("Too little of the source lies on the plane. Paint a larger source.")
    return view, matrices


def _sharp_source(problem: FillProblem, matrix: Floats, farthest: float) -> Mask:
    """Keep the source that is about as near as the hole, or go farther until there is enough."""
    for share in (_SHARP_ENOUGH, 0.7, 0.5, 0.25, 1 / DEEPEST):
        line = matrix[2] - (0, 0, share * farthest)
        source = problem.source & half_plane(line, problem.source.shape)
        if source.sum() >= (_AMPLE_SOURCE * problem.hole.sum() if share > 0.25 else 1):
            break
    if not source.any():
        raise InputError(
            "The source lies beyond the plane's horizon, or too close to it. "
            "Paint a source on the same surface as the hole, or move the corners."
        )
    return source


def _source_window(
    sources: Points, low: Points, high: Points, share: float, margin: int
) -> tuple[Points, Points]:
    """Bound the ``sources`` within one margin of the nearest, or up to three to hold ``share``."""
    distances = np.maximum(low - sources, sources - high).max(axis=1)
    near = sources[
        distances
        <= np.clip(np.quantile(distances, share), *(distances.min() + margin * np.array([1, 3])))
    ]
    return near.min(axis=0) - 2, near.max(axis=0) + 2


class InverseWarp:
    """Takes a straightened fill back to the picture, at some ``points`` of its hole."""

    def __init__(self, problem: FillProblem, matrices: list[Floats], points: Ints) -> None:
        box = grow_box(bounding_box(problem.hole), _RIM, problem.hole.shape)
        self._pixels, self._hole = problem.pixels[box], problem.hole[box]
        self._usable = self._hole | problem.known[box]
        self._places = project(matrices[0], points) - (box[0].start, box[1].start)
        order = self._hole.cumsum().reshape(self._hole.shape) - 1
        self._nearest = order[*np.rint(self._places).astype(int).T]
        self._from_hole, self._from_source = np.linalg.inv([matrices[0], matrices[-1]])

    def layout(self, found: Layout) -> Layout:
        moved = found.moved(partial(project, self._from_hole))
        if found.copies is not None and moved.copies is not None:
            moved.copies[:, 1] = project(self._from_source, found.copies[:, 1])
        return moved

    def preview(self, values: Floats) -> Floats:
        return values.take(self._nearest, axis=0)

    def resample(self, values: Floats) -> Floats:
        pixels = self._pixels.copy()
        pixels[self._hole] = values
        return Resampler(pixels, self._usable).at(self._places)[0]
