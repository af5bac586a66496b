"""Multiscale PatchMatch with voting, after Wexler, Shechtman and Irani, and Barnes et al."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from texstudio.methods import gaussian
from texstudio.methods.contract import (
    FillProblem,
    Method,
    Progress,
    SynthesisProblem,
    Working,
)
from texstudio.methods.exemplar.blend import blend, heal
from texstudio.methods.exemplar.canvas import Canvas
from texstudio.methods.exemplar.scales import Pyramid, Survey
from texstudio.methods.parameters import Settings, parameter
from texstudio.numerics.arrays import Floats, Ints, Mask
from texstudio.numerics.colour import match_histogram, some_colours
from texstudio.numerics.pyramids import smooth_fill
from texstudio.numerics.regions import cut_out, patch_corners

if TYPE_CHECKING:
    from texstudio.methods.exemplar.field import Field

NO_ROOM = "No patch fits in the source, so its grain was modelled instead."
_SMALLEST_PATCH = 4
_LEAST_ROOM = 0.1
_FEWEST_COARSE_PATCHES = 50
_PATCHES_ACROSS_HOLE = 3
_PATCHES_ACROSS_EXEMPLAR = 3
_FINE_RADIUS = 8
_FINE_ROUNDS = 2
_SETTLED = 0.995
"""A round that leaves more than this share of the error is the last of its scale."""
_PULL = 0.004
_WEAR = 0.5


@dataclass(frozen=True)
class ExemplarSettings(Settings):
    patch: int = parameter(
        16, "Patch size", "Larger patches keep shapes whole. Smaller ones follow the rim.", (4, 32)
    )
    nearness: float = parameter(
        0.5,
        "Stay near",
        "Prefers patches from close by, which share the hole's light and focus.",
        (0, 4),
        tasks=("inpaint",),
    )
    variety: float = parameter(
        0.2, "Variety", "Discourages copying the same patch again and again.", (0, 2)
    )
    crispness: float = parameter(
        0.8,
        "Crispness",
        "Puts back the grain that is lost where patches overlap.",
        (0, 2),
        advanced=True,
    )
    rounds: int = parameter(
        8,
        "Rounds",
        "The most rounds of matching and voting, at the coarsest scale. Finer ones get fewer.",
        (1, 40),
        advanced=True,
    )


def fitting_patch(source: Mask, wanted: int) -> int | None:
    """The largest side up to ``wanted`` for which a fair share of the source holds patches."""
    for side in (*range(wanted, _SMALLEST_PATCH, -4), _SMALLEST_PATCH):
        if patch_corners(source, side).sum() >= _LEAST_ROOM * source.sum():
            return side
    return None


def inpaint(
    problem: FillProblem, settings: ExemplarSettings, survey: Survey | None = None
) -> Iterator[Progress]:
    """Guess the hole from its best shifts, then match and vote from coarse to fine."""
    side = fitting_patch(problem.source, settings.patch)
    if side is None:
        yield Progress(note=NO_ROOM)
        yield from gaussian.inpaint(problem, gaussian.GaussianSettings())
        return
    survey = survey or (yield from Survey.take(problem))
    pyramid = survey.pyramid
    wanted = np.ceil(np.log2(max(survey.thickness / (_PATCHES_ACROSS_HOLE * side), 2)))
    top = _coarsest_octave(pyramid, side, int(wanted))
    schedule = _Schedule(
        settings, side, top, in_step=any(problem.periods) and bool(survey.shifts.costs.size)
    )
    rows, columns = np.nonzero(problem.hole)
    field = None
    for octave in range(top, -1, -1):
        canvas = Canvas.round_hole(pyramid[octave], side, schedule.stride(octave))
        field, coarse = _field(pyramid, octave, canvas, problem.rng), field
        hints, pull = survey.offsets(octave), _PULL * settings.nearness * 2**octave
        if coarse:
            field.inherit(coarse)
        else:
            whole = survey.guess(octave, problem.rng)
            guess, guessed = (cut_out(part, canvas.box) for part in whole)
            field.start_from(smooth_fill(guess.astype(np.float32), guessed).round())
            if schedule.in_step:
                field.start_under(hints)
            for way in (1, -1, 1, -1):
                yield from field.search(hints, pull, schedule.radius(pyramid, octave), way)
        places = (rows >> octave) - canvas.origin[0], (columns >> octave) - canvas.origin[1]
        for progress in schedule.refine(field, pyramid, octave, hints, pull):
            if progress.metrics:
                progress = replace(progress, pixels=pyramid.preview(field.features[places]))
            yield progress
    assert field
    painted = yield from _paint(field, problem.pixels, schedule)
    around = (cut_out(part, canvas.box) for part in (problem.pixels, problem.hole, problem.known))
    healed = yield from heal(painted, *around)
    yield Progress(healed, 1.0, {"patch error": field.error})


def synthesize(problem: SynthesisProblem, settings: ExemplarSettings) -> Iterator[Progress]:
    """Scatter pieces over a small torus, then match and vote from coarse to fine."""
    side = fitting_patch(problem.source, min(settings.patch, min(problem.source.shape) // 2))
    if side is None:
        yield Progress(note=NO_ROOM)
        yield from gaussian.synthesize(problem, gaussian.GaussianSettings())
        return
    pyramid = yield from Pyramid.build(problem, problem.source, ~problem.source)
    smallest = min(*problem.source.shape, *problem.shape)
    wanted = np.log2(max(smallest / (_PATCHES_ACROSS_EXEMPLAR * side), 1))
    top = _coarsest_octave(pyramid, side, int(wanted))
    schedule = _Schedule(replace(settings, variety=3 * settings.variety), side, top)
    field = None
    for octave in range(top, -1, -1):
        height, width = (-(-size >> octave) for size in problem.shape)
        canvas = Canvas.torus((height, width), side, schedule.stride(octave))
        field, coarse = _field(pyramid, octave, canvas, problem.rng), field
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
    painted = (yield from _paint(field, problem.pixels, schedule))[:height, :width]
    colours = some_colours(problem.pixels, problem.source)
    yield Progress(match_histogram(painted, colours), 1.0, {"patch error": field.error})


@dataclass(frozen=True)
class _Schedule:
    settings: ExemplarSettings
    side: int
    top: int
    in_step: bool = False
    """Whether the hints are whole periods. Straying from them would lose the pattern's lines."""

    def radius(self, pyramid: Pyramid, octave: int) -> int:
        if self.in_step:
            return 1
        return _FINE_RADIUS if octave == 0 < self.top else max(pyramid[octave].hole.shape) // 2

    def stride(self, octave: int) -> int:
        return max(1, self.side // (8 if 0 < octave == self.top else 4))

    def refine(
        self, field: "Field", pyramid: Pyramid, octave: int, hints: Ints, pull: float
    ) -> Iterator[Progress]:
        """The rounds of one scale. The progress that ends each round has metrics."""
        settled = octave == 0 < self.top
        rounds = max(self.settings.rounds - 2 * (self.top - octave), _FINE_ROUNDS)
        rounds = min(_FINE_ROUNDS if settled else rounds, self.settings.rounds)
        errors = [np.inf]
        for number in range(rounds):
            yield from field.vote()
            field.spread_wear(_WEAR * self.settings.variety)
            yield Progress()
            yield from field.search(hints, pull, self.radius(pyramid, octave), (-1) ** number)
            # Each scale takes about twice as long as the one above.
            fraction = 0.9 * (1 + (number + 1) / rounds) / 2 ** (octave + 1)
            errors.append(field.error)
            yield Progress(None, fraction, {"patch error": errors[-1]})
            if number and not field.canvas.wraps and errors[-1] > _SETTLED * errors[-2]:
                return


def _coarsest_octave(pyramid: Pyramid, side: int, wanted: int) -> int:
    octave = 0
    while octave < wanted:
        if patch_corners(pyramid[octave + 1].source, side).sum() < _FEWEST_COARSE_PATCHES:
            break
        octave += 1
    return octave


def _field(pyramid: Pyramid, octave: int, canvas: Canvas, rng: np.random.Generator) -> "Field":
    from texstudio.methods.exemplar.field import Field

    return Field(pyramid[octave], canvas, rng)


def _paint(field: "Field", pixels: Floats, schedule: _Schedule) -> Working[Floats]:
    sums, slopes = yield from field.paste(pixels, 0.6 + 0.3 * schedule.stride(0))
    bands = []
    for band in blend(sums, slopes, schedule.settings.crispness):
        bands.append(band)
        yield Progress()
    return np.concatenate(bands)


METHOD = Method(
    name="exemplar",
    label="Patches",
    good_for="Edges, objects and whole scenes: rebuilds the hole from pieces of the picture.",
    settings=ExemplarSettings,
    context=128,
    inpaint=inpaint,
    synthesize=synthesize,
)
