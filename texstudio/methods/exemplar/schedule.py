"""The coarse-to-fine rounds of matching and voting, which fills and synthesis share."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from texstudio.analysis.features import FeaturePyramid
from texstudio.analysis.survey import fitting_patch as fitting_patch
from texstudio.methods.exemplar.blend import blend
from texstudio.methods.exemplar.grid import PatchGrid
from texstudio.methods.exemplar.settings import ExemplarSettings
from texstudio.numerics.arrays import Floats, Ints
from texstudio.numerics.features import with_histograms
from texstudio.numerics.regions import patch_corners
from texstudio.records.progress import Progress, Working

if TYPE_CHECKING:
    from texstudio.methods.exemplar.field import Field

NO_ROOM = "No patch fits in the source, so the Gaussian method was used instead."
_FEWEST_COARSE_PATCHES = 50
_NEAR_RADIUS = 8
_FINE_ROUNDS = 2
_CONVERGED = 0.995
"""A scale ends after a round that leaves more than this share of the error."""
_REUSE_COST = 0.5


@dataclass(frozen=True)
class Schedule:
    settings: ExemplarSettings
    side: int
    top: int
    density: int = 8
    """How many patches start within a patch's side at the coarsest scale."""
    periodic: bool = False
    """Whether the hints are whole periods. The search stays by them, to keep lines straight."""

    def search(
        self, field: "Field", octave: int, hints: Ints, nearness: float, number: int
    ) -> Iterator[Progress]:
        """Run pass ``number`` of a scale. Even passes go down the grid, and odd ones go up.

        Unless the hints are periods, each pass tries half of them. In a hole, an upward pass looks
        only near the current matches, since it mostly spreads what the downward pass found.
        """
        upwards = number % 2
        if self.periodic:
            radius = 1
        else:
            is_near = octave == 0 < self.top or (upwards and not field.grid.wraps)
            radius = _NEAR_RADIUS if is_near else field.source_side // 2
            hints = hints[upwards::2].copy()
        return field.search(hints, nearness, radius, -1 if upwards else 1)

    def stride(self, octave: int) -> int:
        return max(1, self.side // (self.density if 0 < octave == self.top else 4))

    def refine(
        self, field: "Field", pyramid: FeaturePyramid, octave: int, hints: Ints, nearness: float
    ) -> Iterator[Progress]:
        """Run the rounds of one scale. Only the Progress that ends a round has metrics."""
        finest = octave == 0 < self.top
        # A torus has no rim to settle against, and takes longer.
        fewest = _FINE_ROUNDS * (2 if field.grid.wraps else 1)
        rounds = max(self.settings.rounds - 2 * (self.top - octave), fewest)
        rounds = min(fewest if finest else rounds, self.settings.rounds)
        errors = [np.inf]
        yield Progress(phase=_phase(octave))
        for number in range(rounds):
            yield from field.vote()
            if field.grid.wraps and not finest:
                # Votes favour the commonest colours, until the rarer ones are lost (Kopf et al.).
                scale = pyramid[octave]
                field.start_from(with_histograms(field.features, scale.features[scale.source]))
            elif not finest:
                field.sharpen()
            field.penalise_reuse(_REUSE_COST * self.settings.variety)
            yield from self.search(field, octave, hints, nearness, number)
            # Each scale takes about twice as long as the one above.
            fraction = 0.9 * (1 + (number + 1) / rounds) / 2 ** (octave + 1)
            errors.append(field.error)
            yield Progress(
                None,
                fraction,
                {"patch error": errors[-1]},
                phase=_phase(octave),
                phase_iteration=number + 1,
            )
            if number and not field.grid.wraps and errors[-1] > _CONVERGED * errors[-2]:
                return


def _phase(octave: int) -> str:
    return f"matching patches at {f'1/{2**octave}' if octave else 'full'} size"


def coarsest_octave(pyramid: FeaturePyramid, side: int, wanted: int) -> int:
    octave = 0
    while octave < wanted:
        if patch_corners(pyramid[octave + 1].source, side).sum() < _FEWEST_COARSE_PATCHES:
            break
        octave += 1
    return octave


def new_field(
    pyramid: FeaturePyramid,
    octave: int,
    grid: PatchGrid,
    rng: np.random.Generator,
    threads: int = 1,
) -> "Field":
    from texstudio.methods.exemplar.field import Field

    return Field(pyramid[octave], grid, rng, threads)


def paint(field: "Field", pixels: Floats, schedule: Schedule) -> Working[Floats]:
    yield Progress(phase="blending")
    sums, slopes = yield from field.paste(pixels, 0.6 + 0.3 * schedule.stride(0))
    bands = []
    for band in blend(
        sums, slopes, schedule.settings.crispness, wraps=field.grid.wraps, threads=field.threads
    ):
        bands.append(band)
        yield Progress()
    return np.concatenate(bands)
