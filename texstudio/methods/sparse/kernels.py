"""The inner loop of non-negative least squares."""

import numpy as np

from texstudio.numerics.arrays import Floats
from texstudio.numerics.runtime.compiled import kernel


@kernel
def coordinate_descent(factor: Floats, gram: Floats, descents: Floats, sweeps: int) -> None:
    """Move each row x of ``factor``, in place, towards the x ≥ 0 that minimises ‖y − x D‖.

    ``gram`` is D Dᵀ. ``descents`` holds (y − x D) Dᵀ for each row, and is kept up to date.
    """
    size = len(gram)
    steps = np.float32(1) / (np.diag(gram) + np.float32(1e-9))
    for row in range(len(factor)):
        values, descent = factor[row], descents[row]
        for _ in range(sweeps):
            for index in range(size):
                change = max(descent[index] * steps[index], -values[index])
                if change != 0:
                    values[index] += change
                    for other in range(size):
                        descent[other] -= change * gram[index, other]
