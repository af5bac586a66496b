"""Lets patches turn, flip and scale, by setting such copies of the source beside the picture.

A spoke or a petal has no shifted copy of itself, but it has turned ones. Turning each patch apart
is slow, so only the few turns under which the picture matches the ring round the hole are offered.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from operator import attrgetter

import numpy as np

from texstudio.analysis.contours.curves import Curve, as_curve
from texstudio.analysis.panels import WarpedPanel, ranks_of, warp_panels
from texstudio.analysis.survey import Survey
from texstudio.numerics.arrays import Floats
from texstudio.numerics.perspective.homography import project
from texstudio.numerics.regions import bounding_box, box_shape, dilate, grow_box, some_points
from texstudio.records.problems import Fill, FillProblem
from texstudio.records.progress import Progress, Working

_FACTORS = np.outer([0.8, 1, 1.25], np.exp(2j * np.pi * np.arange(32) / 32)).ravel()
_NEIGHBOURS = as_curve(np.array([*product((-1, 0, 1), repeat=2)]))
_NUDGE = 0.08
"""The first step of refinement, in radians and in the logarithm of the zoom."""
_COARSE_HOLE = 24
"""The search starts at the scale where the hole is at most this many pixels across."""
_RING_POINTS, _HOLE_POINTS, _TARGETS = 192, 64, 8192
_CANDIDATES = 8
_MOST_TURNS = 2
_GAIN = 0.8
"""A turn must cost less than this share of the best shift. Among so many, some win by chance."""
_MARGIN = 32
_by_cost = attrgetter("cost")


@dataclass(frozen=True)
class Turn:
    """Maps the point ``centre + z`` to ``target + factor * z``, with ``z`` conjugated to flip."""

    centre: complex
    target: complex
    factor: complex
    flipped: bool
    cost: float

    @property
    def matrix(self) -> Floats:
        down, across = self.factor, self.factor * (-1j if self.flipped else 1j)
        row = np.array([down, across, self.target - down * self.centre.real])
        row[2] -= across * self.centre.imag
        return np.array([row.real, row.imag, (0, 0, 1)])


class _Ring:
    """Points round and in the hole at one octave, on which turns are tried."""

    def __init__(self, survey: Survey, octave: int, centre: complex) -> None:
        self._scale, self._centre, self.step = survey.pyramid[octave], centre, 2**octave
        hole, width = self._scale.hole, max(survey.thickness // 7 >> octave, 2)
        ring = some_points(dilate(hole, width) & self._scale.known, _RING_POINTS)
        points = np.concatenate([ring, some_points(hole, _HOLE_POINTS)])
        self._values = self._scale.features[*ring.T].astype(np.float32)
        self._first_pixel = (self.step - 1) / 2 * (1 + 1j)
        self._points = as_curve(points) - (centre - self._first_pixel) / self.step

    def everywhere(self) -> Curve:
        return as_curve(some_points(self._scale.source, _TARGETS)) * self.step + self._first_pixel

    def match(self, factors: Curve, flipped: bool, targets: Curve, bound: float) -> list[Turn]:
        """Give each of ``factors`` its best target. Return those under ``bound``, best first."""
        from texstudio.methods.exemplar.kernels import place_rings

        rings = factors[:, None] * (self._points.conj() if flipped else self._points)
        costs, places = place_rings(
            self._scale.features, self._scale.source, self._values, rings,
            (targets - self._first_pixel) / self.step, bound,
        )  # fmt: skip
        return [
            Turn(self._centre, targets[places[k]], factors[k], flipped, costs[k])
            for k in np.argsort(costs, kind="stable")
            if costs[k] < bound
        ]

    def shift_cost(self, offsets: Curve) -> float:
        shifts = self.match(np.ones(1, complex), False, self._centre + offsets, np.inf)
        return shifts[0].cost if shifts else np.inf

    def nudged(self, turn: Turn, by: float) -> list[Turn]:
        """Return the best turn close to ``turn``, or none if they all leave the source."""
        factors, targets = np.exp(by * _NEIGHBOURS), self.step / 2 * _NEIGHBOURS
        return self.match(turn.factor * factors, turn.flipped, turn.target + targets, np.inf)[:1]


def find_turns(survey: Survey) -> Working[list[Turn]]:
    """Try every turn at a coarse scale, refine the best, and keep those that beat every shift."""
    yield Progress(phase="trying turns")
    hole, offsets = survey.pyramid[0].hole, as_curve(survey.offsets(0))
    centre = as_curve(some_points(hole, _TARGETS)).mean()
    top = max(int(np.ceil(np.log2(hole.sum() ** 0.5 / _COARSE_HOLE))), 1)
    rings = [_Ring(survey, octave, centre) for octave in range(top, -1, -1)[:3]]
    targets, bound = rings[0].everywhere(), 1.5 * rings[0].shift_cost(offsets)
    turns = []
    for factors, flipped in product(np.split(_FACTORS, 6), (False, True)):
        turns += rings[0].match(factors, flipped, targets, bound)
        yield Progress()
    turns = sorted(turns, key=_by_cost)[:_CANDIDATES]
    for (level, ring), _ in product(enumerate(rings), range(2)):
        turns = [better for turn in turns for better in ring.nudged(turn, _NUDGE / 2**level)]
    bound = _GAIN * rings[-1].shift_cost(offsets)
    return sorted((turn for turn in turns if turn.cost < bound), key=_by_cost)[:_MOST_TURNS]


def fill_with_turns(problem: FillProblem, survey: Survey, fill: Fill) -> Iterator[Progress]:
    turns = yield from find_turns(survey)
    if not turns:
        yield Progress(note="No turned or flipped copy fits the hole better than a shifted one.")
        yield from fill(problem)
        return
    yield Progress(note=_describe(turns[0]))
    margin, ranks, whole = survey.thickness // 3 + _MARGIN, ranks_of(problem), problem.hole.shape
    box = grow_box(bounding_box(problem.hole), margin, whole)
    low, high = np.array([(side.start, side.stop - 1) for side in box], float).T
    panels = [WarpedPanel(np.eye(3), np.zeros(2), np.subtract(whole, 1.0), ranks)]
    panels += [
        WarpedPanel(np.linalg.inv(each.matrix), low, high, ranks * problem.source) for each in turns
    ]
    # The gap keeps the copies from passing for the surroundings of a hole on the right edge.
    atlas, matrices = yield from warp_panels(problem, panels, gap=margin)
    for progress in fill(atlas):
        if progress.layout and progress.layout.copies is not None:
            copies, origins = progress.layout.copies.copy(), progress.layout.copies[:, 1]
            for number, matrix in enumerate(matrices[1:]):
                beyond = origins[:, 1] >= whole[1] + number * (box_shape(box)[1] + margin) + margin
                copies[beyond, 1] = project(np.linalg.inv(matrix), origins[beyond])
            progress = replace(progress, layout=replace(progress.layout, copies=copies))
        yield progress


def _describe(turn: Turn) -> str:
    return (
        f"The hole's surroundings match a copy that is {'flipped, ' if turn.flipped else ''}turned "
        f"by {abs(np.angle(turn.factor, deg=True)):.0f}° and scaled to {1 / abs(turn.factor):.0%}."
    )
