"""Grows a new, seamless texture from patches of an exemplar."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from scipy import ndimage

from texstudio.analysis.features import FeaturePyramid, Octave, with_histograms
from texstudio.analysis.periods import Period, Periods, find_periods
from texstudio.analysis.survey import fitting_patch
from texstudio.methods import gaussian
from texstudio.methods.exemplar.grid import NO_ROOM, PatchGrid, coarsest_octave, stride
from texstudio.methods.exemplar.settings import ExemplarSettings
from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Array, Floats, Mask
from texstudio.numerics.colour import ColourBasis, some_colours
from texstudio.numerics.pixelwise import squared_norms
from texstudio.numerics.pyramids import halve_any
from texstudio.numerics.regions import box_shape, dilate, erode, patch_corners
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
_REUSE_COST = 4
"""A new texture must use all of its exemplar, where a fill need only avoid obvious copies."""
_FEWEST_ROUNDS, _DETAIL_ROUNDS = 4, 1
_NEAR_RADIUS = 8
_NO_HINTS = np.zeros((0, 2), np.int64)
_PREVIEW_SIDE = 640
_SPOT_SIDE = 5
_STANDS_OUT = 4.5
"""A spot is rare if its colour is this many standard deviations from the mean."""
_COLOUR_NOISE = 3


def synthesize(
    problem: SynthesisProblem, settings: ExemplarSettings, periods: Periods | None = None
) -> Iterator[Progress]:
    """Scatter random blocks over a small torus, then match and vote from coarse to fine.

    Patches keep in step with any ``periods`` that are given, or else with those that are found.
    """
    from texstudio.methods.exemplar.field import Field

    side = fitting_patch(problem.source, min(settings.patch, min(problem.source.shape) // 2))
    if side is None:
        yield Progress(note=NO_ROOM)
        yield from gaussian.synthesize(problem, gaussian.GaussianSettings())
        return
    pyramid = yield from FeaturePyramid.build(problem, problem.source, ~problem.source)
    slack = 0 if periods else _SLACK
    shortest, find = (
        1 if periods else _FINE_WEAVE,
        partial(find_periods, problem.pixels, problem.source),
    )
    periods = periods or (yield from problem.learned("hankel", find))
    lattice = np.array(
        [_spacings(*each, shortest) for each in zip(periods, problem.shape, strict=True)]
    )
    smallest = min(*problem.source.shape, *problem.shape)
    wanted = np.log2(max(smallest / (_PATCHES_ACROSS_EXEMPLAR * side), 1))
    top = coarsest_octave(pyramid, side, int(wanted))
    rare, field = _RareFeatures(pyramid[0], problem.rare), None
    for octave in range(top, -1, -1):
        height, width = (-(-size >> octave) for size in problem.shape)
        grid = PatchGrid.torus((height, width), side, stride(side, octave, top))
        field, coarse = Field(pyramid[octave], grid, problem.rng, problem.threads), field
        if coarse:
            field.inherit(coarse)
        else:
            field.start_in_blocks(side // stride(side, octave, top))
        scale, size = pyramid[octave], f"1/{2**octave}" if octave else "full"
        phase = f"matching patches at {size} size"
        _keep_in_step(field, scale.source, lattice / 2**octave, slack if coarse else 0)
        is_detail, rounds = octave == 0 < top, _rounds(settings, top, octave)
        colours = None if is_detail else rare.thinned(scale, problem.rng)
        for number in range(rounds):
            if not (is_detail or lattice.any()):
                rare.hold_to_share(field, scale, problem.rng)
            yield from field.vote()
            if colours is not None:
                # Votes favour the commonest colours, until the rarer ones are lost (Kopf et al.).
                field.start_from(with_histograms(field.features, colours))
            field.penalise_reuse(_REUSE_COST * settings.variety)
            radius = _NEAR_RADIUS if is_detail else field.source_side // 2
            yield from field.search(_NO_HINTS, 0.0, radius, -1 if number % 2 else 1)
            if octave:
                _keep_in_step(field, scale.source, lattice / 2**octave, _SLACK)
            # Each scale takes about twice as long as the one above.
            fraction = 0.8 * (1 + (number + 1) / rounds) / 2 ** (octave + 1)
            preview, metrics = _preview(field, problem.pixels, octave), {"patch error": field.error}
            yield Progress(preview, fraction, metrics, phase=phase, phase_iteration=number + 1)
    assert field
    painted = yield from field.paint(problem.pixels, settings.crispness)
    yield Progress(painted, 1.0, {"patch error": field.error})


def _rounds(settings: ExemplarSettings, top: int, octave: int) -> int:
    """The coarse scales lay the texture out. The full size only sharpens it, at the most cost."""
    if octave == 0 < top:
        return _DETAIL_ROUNDS
    return min(max(settings.rounds - 2 * (top - octave), _FEWEST_ROUNDS), settings.rounds)


def _preview(field: "Field", pixels: Floats, octave: int) -> Floats:
    """Return a small picture of the exemplar's own pixels, each from its nearest patch's match."""
    grid, shape = field.grid, box_shape(field.grid.box)
    patches, offsets = [], []
    for corners, size in zip((grid.tops, grid.lefts), shape, strict=True):
        places = np.arange(0, size, max(shape) // _PREVIEW_SIDE + 1)
        patches.append(np.searchsorted(corners, (places - grid.side // 2) % size, "right") - 1)
        offsets.append((places - corners[patches[-1]]) % size % grid.side)
    matches = field.matches[np.ix_(*patches)]
    return pixels[
        (matches[..., 0] + offsets[0][:, None]) << octave, (matches[..., 1] + offsets[1]) << octave
    ]


class _RareFeatures:
    """The spots that stand out of the exemplar, which the eye finds again wherever they recur."""

    def __init__(self, finest: Octave, allowance: float) -> None:
        colours = cv2.blur(finest.features[..., :3], (_SPOT_SIDE, _SPOT_SIDE))
        inside = erode(finest.source, _SPOT_SIDE // 2)
        self._allowance, self._spots = allowance, np.zeros_like(inside)
        if inside.any():
            basis = ColourBasis.fit(some_colours(colours, inside).astype(np.float32))
            distances = squared_norms(basis.decorrelate(colours) / (basis.spread + _COLOUR_NOISE))
            self._spots = dilate(inside & (distances > _STANDS_OUT**2), _SPOT_SIDE // 2)

    def _at(self, scale: Octave) -> Mask:
        spots = self._spots
        while spots.shape != scale.source.shape:
            spots = halve_any(spots)
        return spots

    def thinned(self, scale: Octave, rng: np.random.Generator) -> Array:
        """Return the source's features, with only as many of the rare ones as are allowed."""
        is_dropped = self._at(scale) & (rng.random(scale.source.shape) >= self._allowance)
        return scale.features[scale.source & ~is_dropped]

    def hold_to_share(self, field: "Field", scale: Octave, rng: np.random.Generator) -> None:
        """Give whole copies of rare features other matches, until they have only their share."""
        side, spots = field.grid.side, self._at(scale)
        plain = np.argwhere(patch_corners(scale.source & ~spots, side))
        if not (spots.any() and len(plain)):
            return
        areas = cv2.boxFilter(spots.view(np.uint8), cv2.CV_32F, (side, side), anchor=(0, 0))
        copied = areas[field.matches[..., 0], field.matches[..., 1]]
        # Patches that put a spot in one place make one copy of it, and are moved together.
        copies, count = ndimage.label(copied > 1e-6)
        order = rng.permutation(count) + 1
        running = np.cumsum(np.bincount(copies.ravel(), copied.ravel())[order])
        excess = np.isin(
            copies, order[running > self._allowance * spots[scale.source].mean() * copied.size]
        )
        field.matches[excess] = rng.choice(plain, np.count_nonzero(excess))


def _spacings(period: Period, size: int, shortest: int) -> tuple[float, float]:
    """The exemplar's period, and the nearest that divides ``size``. Both are 0 if there is none."""
    repeats = round(size / period.length)
    if not (period.repeats and repeats and period.length > shortest):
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
