"""Lights a material with one distant lamp, as seen from straight above."""

import numpy as np

from texstudio.numerics.arrays import Array, Ints
from texstudio.numerics.runtime.compiled import kernel

_AMBIENT = 0.06
_REFLECTANCE = 0.04
"""The share of light that a dielectric mirrors, head on."""
_SMOOTHEST = 0.15
_LOWEST_LAMP = 0.1


@kernel
def shade(
    colours: Array,
    normals: Array,
    roughness: Array,
    rows: Ints,
    columns: Ints,
    right: float,
    up: float,
) -> Array:
    """Shade some rows and columns by Lambert's law, with a GGX highlight.

    Colours and normals are packed ARGB, and roughness is in bytes. The lamp stands over the point
    (``right``, ``up``) of the unit disc, and is low at its rim.
    """
    out = np.sqrt(max(1 - right**2 - up**2, _LOWEST_LAMP**2))
    to_halfway = 1 / np.sqrt(right**2 + up**2 + (out + 1) ** 2)
    lit = np.empty((len(rows), len(columns)), np.uint32)
    for i, row in enumerate(rows):
        for j, column in enumerate(columns):
            normal, colour, packed = normals[row, column], colours[row, column], 0xFF000000
            x, y, z = (
                (normal >> 16 & 255) - 127.5,
                (normal >> 8 & 255) - 127.5,
                (normal & 255) - 127.5,
            )
            to_unit = 1 / np.sqrt(x * x + y * y + z * z)
            facing = max((x * right + y * up + z * out) * to_unit, 0)
            mirroring = min((facing + z * to_unit) * to_halfway, 1)
            spread = max(roughness[row, column] / 255, _SMOOTHEST) ** 4
            highlight = _REFLECTANCE / 4 * spread / (mirroring**2 * (spread - 1) + 1) ** 2
            for shift in (16, 8, 0):
                # A gamma of 2 is close enough to sRGB's for a preview, and far quicker.
                light = (colour >> shift & 255) ** 2 * (
                    _AMBIENT + facing
                ) + 255**2 * highlight * facing
                packed |= int(min(np.sqrt(light), 255) + 0.5) << shift
            lit[i, j] = packed
    return lit
