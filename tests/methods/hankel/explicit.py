"""The paper's matrix, written out."""

import numpy as np


def hankel_matrix(rows):
    """Equation (6): block row i, column j holds row i + j, round the circle."""
    count = len(rows)
    return np.block([[rows[(i + j) % count, :, None] for j in range(count)] for i in range(count)])
