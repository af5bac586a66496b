"""The paper's realization y(k) = C x(k) + w(k), with C from a singular value decomposition."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Self

import numpy as np
from scipy import fft, special

from texstudio.methods.linear.mosaic import cross_fades
from texstudio.methods.linear.noise import Noise
from texstudio.methods.linear.workspace import NOISE_FLOOR
from texstudio.methods.reciprocal.likelihood import identify
from texstudio.methods.reciprocal.process import Covariances, MovingAverage, Reciprocal, adjoint
from texstudio.numerics.arrays import Floats
from texstudio.records.progress import Progress, Working

_ROWS_PER_STATE = 4
_SPECTRA_PER_TERM = 256
_GREATEST_CORRELATION = 0.995
"""On a circle, the closed form's variance grows without bound as a correlation nears 1."""
_KERNEL_WIDTH = 0.1


def squared_covariances(frames: Floats) -> Iterator[Floats]:
    """Yield terms that sum to [R(0) R(1) ...] times its transpose, from ``(frames, rows, m)``.

    By Parseval that is a multiple of the sum of the squared periodograms, so no lag is formed.
    """
    count, rows, width = frames.shape
    spectra = np.stack([fft.rfft(frame, axis=0, norm="ortho") for frame in frames], axis=1)
    twice = np.where(2 * np.arange(len(spectra)) % rows, 2, 1)
    batch = max(_SPECTRA_PER_TERM // count, 1)
    for start in range(0, len(spectra), batch):
        part = spectra[start : start + batch].astype(complex)
        weighted = part @ adjoint(part) @ part * twice[start : start + batch, None, None]
        yield (adjoint(part.reshape(-1, width)) @ weighted.reshape(-1, width)).real


def output_matrix(squared: Floats, states: int, rows: int) -> Floats:
    """Return C: the leading singular vectors, but no more than this many ``rows`` can identify."""
    return np.linalg.eigh(squared)[1][:, ::-1][:, : max(min(states, rows // _ROWS_PER_STATE), 1)]


@dataclass(frozen=True)
class RowModel:
    """The model (C, M, F) of one plane. Its rows are as wide as the exemplar's."""

    output: Floats
    process: Reciprocal
    form: MovingAverage
    leftover: float
    """The standard deviation of w, the part that C leaves out, which is taken as white noise."""
    singular_values: Floats
    """The diagonal of D in the singular value decomposition of [R(0) R(1) ...]."""

    @classmethod
    def fit(cls, frames: Floats, states: int, estimator: str) -> Working[Self]:
        count, rows, width = frames.shape
        squared = np.zeros((width, width))
        for term in squared_covariances(frames):
            squared += term
            yield Progress()
        output = output_matrix(squared, states, count * rows)
        yield Progress()
        observed = Covariances.of(frames @ output)
        variance = np.square(frames).mean(dtype=float) - observed.same.trace() / len(output)
        same = observed.same + NOISE_FLOOR**2 * np.eye(len(observed.same))
        observed = Covariances(same, observed.adjacent).limited(_GREATEST_CORRELATION)
        model = yield from identify(observed, rows, estimator)
        singular_values = np.sqrt(np.linalg.eigvalsh(squared)[::-1].clip(0) / rows) / count
        return cls(output, model, model.moving_average(), max(variance, 0) ** 0.5, singular_values)

    def draw(self, plane: Floats, noise: Noise) -> Iterator[Progress]:
        """Add a sample to ``plane``: y = Cx at the model's own width, as in the paper.

        Any other width gets independent samples side by side, cross-faded so that it wraps.
        The states' noise is the pixels' noise projected on C, so more states only add detail.
        """
        shape = len(plane), len(self.output)
        if plane.shape == shape:
            plane += self.form.sample(noise.field(shape) @ self.output) @ self.output.T
            return
        for index, (columns, fade) in enumerate(cross_fades(plane.shape[1], shape[1])):
            white = noise.stream("strip", index).field(shape)
            strip = self.form.sample(white @ self.output) @ self.output[: len(columns)].T
            yield Progress()
            strip += self.leftover * noise.stream("leftover", index).field(strip.shape)
            plane[:, columns] += strip * fade
            yield Progress()


def smooth_in_windows(noisy: Floats, side: int, states: int) -> Working[Floats]:
    """Smooth the first of ``(frames, height, width)`` planes, in windows inside the picture.

    A mirrored margin would make noise look like signal.
    """
    shape = noisy.shape[1:]
    height, width = (min(side, size) for size in shape)
    weight = np.outer(*(np.hanning(size + 2)[1:-1] for size in (height, width)))
    starts = (
        np.linspace(0, size - length, 1 - 2 * (length - size) // length, dtype=int)
        for size, length in zip(shape, (height, width), strict=True)
    )
    total, weights = np.zeros((2, *shape), noisy.dtype)
    for top, left in product(*starts):
        box = slice(top, top + height), slice(left, left + width)
        total[box] += weight * _smooth(noisy[:, *box].astype(float), states)
        weights[box] += weight
        yield Progress()
    return total / weights


def _smooth(noisy: Floats, states: int) -> Floats:
    """Estimate the first of ``(frames, rows, m)`` signals that lie under unit white noise."""
    count, rows, width = noisy.shape
    centred = noisy - noisy.mean()
    squared = np.sum(list(squared_covariances(centred)), axis=0)
    output = output_matrix(squared, states, count * rows)
    variances, axes = np.linalg.eigh(Covariances.of(centred @ output).same)
    # Noise alone reaches this variance along some direction (Marchenko and Pastur).
    output = output @ axes[:, variances > (1 + (width / (count * rows)) ** 0.5) ** 2]
    shrunk = _shrink(centred.reshape(-1, width))[:rows]
    # The paper discards all that lies outside C's span, even where it is far above the noise.
    estimate = noisy.mean() + shrunk - shrunk @ output @ output.T
    if output.size:
        observed = Covariances.of(centred @ output)
        signal = Covariances(observed.same - np.eye(output.shape[1]), observed.adjacent)
        model = Reciprocal.closed_form(signal.limited(_GREATEST_CORRELATION))
        estimate += model.smooth(centred[0] @ output, 1.0) @ output.T
    return estimate


def _shrink(noisy: Floats) -> Floats:
    """Take unit white noise out of a matrix, by shrinking its singular values.

    Each value loses what the noise is expected to have added, so the rank follows from the noise.
    This is Tweedie's formula, with the density of the values smoothed by a Gaussian kernel.
    """
    left, values, right = np.linalg.svd(noisy, full_matrices=False)
    values = values.clip(1e-6)
    widths = _KERNEL_WIDTH * np.maximum(values, max(noisy.shape) ** 0.5)
    gaps = (values[:, None] - np.concatenate([values, -values])) / widths[:, None]
    added = np.ptp(noisy.shape) / values + 2 * special.dawsn(gaps).sum(axis=1) / widths
    return left * (values - added).clip(0, values) @ right
