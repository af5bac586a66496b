"""The Fourier basis along the rows as C: each frequency is a scalar reciprocal process."""

from dataclasses import dataclass

import numpy as np
from scipy import fft, ndimage

from texstudio.methods.linear.filtering import pause_if
from texstudio.methods.linear.workspace import NOISE_FLOOR
from texstudio.methods.reciprocal.likelihood import identify
from texstudio.methods.reciprocal.process import Covariances, MovingAverage, Reciprocal
from texstudio.methods.reciprocal.settings import ReciprocalSettings
from texstudio.numerics.arrays import Array, Floats, Mask
from texstudio.records.progress import Working

_SAMPLES_PER_LAG = 8
_ENOUGH_PIXELS = 300_000
_FADE = 7
_FLOOR = 1e-4
"""White noise added to the model, relative to its variance, to keep Λ well conditioned."""
_GREATEST_CORRELATION = 0.998


@dataclass(frozen=True)
class WaveModel:
    """One plane's model, with a scalar process for each frequency from 0 to π along the rows."""

    process: Reciprocal
    form: MovingAverage
    turned: bool
    """Whether the model's rows are the picture's columns."""

    def __call__(self, down: Floats, across: Floats) -> Array:
        """Evaluate the model's frequency response, which makes it a ``Response``."""
        return self._along_rows(across, down).T if self.turned else self._along_rows(down, across)

    def _along_rows(self, down: Floats, across: Floats) -> Array:
        # This is the recursion of `MovingAverage.sample`, at each frequency along the row.
        grid = np.linspace(-np.pi, np.pi, 2 * len(self.form.q) - 1)
        gain, pole = (
            np.interp(across, grid, np.concatenate([half[:0:-1].conj(), half]).ravel())
            for half in (self.form.q.real**-0.5, self.form.b.conj())
        )
        shift = np.exp(1j * down).astype(np.complex64)
        return gain.astype(np.float32) / (1 + np.outer(shift, pole.astype(np.complex64)))


def fit(frames: list[Floats], source: Mask, settings: ReciprocalSettings) -> Working[WaveModel]:
    """Identify one plane down its rows or across its columns, whichever predicts it better."""
    candidates = []
    for direction in ("rows", "columns"):
        if settings.direction in (direction, "auto"):
            turn = np.transpose if direction == "columns" else np.asarray
            observed = yield from covariances(list(map(turn, frames)), turn(source), settings.span)
            model = yield from identify(observed, len(turn(source)), settings.estimator)
            candidates.append(WaveModel(model, model.moving_average(), direction == "columns"))
    return max(candidates, key=lambda each: np.log(each.form.q.real).mean())


def covariances(frames: list[Floats], source: Mask, span: int) -> Working[Covariances]:
    """Estimate Σ(0) and Σ(1) at frequencies from 0 to π, as ``(frequencies, 1, 1)``.

    Both rows of each adjacent pair get the same window, so that a gap in the source is not
    mistaken for a break in a streak. Correlation along a row is tapered to 0 at ``span`` pixels.
    """
    pairs = source[1:] & source[:-1]
    rows = np.flatnonzero(pairs.any(axis=1))
    rows = rows[:: max(int(pairs.sum()) // _ENOUGH_PIXELS, 1)]
    grid = _SAMPLES_PER_LAG * span
    if not len(rows):
        variance = np.square(frames[0][source]).mean(dtype=float) + NOISE_FLOOR**2
        same = np.full((grid // 2 + 1, 1, 1), variance)
        return Covariances(same, np.zeros_like(same, complex))
    window = _faded(pairs[rows])
    length = fft.next_fast_len(max(source.shape[1], span) + span, real=True)
    spectra = np.zeros((2, length // 2 + 1), complex)
    for frame in frames:
        before, now = (fft.rfft(frame[rows + shift] * window, length).T for shift in (0, 1))
        # In double precision, or rounding could leave a weak frequency with negative power.
        before, now = before.astype(complex, order="C"), now.astype(complex, order="C")
        spectra[0] += (np.vecdot(before, before) + np.vecdot(now, now)) / 2
        spectra[1] += np.vecdot(before, now)
        yield from pause_if(window.size)
    spectra /= len(frames) * np.square(window).sum(dtype=float)
    lags = np.arange(1 - span, span)
    tapered = np.zeros((2, grid))
    tapered[:, lags] = fft.irfft(spectra, length)[:, lags] * _bohman(np.abs(lags) / span)
    same, adjacent = fft.rfft(tapered)[..., None, None]
    floor = _FLOOR * tapered[0, 0] + NOISE_FLOOR**2
    return Covariances(same.real / _GREATEST_CORRELATION + floor, adjacent)


def _faded(mask: Mask) -> Floats:
    """Return weights that fade towards the ends of each run in a row, against spectral leakage."""
    inside = ndimage.uniform_filter1d(mask.astype(np.float32), 2 * _FADE + 1, mode="constant")
    return mask * inside**4


def _bohman(distance: Floats) -> Floats:
    """Return Bohman's lag window. Its spectrum is positive, so tapered covariances stay valid."""
    return (1 - distance) * np.cos(np.pi * distance) + np.sin(np.pi * distance) / np.pi
