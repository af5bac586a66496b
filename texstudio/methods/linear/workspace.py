"""Converts a hole's surroundings to planes that a stationary, zero-mean model can describe."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from texstudio.methods.linear.filtering import pause_if
from texstudio.methods.linear.mosaic import TRAIT_STEP
from texstudio.methods.linear.noise import Noise
from texstudio.numerics.arrays import Box, Floats, Mask
from texstudio.numerics.colour import ColourBasis
from texstudio.numerics.pyramids import local_mean, smooth_fill
from texstudio.numerics.regions import bounding_box, dilate, grow_box, shift_box
from texstudio.records.problems import FillProblem
from texstudio.records.progress import LEARNING, Progress, Working

CONTEXT = 64
LIGHTING_OCTAVES = 5
NOISE_FLOOR = 1e-4
"""The standard deviation that a model gives to a flat plane, to stay invertible."""
MARGIN = 24
_SLACK = 8
_CONTRAST_OCTAVES = 4
_LEAST_CONTRAST = 0.02
_NOTICEABLE_COLOUR = 0.1
_NOTICEABLE_LOG_CONTRAST = 0.25
_AMPLE_SOURCE = 64**2
_ENOUGH_TO_MEASURE = 50_000


@dataclass(frozen=True)
class Workspace:
    """A crop round the hole. It is padded where the hole's margin leaves the picture."""

    planes: Floats
    """The colour planes, as ``(channels, height, width)``. Unknown pixels are zero."""
    known: Mask
    source: Mask
    traits: Floats
    """The lighting and contrast at every ``TRAIT_STEP``-th pixel, in noticeable differences."""
    margin: int
    box: Box
    """The hole's bounding box with a margin. The masks below cover only this box."""
    hole: Mask
    free: Mask
    """The pixels to solve for: the hole, and unknown pixels near it, whose zeros would bias it."""
    basis: ColourBasis
    lighting: Floats
    """The lighting that was subtracted at the hole's pixels, as ``(channels, n)``."""
    contrast: Floats
    """The local contrast that the hole's pixels were then divided by."""

    @classmethod
    def of(
        cls, problem: FillProblem, basis: ColourBasis, *, even_out: bool, margin: int = MARGIN
    ) -> Working[Self]:
        """With ``even_out``, remove slow changes of light and contrast until the fill is made."""
        yield Progress(phase=LEARNING)
        crop, padding, box = _frame(problem, margin)
        hole, known, source = (
            np.pad(mask[crop], padding) for mask in (problem.hole, problem.known, problem.source)
        )
        planes = np.zeros((len(basis.mean), *hole.shape), np.float32)
        lighting = np.zeros((len(planes), hole.sum()), np.float32)
        contrast = np.ones(hole.sum(), np.float32)
        traits = []
        for plane, light, axis in zip(planes, lighting, basis.axes.T, strict=True):
            plane += np.pad(problem.pixels[crop] @ axis - basis.mean @ axis, padding)
            slow = local_mean(plane[..., None], source, LIGHTING_OCTAVES)[..., 0]
            traits.append(slow[::TRAIT_STEP, ::TRAIT_STEP] / _NOTICEABLE_COLOUR)
            if even_out:
                plane -= slow
                light += slow[hole]
            plane *= known
            yield from pause_if(plane.size)
        gain = roughness(planes[0], source, _CONTRAST_OCTAVES)
        gain = gain / gain[source].mean() + _LEAST_CONTRAST
        traits.append(np.log(gain[::TRAIT_STEP, ::TRAIT_STEP]) / _NOTICEABLE_LOG_CONTRAST)
        if even_out:
            planes /= gain
            contrast = gain[hole]
        yield from pause_if(gain.size)
        return cls(
            planes,
            known,
            source,
            np.stack(traits, axis=2),
            margin,
            box,
            hole[box],
            dilate(hole[box], _SLACK) & ~known[box],
            basis,
            lighting,
            contrast,
        )

    def noise(self, problem: FillProblem) -> Noise:
        """Return the problem's noise, with its origin at the top left of the box."""
        down, across = bounding_box(problem.hole)
        return Noise.of(problem).moved(down.start - self.margin, across.start - self.margin)

    def joined(self, channel: int, draw: Floats) -> Floats:
        """Fill the box's unknown pixels with ``draw``, plus a smooth offset to meet the rim."""
        plane, known = self.planes[channel][self.box], self.known[self.box]
        mismatch = smooth_fill((plane - draw)[..., None], known)[..., 0]
        return np.where(known, plane, draw + mismatch)

    def pixels(self, values: Floats) -> Floats:
        """Convert the hole's ``(channels, n)`` values in the planes to the fill's pixels."""
        return self.basis.restore((values * self.contrast + self.lighting).T)

    def preview(self, phase: str, levels: Floats | float = 0.0) -> Progress:
        """Show the lighting on flat planes at ``levels``, until there is a sample to show."""
        flat = np.zeros_like(self.lighting) + np.reshape(levels, (-1, 1)).astype(np.float32)
        return Progress(self.pixels(flat), phase=phase)

    @property
    def measured(self) -> slice:
        """A subset of the hole's pixels that is large enough to compute a metric from."""
        return slice(None, None, 1 + len(self.contrast) // _ENOUGH_TO_MEASURE)

    def rms(self, values: Floats) -> float:
        """Return the root mean square of values at the ``measured`` pixels, where white is 1."""
        return float(np.sqrt(np.square(values * self.contrast[self.measured]).mean()))


def component_names(count: int) -> tuple[str, ...]:
    """Name the principal colour components, for the titles of figures."""
    return ("grey",) if count == 1 else tuple(f"colour component {n + 1}" for n in range(count))


def fill_key(problem: FillProblem) -> bytes:
    """Return the part of a workspace's cache key that ``Problem.learned`` does not cover."""
    return np.packbits([problem.hole, problem.known]).tobytes()


def _frame(problem: FillProblem, margin: int) -> tuple[Box, list[tuple[int, int]], Box]:
    """Return the crop, its padding, and the hole's box within the padded crop."""
    shape = problem.hole.shape
    tight = bounding_box(problem.hole)
    crop = grow_box(tight, 2 * CONTEXT, shape)
    if problem.source[crop].sum() < min(_AMPLE_SOURCE, problem.source.sum()):
        crop = slice(0, shape[0]), slice(0, shape[1])
    down, across = (slice(side.start - margin, side.stop + margin) for side in tight)
    # Padding in whole cells of the lighting's pyramid leaves the lighting the same at any margin.
    cell = 2**LIGHTING_OCTAVES
    padding = [
        (-(min(inner.start - outer.start, 0) // cell) * cell, max(inner.stop - outer.stop, 0))
        for outer, inner in zip(crop, (down, across), strict=True)
    ]
    box = shift_box((down, across), padding[0][0] - crop[0].start, padding[1][0] - crop[1].start)
    return crop, padding, box


def roughness(plane: Floats, mask: Mask, octaves: int) -> Floats:
    """Measure the mean absolute gradient in ``mask``, over about ``2 ** octaves`` pixels."""
    pairs = mask[1:, 1:] & mask[1:, :-1] & mask[:-1, 1:]
    slope = np.abs(plane[1:, 1:] - plane[1:, :-1]) + np.abs(plane[1:, 1:] - plane[:-1, 1:])
    if not pairs.any():
        return np.ones(mask.shape, np.float32)
    local = local_mean(slope[..., None], pairs, octaves)[..., 0]
    return np.pad(local + NOISE_FLOOR, ((1, 0), (1, 0)), mode="edge")
