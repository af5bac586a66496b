"""Compiled pixel loops. Planes are flat, and ``offsets`` lead from a site to each of its taps.

The prediction error at site ``s`` is the sum of ``filters[owner[s], k] * plane[s + offsets[k]]``.
Indices are cast to unsigned, which spares numba a check for negative ones.
"""

import numpy as np

from texstudio.numerics.arrays import Floats, Ints
from texstudio.numerics.runtime.compiled import kernel


@kernel
def gather(plane: Floats, sites: Ints, offsets: Ints, taps: Floats) -> None:
    """Write each site's taps to a row of ``taps``."""
    for row in range(len(sites)):
        for k in range(len(offsets)):
            taps[row, k] = plane[np.uintp(sites[row] + offsets[k])]


@kernel
def predict(
    plane: Floats, sites: Ints, offsets: Ints, owner: Ints, filters: Floats, error: Floats
) -> None:
    """Write the prediction error at ``sites``."""
    for site in sites:
        block = np.uintp(owner[site])
        total = np.float32(0)
        for k in range(len(offsets)):
            total += filters[block, k] * plane[np.uintp(site + offsets[k])]
        error[site] = total


@kernel
def sweep(
    plane: Floats,
    places: Ints,
    offsets: Ints,
    owner: Ints,
    filters: Floats,
    error: Floats,
    noise: Floats,
    relaxation: float,
    limit: float,
    own_block: bool,
    bias: Floats,
) -> None:
    """Draw each of ``places`` in turn given all other pixels, keeping ``error`` current.

    Filters are scaled so that errors have unit variance. This is Adler's over-relaxed update,
    which at a ``relaxation`` of 1 is the plain Gibbs draw. With ``own_block``, every error is taken
    under the model of the pixel's own block, as in step 3(a), and ``error`` is left out of date.
    """
    spread = np.sqrt(relaxation * (2 - relaxation))
    weights = np.empty(len(offsets), np.float32)
    for index in range(len(places)):
        place = places[index]
        slope = np.float32(0)
        precision = np.float32(0)
        for k in range(len(offsets)):
            site = np.uintp(place - offsets[k])
            block = np.uintp(owner[np.uintp(place) if own_block else site])
            if own_block:
                total = -filters[block, 0] * bias[site]
                for j in range(len(offsets)):
                    total += filters[block, j] * plane[np.uintp(place - offsets[k] + offsets[j])]
                error[site] = total
            weight = filters[block, k]
            weights[k] = weight
            slope += weight * error[site]
            precision += weight * weight
        move = spread * noise[index] / np.sqrt(precision) - relaxation * slope / precision
        value = np.float32(min(max(plane[place] + move, -limit), limit))
        change = value - plane[place]
        plane[place] = value
        for k in range(len(offsets)):
            error[np.uintp(place - offsets[k])] += weights[k] * change


@kernel
def slopes(
    error: Floats, places: Ints, offsets: Ints, owner: Ints, filters: Floats, out: Floats
) -> None:
    """Write the gradient of half the squared error with respect to the pixels at ``places``."""
    for index in range(len(places)):
        total = np.float32(0)
        for k in range(len(offsets)):
            site = np.uintp(places[index] - offsets[k])
            total += filters[np.uintp(owner[site]), k] * error[site]
        out[index] = total
