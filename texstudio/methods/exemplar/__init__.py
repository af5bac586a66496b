"""Multiscale PatchMatch with voting, after Wexler, Shechtman and Irani, and Barnes et al."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from texstudio.methods import gaussian
from texstudio.methods.contract import FillProblem, Method, Progress, SynthesisProblem, Working
from texstudio.methods.exemplar.blend import blend, heal
from texstudio.methods.exemplar.grid import PatchGrid
from texstudio.methods.exemplar.scales import FeaturePyramid, Survey
from texstudio.methods.parameters import Settings, parameter
from texstudio.numerics.arrays import Floats, Ints, Mask
from texstudio.numerics.colour import match_histogram, some_colours
from texstudio.numerics.pyramids import smooth_fill
from texstudio.numerics.regions import cut_out, patch_corners

if TYPE_CHECKING:
    from texstudio.methods.exemplar.field import Field

NO_ROOM = "No patch fits in the source, so the Gaussian method was used instead."
_SMALLEST_PATCH = 4
_LEAST_USABLE_SHARE = 0.1
_FEWEST_COARSE_PATCHES = 50
_PATCHES_ACROSS_HOLE = 3
_PATCHES_ACROSS_EXEMPLAR = 3
_FINE_RADIUS = 8
_FINE_ROUNDS = 2
_CONVERGED = 0.995
"""A scale ends after a round that leaves more than this share of the error."""
_DISTANCE_COST = 0.004
_REUSE_COST = 0.5


@dataclass(frozen=True)
class ExemplarSettings(Settings):
    patch: int = parameter(
        16, "Patch size", "Large patches keep shapes whole. Small ones follow fine detail.", (4, 32)
    )
    nearness: float = parameter(
        0.5,
        "Prefer nearby",
        "How strongly to prefer patches from near the hole, which share its light and focus.",
        (0, 4),
        tasks=("inpaint",),
    )
    variety: float = parameter(
        0.2, "Variety", "How strongly to avoid copying the same patch many times.", (0, 2)
    )
    crispness: float = parameter(
        0.8,
        "Crispness",
        "How much to restore of the grain that averaging the overlapping patches removes.",
        (0, 2),
        advanced=True,
    )
    rounds: int = parameter(
        8,
        "Rounds",
        "Maximum rounds of matching and voting at the coarsest scale. Finer scales get fewer.",
        (1, 40),
        advanced=True,
    )


def fitting_patch(source: Mask, wanted: int) -> int | None:
    """The largest patch side, up to ``wanted``, that fits in enough of the source, or None."""
    for side in (*range(wanted, _SMALLEST_PATCH, -4), _SMALLEST_PATCH):
        if patch_corners(source, side).sum() >= _LEAST_USABLE_SHARE * source.sum():
            return side
    return None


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
    top = _coarsest_octave(pyramid, side, int(wanted))
    schedule = _Schedule(
        settings, side, top, periodic=any(problem.periods) and bool(survey.shifts.costs.size)
    )
    rows, columns = np.nonzero(problem.hole)
    field = None
    for octave in range(top, -1, -1):
        grid = PatchGrid.round_hole(pyramid[octave], side, schedule.stride(octave))
        field, coarse = _field(pyramid, octave, grid, problem.rng), field
        hints, nearness = survey.offsets(octave), _DISTANCE_COST * settings.nearness * 2**octave
        if coarse:
            field.inherit(coarse)
        else:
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
    painted = yield from _paint(field, problem.pixels, schedule)
    around = (cut_out(part, grid.box) for part in (problem.pixels, problem.hole, problem.known))
    healed = yield from heal(painted, *around)
    yield Progress(healed, 1.0, {"patch error": field.error})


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
    top = _coarsest_octave(pyramid, side, int(wanted))
    schedule = _Schedule(replace(settings, variety=3 * settings.variety), side, top)
    field = None
    for octave in range(top, -1, -1):
        height, width = (-(-size >> octave) for size in problem.shape)
        grid = PatchGrid.torus((height, width), side, schedule.stride(octave))
        field, coarse = _field(pyramid, octave, grid, problem.rng), field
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
    periodic: bool = False
    """Whether the hints are whole periods. The search stays by them, to keep lines straight."""

    def radius(self, pyramid: FeaturePyramid, octave: int) -> int:
        if self.periodic:
            return 1
        return _FINE_RADIUS if octave == 0 < self.top else max(pyramid[octave].hole.shape) // 2

    def stride(self, octave: int) -> int:
        return max(1, self.side // (8 if 0 < octave == self.top else 4))

    def refine(
        self, field: "Field", pyramid: FeaturePyramid, octave: int, hints: Ints, nearness: float
    ) -> Iterator[Progress]:
        """Run the rounds of one scale. Only the Progress that ends a round has metrics."""
        finest = octave == 0 < self.top
        rounds = max(self.settings.rounds - 2 * (self.top - octave), _FINE_ROUNDS)
        rounds = min(_FINE_ROUNDS if finest else rounds, self.settings.rounds)
        errors = [np.inf]
        for number in range(rounds):
            yield from field.vote()
            field.penalise_reuse(_REUSE_COST * self.settings.variety)
            yield Progress()
            yield from field.search(hints, nearness, self.radius(pyramid, octave), (-1) ** number)
            # Each scale takes about twice as long as the one above.
            fraction = 0.9 * (1 + (number + 1) / rounds) / 2 ** (octave + 1)
            errors.append(field.error)
            yield Progress(None, fraction, {"patch error": errors[-1]})
            if number and not field.grid.wraps and errors[-1] > _CONVERGED * errors[-2]:
                return


def _coarsest_octave(pyramid: FeaturePyramid, side: int, wanted: int) -> int:
    octave = 0
    while octave < wanted:
        if patch_corners(pyramid[octave + 1].source, side).sum() < _FEWEST_COARSE_PATCHES:
            break
        octave += 1
    return octave


def _field(
    pyramid: FeaturePyramid, octave: int, grid: PatchGrid, rng: np.random.Generator
) -> "Field":
    from texstudio.methods.exemplar.field import Field

    return Field(pyramid[octave], grid, rng)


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
    good_for="Edges, objects and whole scenes. Rebuilds the hole from patches of the picture.",
    settings=ExemplarSettings,
    context=128,
    inpaint=inpaint,
    synthesize=synthesize,
)
