"""Grows a new, seamless texture from patches of an exemplar."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from texstudio.analysis.periods import Period, find_periods
from texstudio.methods import gaussian
from texstudio.methods.exemplar.grid import PatchGrid
from texstudio.methods.exemplar.scales import FeaturePyramid
from texstudio.methods.exemplar.schedule import (
    NO_ROOM,
    Schedule,
    coarsest_octave,
    fitting_patch,
    new_field,
    paint,
)
from texstudio.methods.exemplar.settings import ExemplarSettings
from texstudio.numerics.arrays import Floats, Mask
from texstudio.numerics.regions import patch_corners
from texstudio.numerics.shifts import lands_on
from texstudio.records.problems import SynthesisProblem
from texstudio.records.progress import Progress

if TYPE_CHECKING:
    from texstudio.methods.exemplar.field import Field

_PATCHES_ACROSS_EXEMPLAR = 3
_SLACK = 1
"""How many pixels a patch may be out of step, since a real lattice is never exact."""
_FINE_WEAVE = 16
"""Patches keep a period this short in step by themselves."""
_VARIETY = 8
"""A new texture must use all of its exemplar, where a fill need only avoid obvious copies."""


def synthesize(problem: SynthesisProblem, settings: ExemplarSettings) -> Iterator[Progress]:
    """Scatter random blocks over a small torus, then match and vote from coarse to fine."""
    side = fitting_patch(problem.source, min(settings.patch, min(problem.source.shape) // 2))
    if side is None:
        yield Progress(note=NO_ROOM)
        yield from gaussian.synthesize(problem, gaussian.GaussianSettings())
        return
    pyramid = yield from FeaturePyramid.build(problem, problem.source, ~problem.source)
    periods = yield from problem.learned(
        "hankel", lambda: find_periods(problem.pixels, problem.source)
    )
    lattice = np.array([*map(_spacings, periods, problem.shape)])
    smallest = min(*problem.source.shape, *problem.shape)
    wanted = np.log2(max(smallest / (_PATCHES_ACROSS_EXEMPLAR * side), 1))
    top = coarsest_octave(pyramid, side, int(wanted))
    schedule = Schedule(replace(settings, variety=_VARIETY * settings.variety), side, top)
    field = None
    for octave in range(top, -1, -1):
        height, width = (-(-size >> octave) for size in problem.shape)
        grid = PatchGrid.torus((height, width), side, schedule.stride(octave))
        field, coarse = new_field(pyramid, octave, grid, problem.rng), field
        if coarse:
            field.inherit(coarse)
        else:
            field.start_in_blocks(side // schedule.stride(octave))
        keep_in_step = partial(_keep_in_step, field, pyramid[octave].source, lattice / 2**octave)
        keep_in_step(_SLACK if coarse else 0)
        skip = 1 + max(height, width) // 1025
        for progress in schedule.refine(field, pyramid, octave, np.zeros((0, 2), np.int64), 0.0):
            if progress.metrics:
                if octave:
                    keep_in_step(_SLACK)
                preview = pyramid.preview(field.features[:height:skip, :width:skip])
                progress = replace(progress, pixels=preview)
            yield progress
    assert field
    painted = yield from paint(field, problem.pixels, schedule)
    yield Progress(painted, 1.0, {"patch error": field.error})


def _spacings(period: Period, size: int) -> tuple[float, float]:
    """The exemplar's period, and the nearest that divides ``size``. Both are 0 if there is none."""
    repeats = round(size / period.length)
    if not (period.repeats and repeats and period.length > _FINE_WEAVE):
        return 0, 0
    return period.length, size / repeats


def _keep_in_step(field: "Field", source: Mask, lattice: Floats, slack: float) -> None:
    """Move each match to the nearest place that has its patch's phase in the pattern.

    Patches alone agree only with their neighbours, which lets courses of brick bend and fork.
    """
    grid = field.grid
    for axis, (period, new_period) in enumerate(lattice):
        if not period:
            continue
        centres = np.expand_dims((grid.tops, grid.lefts)[axis], 1 - axis) + grid.side / 2
        wanted = centres * period / new_period - grid.side / 2
        start, valid = field.matches.copy(), patch_corners(source, grid.side)
        slip = (wanted - start[..., axis] + period / 2) % period - period / 2
        for shift in (slip - np.sign(slip) * period, slip):
            moved = start.copy()
            moved[..., axis] += np.rint(shift).astype(int)
            taken = (np.abs(slip) > slack) & lands_on(valid, moved)
            field.matches[taken] = moved[taken]
