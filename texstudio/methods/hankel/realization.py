"""The block-circulant Hankel matrix of a picture's rows, and the model that it factors into.

The matrix is never formed: its singular values are the norms of the FFT down the rows.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import fft, sparse

from texstudio.numerics.arrays import Floats


@dataclass(frozen=True)
class HankelRealization:
    """The system ``x ← Ax``, started at ``B``, whose output ``Cx`` is each row in turn."""

    transition: sparse.csr_array
    """The matrix A: one rotation per pair of singular values, such that Aⁿ = I."""
    start: Floats
    output: Floats

    @classmethod
    def fit(cls, rows: Floats, bound: float) -> Self:
        """Algorithm 1 for ``(n, m)`` rows, keeping the singular values above ``bound``.

        This is the paper's balanced model, in the basis that makes A block diagonal.
        """
        count = len(rows)
        spectrum = fft.rfft(rows.astype(np.float64), axis=0)
        singular = np.linalg.norm(spectrum, axis=1)
        blocks, start, output = [np.zeros((0, 0))], [], [np.zeros((0, rows.shape[1]))]
        for harmonic in np.flatnonzero(singular > bound):
            angle = 2 * np.pi * harmonic / count
            cos, sin = np.cos(angle), np.sin(angle)
            states = 1 if 2 * harmonic % count == 0 else 2
            gain = np.sqrt(states * singular[harmonic] / count)
            line = spectrum[harmonic] * gain / singular[harmonic]
            blocks.append(np.array([[cos, -sin], [sin, cos]])[:states, :states])
            start += [gain, 0.0][:states]
            output.append(np.array([line.real, -line.imag])[:states])
        transition = sparse.block_diag([sparse.coo_array(block) for block in blocks], "csr")
        return cls(transition, np.array(start), np.concatenate(output).T)

    def states(self, count: int) -> Floats:
        """The first ``count`` states. ``states @ output.T`` are the rows."""
        states = np.empty((count, len(self.start)))
        state = self.start
        for step in range(count):
            states[step] = state
            state = self.transition @ state
        return states


class SubImages:
    """The singular values of every sub-image of the first few rows, from one Gram matrix."""

    def __init__(self, products: Floats) -> None:
        """``products`` holds the mean product of the pixels of each pair of rows."""
        count = len(products)
        gram = np.zeros((count, 2 * count))
        gram[:, :count] = products
        diagonals = np.lib.stride_tricks.sliding_window_view(gram.ravel(), count)[:: 2 * count + 1]
        self._sums = np.zeros((count + 1, count + 1))
        """``[k, lag]`` sums, over the first k rows, each row times the one ``lag`` below it."""
        np.cumsum(diagonals, axis=0, out=self._sums[1:, :count])

    def powers(self, size: int) -> Floats:
        """The squared singular values over the pixel count: white noise gives its variance."""
        lags = np.arange(size)
        circular = self._sums[size - lags, lags] + self._sums[lags, size - lags]
        return fft.fft(circular).real.clip(0) / size
