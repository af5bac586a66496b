"""Grows a new, seamless texture from patches of an exemplar."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from texstudio.methods import gaussian
from texstudio.methods.contract import Progress, SynthesisProblem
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
from texstudio.numerics.colour import match_histogram, some_colours

_PATCHES_ACROSS_EXEMPLAR = 3


def synthesize(problem: SynthesisProblem, settings: ExemplarSettings) -> Iterator[Progress]:
    """Scatter random blocks over a small torus, then match and vote from coarse to fine."""
    side = fitting_patch(problem.source, min(settings.patch, min(problem.source.shape) // 2))
    if side is None:
        yield Progress(note=NO_ROOM)
        yield from gaussian.synthesize(problem, gaussian.GaussianSettings())
        return
    pyramid = yield from FeaturePyramid.build(problem, problem.source, ~problem.source)
    smallest = min(*problem.source.shape, *problem.shape)
    wanted = np.log2(max(smallest / (_PATCHES_ACROSS_EXEMPLAR * side), 1))
    top = coarsest_octave(pyramid, side, int(wanted))
    schedule = Schedule(replace(settings, variety=3 * settings.variety), side, top)
    field = None
    for octave in range(top, -1, -1):
        height, width = (-(-size >> octave) for size in problem.shape)
        grid = PatchGrid.torus((height, width), side, schedule.stride(octave))
        field, coarse = new_field(pyramid, octave, grid, problem.rng), field
        if coarse:
            field.inherit(coarse)
        else:
            field.start_in_blocks(side // schedule.stride(octave))
        skip = 1 + max(height, width) // 1025
        for progress in schedule.refine(field, pyramid, octave, np.zeros((0, 2), np.int64), 0.0):
            if progress.metrics:
                preview = pyramid.preview(field.features[:height:skip, :width:skip])
                progress = replace(progress, pixels=preview)
            yield progress
    assert field
    painted = (yield from paint(field, problem.pixels, schedule))[:height, :width]
    colours = some_colours(problem.pixels, problem.source)
    yield Progress(match_histogram(painted, colours), 1.0, {"patch error": field.error})
