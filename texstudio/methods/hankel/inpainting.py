"""Fills a hole in a repeating pattern."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from texstudio.analysis.periods import (
    FINDING_PERIOD,
    Period,
    Periods,
    find_periods,
    rigid_periods,
)
from texstudio.analysis.tiles import MeanTile, exact_copy, repeated
from texstudio.methods import exemplar
from texstudio.methods.exemplar import ExemplarSettings
from texstudio.methods.hankel.log_rank import ROWS, ROWS_AND_COLUMNS, LogRank
from texstudio.methods.hankel.ranks import describe, measure_ranks, rank_periods
from texstudio.methods.hankel.settings import HankelSettings
from texstudio.numerics.arrays import Box, Floats
from texstudio.numerics.colour import some_colours
from texstudio.numerics.pyramids import double, halve, halve_all, smooth_fill
from texstudio.numerics.regions import bounding_box, box_shape, dilate, grow_box
from texstudio.records.problems import FillProblem, SourceTooSmallError
from texstudio.records.progress import Progress, Working

_SPECK = 16
"""Holes up to this many pixels long skip the full period search: their rim is enough."""
_LARGEST_PATTERN = 640**2
_FIRST_BOUND = 100
_LAST_BOUND = {"lattice": 0.3, "rows": 1e-6}
"""The last ε², as a share of the variance. ε falls each round, so strong lines settle first."""
_STEPS = {"lattice": 4, "rows": 10}
_RIM = 16
_SHARE_OF_RANK = 0.3


def inpaint(problem: FillProblem, settings: HankelSettings) -> Iterator[Progress]:
    """Lower the rank of the Hankel matrix, then add grain copied from the picture."""
    hole_box = bounding_box(problem.hole)
    yield Progress(_flat_fill(problem, hole_box), phase=FINDING_PERIOD)
    copy = yield from exact_copy(problem, problem.periods)
    if copy.size:
        down, across = (
            Period(period or size, repeats=period > 0)
            for period, size in zip(problem.periods, problem.hole.shape, strict=True)
        )
        periods = down, across
    else:
        periods = yield from _find_periods(problem, hole_box, settings)
        copy = yield from exact_copy(problem, [each.length * each.exact for each in periods])
    yield Progress(note=describe(periods))
    if settings.model == "rows" or not copy.size:
        box = _surroundings(problem, hole_box, periods, settings)
        pattern = yield from _lower_rank(problem, box, periods, settings)
        if settings.grain and not copy.size:
            yield from _add_grain(problem, pattern[problem.hole[box]], settings.grain)
    if copy.size:  # The paper proves that this copy is the minimum which (22) approaches.
        yield Progress(copy, 1.0, note="The pattern repeats exactly.", phase="exact copy")
    else:
        yield Progress(fraction=1.0)


def _find_periods(problem: FillProblem, hole: Box, settings: HankelSettings) -> Working[Periods]:
    pixels, source = problem.pixels, problem.source
    if settings.model == "rows":
        ranks = yield from measure_ranks(problem, settings.noise)
        return (yield from rank_periods(problem, ranks))
    if max(box_shape(hole)) <= _SPECK:
        return rigid_periods(pixels, source)
    return (yield from problem.learned("hankel", lambda: find_periods(pixels, source)))


def _flat_fill(problem: FillProblem, hole_box: Box) -> Floats | None:
    """The mean colour of the hole's rim, shown as a preview while the period is found."""
    box = grow_box(hole_box, 2, problem.hole.shape)
    rim = problem.pixels[box][problem.known[box]]
    return np.tile(rim.mean(axis=0), (problem.hole[box].sum(), 1)) if rim.size else None


def _surroundings(
    problem: FillProblem, hole_box: Box, periods: Periods, settings: HankelSettings
) -> Box:
    """The box round the hole that is large enough to show the pattern."""
    longest = max([period.length for period in periods if period.repeats], default=0)
    margin = min(max(64, int(1.25 * longest)), 8 + 2 * max(box_shape(hole_box)))
    box = grow_box(hole_box, margin, problem.hole.shape)
    if settings.model == "rows" or not problem.known[box].any():
        return grow_box(box, max(problem.hole.shape), problem.hole.shape)
    return box


def _lower_rank(
    problem: FillProblem, box: Box, periods: Periods, settings: HankelSettings
) -> Working[Floats]:
    """The picture in ``box``, with the low-rank pattern in place of its unknown pixels."""
    pixels, known, hole = problem.pixels[box], problem.known[box], problem.hole[box]
    report = partial(Progress, phase="rank minimisation", phase_total=settings.rounds)
    yield report()
    expected = np.zeros_like(pixels)
    if settings.model == "lattice" and any(period.repeats for period in periods):
        expected = yield from _expected_pattern(problem, box, periods)
    pixels = pixels - expected
    shapes = []
    while settings.model == "lattice" and known.size > _LARGEST_PATTERN and halve_all(known).any():
        shapes.append(known.shape)
        pixels, expected, known = halve(pixels), halve(expected), halve_all(known)
        yield Progress()
    if settings.model == "rows":
        near = grow_box(bounding_box(~known), _RIM, known.shape)
        start = pixels
        start[near] = smooth_fill(pixels[near], known[near])
        yield Progress()
        model = LogRank(start, known, ROWS, gap=_missing_rows(len(known), periods[0].length))
    else:
        start = expected + smooth_fill(pixels, known)
        model = LogRank(start, known, ROWS_AND_COLUMNS, gap=8)
    yield Progress()
    variance = float(some_colours(start, known, _LARGEST_PATTERN).var(axis=0).mean()) + 1e-12
    yield Progress()
    last = settings.noise**2 or _LAST_BOUND[settings.model]
    bounds = variance * np.geomspace(last, _FIRST_BOUND, settings.rounds)[::-1]
    share = _SHARE_OF_RANK if settings.grain else 1.0
    for done, bound in enumerate(bounds.tolist(), start=1):
        weights = bound / (model.powers + bound)
        yield Progress()
        for _ in model.descend(weights, _STEPS[settings.model]):
            if known.size > 128**2:
                yield Progress()
        pattern = model.pixels
        for shape in reversed(shapes):
            pattern = double(pattern, shape)
            yield Progress()
        metrics = {"log rank": model.objective(last * variance)}
        yield report(pattern[hole], share * done / len(bounds), metrics, phase_iteration=done)
    return np.where(problem.known[box][..., None], problem.pixels[box], pattern)


def _expected_pattern(problem: FillProblem, box: Box, periods: Periods) -> Working[Floats]:
    """The zero-mean average tile, faded if it correlates poorly with the hole's rim."""
    lengths = [period.length if period.repeats else 1 for period in periods]
    tile = (yield from MeanTile.fold(problem.pixels, problem.source, lengths)).whole
    pattern = repeated(tile - tile.mean(axis=(0, 1)), problem.hole.shape, lengths)[box]
    rim = problem.known[box] & dilate(problem.hole[box], _RIM)
    if not rim.any():
        return pattern
    expected, found = (
        each[rim] - each[rim].mean(axis=0) for each in (pattern, problem.pixels[box])
    )
    agreement = float(np.vdot(expected, found) / (np.vdot(expected, expected) + 1e-12))
    return pattern * min(max(2 * agreement - 0.7, 0), 1)


def _missing_rows(height: int, period: float) -> int:
    return max(round(np.ceil(height / period) * period) - height, 0)


def _add_grain(problem: FillProblem, bare: Floats, grain: float) -> Iterator[Progress]:
    """Rebuild the ``bare`` pattern from patches of the picture, which bring its stains along."""
    with suppress(SourceTooSmallError):
        for progress in exemplar.inpaint(problem, ExemplarSettings(edges=False), sketch=bare):
            pixels = None if progress.pixels is None else bare + grain * (progress.pixels - bare)
            fraction = (
                progress.fraction
                and _SHARE_OF_RANK + 0.99 * (1 - _SHARE_OF_RANK) * progress.fraction
            )
            yield replace(progress, pixels=pixels, fraction=fraction, metrics={})
