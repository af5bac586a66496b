"""Fills a hole with patches of the picture round it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from texstudio.methods import gaussian
from texstudio.methods.contract import FillProblem, Progress
from texstudio.methods.exemplar.blend import heal
from texstudio.methods.exemplar.grid import PatchGrid
from texstudio.methods.exemplar.scales import Survey
from texstudio.methods.exemplar.schedule import (
    NO_ROOM,
    Schedule,
    coarsest_octave,
    fitting_patch,
    new_field,
    paint,
)
from texstudio.methods.exemplar.settings import ExemplarSettings
from texstudio.numerics.pyramids import smooth_fill
from texstudio.numerics.regions import cut_out

_PATCHES_ACROSS_HOLE = 3
_DISTANCE_COST = 0.004


def inpaint(
    problem: FillProblem, settings: ExemplarSettings, survey: Survey | None = None
) -> Iterator[Progress]:
    """Initialise the hole from its best shifts, then match and vote from coarse to fine."""
    side = fitting_patch(problem.source, settings.patch)
    if side is None:
        yield Progress(note=NO_ROOM)
        yield from gaussian.inpaint(problem, gaussian.GaussianSettings())
        return
    survey = survey or (yield from Survey.take(problem))
    pyramid = survey.pyramid
    wanted = np.ceil(np.log2(max(survey.thickness / (_PATCHES_ACROSS_HOLE * side), 2)))
    top = coarsest_octave(pyramid, side, int(wanted))
    schedule = Schedule(
        settings, side, top, periodic=any(problem.periods) and bool(survey.shifts.costs.size)
    )
    rows, columns = np.nonzero(problem.hole)
    field = None
    for octave in range(top, -1, -1):
        grid = PatchGrid.round_hole(pyramid[octave], side, schedule.stride(octave))
        field, coarse = new_field(pyramid, octave, grid, problem.rng), field
        hints, nearness = survey.offsets(octave), _DISTANCE_COST * settings.nearness * 2**octave
        if coarse:
            field.inherit(coarse)
        else:
            yield Progress(phase="initialising patches")
            whole = survey.guess(octave, problem.rng)
            guess, guessed = (cut_out(part, grid.box) for part in whole)
            field.start_from(smooth_fill(guess.astype(np.float32), guessed).round())
            if schedule.periodic:
                field.start_under(hints)
            for way in (1, -1, 1, -1):
                yield from field.search(hints, nearness, schedule.radius(pyramid, octave), way)
        places = (rows >> octave) - grid.origin[0], (columns >> octave) - grid.origin[1]
        for progress in schedule.refine(field, pyramid, octave, hints, nearness):
            if progress.metrics:
                progress = replace(progress, pixels=pyramid.preview(field.features[places]))
            yield progress
    assert field
    painted = yield from paint(field, problem.pixels, schedule)
    around = (cut_out(part, grid.box) for part in (problem.pixels, problem.hole, problem.known))
    healed = yield from heal(painted, *around)
    yield Progress(healed, 1.0, {"patch error": field.error})
