"""Lights a material with one distant lamp, as seen from straight above."""

import numpy as np

from texstudio.numerics.arrays import Array

_AMBIENT = 0.06
_REFLECTANCE = 0.04
"""The share of light that a dielectric mirrors, head on."""
_SMOOTHEST = 0.15
_LOWEST_LAMP = 0.1


def lamp_direction(right: float, up: float) -> Array:
    """The unit vector to a lamp over this point of the unit disc. At the rim, the lamp is low."""
    direction = np.array([right, up, np.sqrt(max(1 - right**2 - up**2, _LOWEST_LAMP**2))])
    return (direction / np.linalg.norm(direction)).astype(np.float32)


def unpack_rgb(colours: Array) -> Array:
    """Red, green and blue planes from 0 to 1, for packed ARGB colours."""
    return np.stack([(colours >> shift).astype(np.uint8) for shift in (16, 8, 0)]) / np.float32(255)


def shade(colour: Array, normals: Array, roughness: Array, lamp: Array) -> Array:
    """Packed colours under Lambert's law with a GGX highlight. Planes come first in each array."""
    normals = normals / np.maximum(np.sqrt(np.square(normals).sum(axis=0)), 1e-3)
    halfway = lamp + np.array([0, 0, 1], np.float32)
    facing, mirroring = (
        np.einsum("c,chw->hw", each / np.linalg.norm(each), normals).clip(0, 1)
        for each in (lamp, halfway)
    )
    spread = np.square(np.square(np.maximum(roughness, _SMOOTHEST)))
    highlight = _REFLECTANCE / 4 * spread / np.square(np.square(mirroring) * (spread - 1) + 1)
    # A gamma of 2 is close enough to sRGB's for a preview, and far quicker.
    light = np.square(colour) * (_AMBIENT + facing) + highlight * facing
    red, green, blue = (np.sqrt(light.clip(0, 1)) * 255 + 0.5).astype(np.uint32)
    return 0xFF000000 | red << 16 | green << 8 | blue
