"""Fills a hole on surfaces seen in perspective, by straightening them for any method."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from texstudio.analysis.planes.detection import find_planes
from texstudio.errors import InputError
from texstudio.fill.context import Context
from texstudio.fill.run import Run
from texstudio.fill.straightened import WayBack, straighten
from texstudio.methods import auto
from texstudio.numerics.arrays import Floats, Ints, Mask, Points, Shape
from texstudio.numerics.perspective.homography import DEEPEST, Plane, affine, project, weights
from texstudio.numerics.pixelwise import replace_masked
from texstudio.numerics.pyramids import smooth_fill
from texstudio.numerics.regions import bounding_box, box_shape, grow_box, half_plane, some_points
from texstudio.records.findings import Layout
from texstudio.records.problems import FillProblem
from texstudio.records.progress import Progress

GuidedFill = Callable[[FillProblem, tuple[Points, ...]], Iterator[Progress]]
_BAND_DEPTH = 1.7
"""A hole with a larger ratio of distances is filled in bands, each at its own resolution."""
_BAND_OVERLAP = 1.15
_PREVIEW_SIDE = 128
_LARGE_HOLE = 64**2
_FOUND = {
    1: "Found a surface in perspective, and filled it straightened.",
    2: "Found two surfaces that meet in the hole, and filled each one straightened.",
}


@dataclass(frozen=True)
class _Band:
    """A part of the hole. The masks select among the hole's pixels."""

    plane: Plane
    kept: Mask
    filled: Mask
    """The kept pixels and some beyond, so that lines and creases are carried right through."""


def check_horizon(corners: Points, mask: Mask) -> None:
    """Refuse a hole that cannot lie on the plane."""
    if not _holds(Plane.from_corners(corners), mask):
        raise InputError(
            "The hole reaches the plane's horizon or lies beyond it, so it cannot be on that "
            "plane. Move the corners onto the surface round the hole, or make the hole smaller."
        )


def _holds(plane: Plane, hole: Mask) -> bool:
    """Tell whether the plane has a part of the hole, all of it well short of the horizon."""
    box = bounding_box(hole)
    from_box = affine(shift=(box[0].start, box[1].start))
    part = hole[box] & half_plane(plane.side @ from_box, box_shape(box))
    nearness = weights(plane.straighten @ from_box, some_points(part, part.size))
    return bool(part.any() and nearness.min() > max(nearness.max(), 1) / DEEPEST)


def fill_on_planes(
    run: Run, problem: FillProblem, context: Context, fill: GuidedFill
) -> Iterator[Progress]:
    """Run ``fill`` on the user's plane, or on those found for ``auto``, or else without any."""
    plane, guides = run.inputs.plane, tuple(each - context.origin for each in run.inputs.guides)
    straightening = _Straightening(fill, guides, run.method.context, context.source_shift)
    if isinstance(plane, np.ndarray):
        given = Plane.from_corners(plane - context.origin)
        yield from straightening.run(problem, [given], "Filled on the given plane.")
        return
    # A far source is out of place in the problem, and an exact tiling is flat.
    skip_search = any(context.source_shift) or any(problem.periods)
    if plane == "auto" and run.method is auto.METHOD and not skip_search:
        # The searches for planes and contours would delay the first pixels of a large fill.
        is_large = np.count_nonzero(problem.hole) > _LARGE_HOLE
        yield Progress(_membrane(problem) if is_large else None, phase="finding planes")
        found = find_planes(problem.pixels, problem.source, problem.hole)
        # The search sees a reduced picture, which may have lost a thin arm of the hole.
        if found and all(_holds(plane, problem.hole) for plane in found):
            yield from straightening.run(problem, found, _FOUND[len(found)])
            return
    yield from fill(problem, guides)


@dataclass(frozen=True)
class _Straightening:
    fill: GuidedFill
    guides: tuple[Points, ...]
    margin: int
    """The least context that the method needs round a hole, in pixels."""
    source_shift: Shape

    def run(self, problem: FillProblem, planes: Sequence[Plane], note: str) -> Iterator[Progress]:
        """Fill each plane's part of the hole in turn, from near to far."""
        points = np.argwhere(problem.hole)
        values, done = _membrane(problem), np.zeros(len(points), bool)
        layout = Layout(tuple(plane.corners for plane in planes))
        yield Progress(values, note=note, layout=layout, phase="straightening")
        for band in _bands(planes, points):
            earlier, share, reached = layout, band.kept.mean(), (done | band.kept).mean()
            part = _part(problem, points[band.filled], points[done], values[done])
            for progress in self._fill_band(part, band.plane, points[band.kept]):
                if progress.pixels is not None:
                    values = replace_masked(values, band.kept, progress.pixels)
                if progress.layout:
                    layout = earlier.joined(progress.layout)
                yield replace(
                    progress,
                    pixels=None if progress.pixels is None else values,
                    fraction=float(reached - share * (1 - progress.fraction)),
                    note=progress.note and f"{note} {progress.note}",
                    layout=progress.layout and layout,
                )
            done |= band.kept

    def _fill_band(self, part: FillProblem, plane: Plane, points: Ints) -> Iterator[Progress]:
        """Yield the method's progress, with its pixels and layout taken back to the picture."""
        yield Progress(phase="straightening")
        view, panels = yield from straighten(part, plane.straighten, self.margin, self.source_shift)
        back, last, matrix = WayBack(view, panels, points), Progress(), panels[0]
        least = weights(matrix, points).min() / 4
        visible = (guide[weights(matrix, guide) > least] for guide in self.guides)
        for progress in self.fill(view, tuple(project(matrix, g) for g in visible if len(g) > 1)):
            if progress.pixels is not None:
                last, to_points = progress, back.preview if progress.fraction < 1 else back.resample
                progress = replace(progress, pixels=to_points(progress.pixels))
            yield replace(progress, layout=progress.layout and back.layout(progress.layout))
        if last.pixels is not None and last.fraction < 1:
            yield Progress(back.resample(last.pixels), 1.0, last.metrics)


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


def _membrane(problem: FillProblem) -> Floats:
    """Make a coarse smooth fill, to show until the method has drawn something."""
    box = bounding_box(problem.hole)
    step = 1 + max(box_shape(box)) // _PREVIEW_SIDE
    box = grow_box(box, 2 * step, problem.hole.shape)
    coarse = smooth_fill(problem.pixels[box][::step, ::step], problem.known[box][::step, ::step])
    rows, columns = (places // step for places in np.nonzero(problem.hole[box]))
    return coarse.reshape(-1, coarse.shape[2]).take(rows * coarse.shape[1] + columns, axis=0)
