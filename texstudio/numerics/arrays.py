"""Type aliases for the arrays that pass between layers."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]
Points = NDArray[np.floating[Any]]
"""``(n, 2)`` places in a picture, as (row, column). Pixel centres are whole numbers."""
Shape = tuple[int, int]
Box = tuple[slice, slice]
