"""Splits a conditional sample into its kriging and innovation parts, for watching a run."""

import threading
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from texstudio.numerics.arrays import Floats, Mask
from texstudio.numerics.regions import bounding_box
from texstudio.records.findings import Figure
from texstudio.records.progress import CONJUGATE_GRADIENTS, LiveModel, Progress


class KrigingParts:
    """One solve gives only the parts' sum. The second solve runs when the parts are looked at."""

    def __init__(self, hole: Mask, mean_fill: Callable[[], Iterator[Progress]]) -> None:
        """``mean_fill`` starts the same fill without its noise."""
        self._hole, self._mean_fill = hole[bounding_box(hole)], mean_fill
        self._solver: Iterator[Progress] = iter(())
        self._iteration = np.inf
        self._mean: Floats = np.empty(0)
        self._lock = threading.Lock()

    def added_to(self, progress: Progress, solved: Floats | None = None) -> Progress:
        """``solved`` is the fill that a direct solve gives, if that is known."""
        if progress.pixels is None or progress.phase != CONJUGATE_GRADIENTS:
            return progress
        draw = partial(self._figures, progress.phase_iteration, solved)
        return replace(progress, live=LiveModel(draw, progress.pixels))

    def _figures(self, iteration: int, solved: Floats | None, fill: Floats) -> tuple[Figure, ...]:
        mean = self._mean_at(iteration)
        kriging = "The conditional mean, which carries the border's texture into the hole."
        innovation = "The fill less its kriging part: new grain, which fades out at the border."
        figures = [
            Figure("Kriging part", kriging, "colours", self._in_hole(mean)),
            Figure("Innovation", innovation, "signed", self._in_hole((fill - mean).mean(axis=1))),
        ]
        if solved is not None:
            limit = "The fill that the iterations approach."
            figures.append(Figure("Cholesky solve", limit, "colours", self._in_hole(solved)))
        return tuple(figures)

    def _mean_at(self, iteration: int) -> Floats:
        with self._lock:
            if iteration < self._iteration:
                self._solver, self._iteration = self._mean_fill(), -1
            while self._iteration < iteration and (progress := next(self._solver, None)):
                if progress.pixels is not None and progress.phase == CONJUGATE_GRADIENTS:
                    self._iteration, self._mean = progress.phase_iteration, progress.pixels
            return self._mean

    def _in_hole(self, values: Floats) -> Floats:
        picture = np.full((*self._hole.shape, *values.shape[1:]), np.nan, np.float32)
        picture[self._hole] = values
        return picture
