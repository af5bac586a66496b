"""Fills a hole on surfaces seen in perspective, by straightening them for any method."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from texstudio.analysis.panels import KNOWN, WarpedPanel, ranks_of, warp_panels
from texstudio.errors import InputError
from texstudio.numerics.arrays import Floats, Ints, Mask, Points, Shape
from texstudio.numerics.normals import homography_jacobian, turn_normal_map
from texstudio.numerics.perspective.homography import (
    DEEPEST,
    Plane,
    affine,
    project,
    resolution,
    weights,
)
from texstudio.numerics.perspective.warping import Resampler
from texstudio.numerics.pixelwise import replace_masked
from texstudio.numerics.pyramids import smooth_fill
from texstudio.numerics.regions import bounding_box, box_shape, grow_box, half_plane, some_points
from texstudio.records.findings import Layout
from texstudio.records.problems import FillProblem
from texstudio.records.progress import Progress, Working

NormalMap = tuple[list[int], bool]
"""The channels that hold a normal map's red and green, and whether its green points up."""
GuidedFill = Callable[[FillProblem, tuple[Points, ...]], Iterator[Progress]]
_BAND_DEPTH = 1.7
"""A hole with a larger ratio of distances is filled in bands, each at its own resolution."""
_BAND_OVERLAP = 1.15
_PREVIEW_SIDE = 128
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


@dataclass(frozen=True)
class _Band:
    """A part of the hole. The masks select among the hole's pixels."""

    plane: Plane
    kept: Mask
    filled: Mask
    """The kept pixels and some beyond, so that lines and creases are carried right through."""


def check_horizon(corners: Points, mask: Mask) -> None:
    """Refuse a hole that cannot lie on the plane."""
    if not holds_hole(Plane.from_corners(corners), mask):
        raise InputError(
            "The hole reaches the plane's horizon or lies beyond it, so it cannot be on that "
            "plane. Move the corners onto the surface round the hole, or make the hole smaller."
        )


def holds_hole(plane: Plane, hole: Mask) -> bool:
    """Tell whether the plane has a part of the hole, all of it well short of the horizon."""
    box = bounding_box(hole)
    from_box = affine(shift=(box[0].start, box[1].start))
    part = hole[box] & half_plane(plane.side @ from_box, box_shape(box))
    nearness = weights(plane.straighten @ from_box, some_points(part, part.size))
    return bool(part.any() and nearness.min() > max(nearness.max(), 1) / DEEPEST)


def fill_on_planes(
    problem: FillProblem,
    planes: Sequence[Plane],
    guides: Sequence[Points],
    fill: GuidedFill,
    margin: int,
    source_shift: Shape,
    normal_maps: Sequence[NormalMap] = (),
) -> Iterator[Progress]:
    """Fill each plane's part of the hole from near to far, with ``margin`` pixels of context."""
    points = np.argwhere(problem.hole)
    values, done = smooth_preview(problem), np.zeros(len(points), bool)
    layout = Layout(tuple(plane.corners for plane in planes))
    yield Progress(values, layout=layout, phase="straightening")
    for band in _bands(planes, points):
        yield Progress(phase="straightening")
        part = _part(problem, points[band.filled], points[done], values[done])
        view, panels = yield from straighten(part, band.plane.straighten, margin, source_shift)
        parts = zip((view.known & ~view.source, view.source), (panels[0], panels[-1]), strict=True)
        for mask, matrix in parts if normal_maps else ():
            view.pixels[mask] = _turned(
                view.pixels[mask], normal_maps, np.linalg.inv(matrix), np.argwhere(mask)
            )
        kept, earlier = points[band.kept], layout
        back, least = InverseWarp(view, panels, kept), weights(panels[0], kept).min() / 4
        visible = (guide[weights(panels[0], guide) > least] for guide in guides)
        straight = tuple(project(panels[0], guide) for guide in visible if len(guide) > 1)
        share, before = band.kept.mean(), done.mean()
        for progress in fill(view, straight):
            if progress.layout:
                layout = earlier.joined(back.layout(progress.layout))
            if progress.pixels is not None:
                drawn = progress.pixels
                values = replace_masked(values, band.kept, back.preview(drawn))
            yield replace(
                progress,
                pixels=None if progress.pixels is None else values,
                fraction=float(before + share * progress.fraction),
                layout=progress.layout and layout,
            )
        drawn = _turned(back.resample(drawn), normal_maps, panels[0], kept)
        values, done = replace_masked(values, band.kept, drawn), done | band.kept
        yield Progress(values, float(done.mean()), progress.metrics)


def _turned(values: Floats, maps: Sequence[NormalMap], matrix: Floats, points: Ints) -> Floats:
    """Turn the normals among ``values``, which ``points`` took from where ``matrix`` maps them."""
    for channels, green_up in maps:
        vectors, jacobian = (
            values[:, channels].clip(0, 1),
            homography_jacobian(matrix, 1.0 * points),
        )
        values[:, channels] = turn_normal_map(vectors, jacobian, green_up=green_up)
    return values


def _bands(planes: Sequence[Plane], points: Ints) -> Iterator[_Band]:
    left = np.ones(len(points), bool)
    for plane in planes:
        own = left & (points @ plane.side[:2] + plane.side[2] >= 0)
        nearness = weights(plane.straighten, points)
        near, far = nearness[own].max(), nearness[own].min()
        count = int(np.log(near / far) / np.log(_BAND_DEPTH)) + 1
        for limit in [*np.geomspace(near, far, count + 1)[1:-1], far]:
            kept = own & left & (nearness >= limit)
            if kept.any():
                overlap = (nearness > limit / _BAND_OVERLAP) & (nearness < near * _BAND_DEPTH)
                yield _Band(plane, kept, overlap & left)
                left = left & ~kept


def _part(problem: FillProblem, hole_points: Ints, done: Ints, values: Floats) -> FillProblem:
    """Pose the problem of one band, in which the bands before it are known."""
    pixels, known, hole = problem.pixels, problem.known, np.zeros_like(problem.hole)
    hole[*hole_points.T] = True
    if len(done):
        pixels, known = pixels.copy(), known.copy()
        pixels[*done.T], known[*done.T] = values, True
    return replace(problem, pixels=pixels, hole=hole, known=known)


def smooth_preview(problem: FillProblem) -> Floats:
    """Make a coarse smooth fill, to show until the method has drawn something."""
    box = bounding_box(problem.hole)
    step = 1 + max(box_shape(box)) // _PREVIEW_SIDE
    box = grow_box(box, 2 * step, problem.hole.shape)
    coarse = smooth_fill(problem.pixels[box][::step, ::step], problem.known[box][::step, ::step])
    rows, columns = (places // step for places in np.nonzero(problem.hole[box]))
    return coarse.reshape(-1, coarse.shape[2]).take(rows * coarse.shape[1] + columns, axis=0)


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
        panels = [WarpedPanel(matrix, low, high, problem.hole + np.uint8(KNOWN) * rim)]
        panels += [WarpedPanel(from_source, start, stop, ranks * source)]
    else:
        panels = [WarpedPanel(matrix, np.minimum(low, start), np.maximum(high, stop), ranks)]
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
