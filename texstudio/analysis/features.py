"""A picture's features at each scale."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from texstudio.numerics.arrays import Array, Floats, Mask
from texstudio.numerics.colour import some_colours
from texstudio.numerics.features import Features, halve_features
from texstudio.numerics.pyramids import halve_all, halve_any
from texstudio.numerics.regions import bounding_box, grow_box
from texstudio.records.problems import FillProblem, Problem
from texstudio.records.progress import Progress, Working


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
