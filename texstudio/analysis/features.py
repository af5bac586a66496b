"""Features for comparing patches, at each scale: three colours and the grain, a byte each."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Array, Floats, Mask
from texstudio.numerics.colour import ColourBasis, some_colours
from texstudio.numerics.pixelwise import transformed
from texstudio.numerics.pyramids import box_sum, halve_all, halve_any, halve_bytes
from texstudio.numerics.regions import bounding_box, grow_box
from texstudio.numerics.runtime.threads import in_parallel
from texstudio.records.problems import FillProblem, Problem
from texstudio.records.progress import Progress, Working

_CHROMA_GAIN = 1.5
_STEP = 2 * np.array([[-1.0], [1.0], [0.0]])
"""The difference between rows, with the gain of the gradient feature."""
_GRADIENT_WINDOW = 5
_BAND_PIXELS = 2**17
_SOURCE_LEVELS = 200
"""The source's colours span this many of the 255 levels, leaving room for others at the rim."""
_BLUR_RATIOS = (1.25, 1.55)
"""Ratios of coarse to fine gradient at which a picture counts as slightly and as fully blurred."""
_COARSE_GRADIENT_GAIN = 3


@dataclass(frozen=True)
class Features:
    """Maps pixels to features. The gradient feature keeps texture from matching smooth patches."""

    matrix: Floats
    centre: Floats

    @classmethod
    def fit(cls, pixels: Floats, source: Mask) -> Self:
        colours = some_colours(pixels, source, 2048)
        axes = ColourBasis.fit(colours).axes[:, :3]
        matrix = np.zeros((len(axes), 4), np.float32)
        matrix[:, : axes.shape[1]] = axes
        matrix[:, 1:] *= _CHROMA_GAIN
        low, high = np.percentile(colours @ matrix, [0.1, 99.9], axis=0)
        gain = np.float32(_SOURCE_LEVELS / max((high - low).max(), 0.05))
        centre = (128 - gain * (low + high) / 2).astype(np.float32)
        centre[3] = 0
        return cls(matrix * gain, centre)

    def encode(self, pixels: Floats, known: Mask, threads: int = 1) -> Iterator[Array]:
        """Yield the features in bands of rows, so that a caller can stop between them."""
        rows = max(16, _BAND_PIXELS // known.shape[1])

        def encode_band(top: int) -> Array:
            start = max(top - _GRADIENT_WINDOW, 0)
            band = slice(start, top + rows + _GRADIENT_WINDOW)
            values = transformed(pixels[band], self.matrix)
            values[..., 3] = _mean_gradient(values[..., 0], known[band])
            shifted = cv2.add(values, tuple(self.centre.tolist()), dtype=cv2.CV_8U)
            return shifted[top - start :][:rows]

        return in_parallel(encode_band, range(0, len(known), rows), threads)

    def colours(self, features: Array, mean: Floats) -> Floats:
        """Invert the encoding. Colour components beyond the third are taken from ``mean``."""
        offset = mean - (mean @ self.matrix + self.centre) @ self._inverse
        colours = features.astype(np.float32) @ self._inverse
        for channel, level in enumerate(offset):  # Broadcasting over the channels is slower.
            colours[..., channel] += level
        return colours

    @cached_property
    def _inverse(self) -> Floats:
        return np.linalg.pinv(self.matrix)


def halve_features(features: Array, known: Mask) -> Array:
    """Downsample features by two. ``known`` marks the valid pixels of the result.

    A blurred photo has texture only at coarser scales, so its gradient is measured again there.
    Averaging the fine gradient alone would let flat patches match textured ones.
    """
    halved = halve_bytes(features)
    fine = halved[..., 3]
    coarse = _mean_gradient(halved[..., 0], known)
    ratio = np.vdot(coarse, known) / (np.sum(fine * known) + 1)
    if gain := np.interp(ratio, _BLUR_RATIOS, (0, _COARSE_GRADIENT_GAIN)):
        halved[..., 3] = (fine + gain * (coarse - fine).clip(0)).clip(0, 255)
    return halved


def with_histograms(features: Array, wanted: Array) -> Array:
    """Return ``features`` with each channel's histogram matched to that of ``(n, 4)`` others."""
    matched = np.empty_like(features)
    for channel in range(features.shape[2]):
        own, goal = (
            np.bincount(each[..., channel].ravel(), minlength=256) for each in (features, wanted)
        )
        ranks = (own.cumsum() - own / 2) / own.sum()
        levels = np.searchsorted(goal.cumsum() / goal.sum(), ranks).clip(max=255)
        matched[..., channel] = levels.astype(np.uint8)[features[..., channel]]
    return matched


def _mean_gradient(luminance: Floats, known: Mask) -> Floats:
    light = np.ascontiguousarray(luminance, np.float32)
    down, across = (cv2.filter2D(light, -1, step) for step in (_STEP, _STEP.T))
    counted = np.zeros(known.shape, np.float32)
    counted[1:, 1:] = known[1:, 1:] & known[:-1, 1:] & known[1:, :-1]
    slopes, counts = (
        box_sum(each, _GRADIENT_WINDOW // 2)
        for each in (np.sqrt(down * down + across * across) * counted, counted)
    )
    return slopes / np.maximum(counts, 1, out=counts)


@dataclass(frozen=True)
class Octave:
    features: Array
    known: Mask
    source: Mask
    hole: Mask

    def halved(self) -> "Octave":
        known = halve_all(self.known)
        return Octave(
            halve_features(self.features, known),
            known,
            halve_all(self.source),
            halve_any(self.hole),
        )


class FeaturePyramid:
    """The features at each octave, indexed from 0 for the finest. Each is made on first use."""

    def __init__(self, coding: Features, finest: Octave, mean: Floats) -> None:
        self._coding, self._mean = coding, mean
        self._scales = [finest]

    @classmethod
    def build(cls, problem: Problem, known: Mask, hole: Mask) -> Working[Self]:
        yield Progress(phase="analysing the picture")
        coding = Features.fit(problem.pixels, problem.source)
        bands = []
        for band in coding.encode(problem.pixels, known, problem.threads):
            bands.append(band)
            yield Progress()
        mean = some_colours(problem.pixels, problem.source, 1024).mean(axis=0)
        return cls(coding, Octave(np.concatenate(bands), known, problem.source, hole), mean)

    def redrawn(self, problem: FillProblem) -> "FeaturePyramid":
        """Return the pyramid of ``problem``, which is this picture with part of its hole drawn."""
        features = self[0].features.copy()
        box = grow_box(bounding_box(self[0].hole), 8, problem.hole.shape)
        encoded = np.concatenate(list(self._coding.encode(problem.pixels[box], problem.known[box])))
        np.copyto(features[box], encoded, where=self[0].hole[box][..., None])
        finest = Octave(features, problem.known, problem.source, problem.hole)
        return FeaturePyramid(self._coding, finest, self._mean)

    def __getitem__(self, octave: int) -> Octave:
        while octave >= len(self._scales):
            self._scales.append(self._scales[-1].halved())
        return self._scales[octave]

    def preview(self, features: Array) -> Floats:
        return self._coding.colours(features, self._mean)
