"""Derives the maps of a PBR material from the shading in one photo."""

from functools import cached_property, lru_cache

import numpy as np

from texstudio.analysis.relief import Shading
from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Array, Floats, Mask
from texstudio.numerics.pixelwise import merge_channels
from texstudio.numerics.spectra import restore
from texstudio.records.picture import colour_count, white

_BLACK = 0.06
"""This share of the mean brightness is added before the logarithm, so that black stays finite."""
_MOST_GAIN = 4
"""The light on the colour changes by at most this factor, since deep shadow holds only noise."""
_HOLLOWS_ACROSS = 10
_ROUGHNESS_SPREAD = 0.08


class Relief:
    """A height map, with the slopes and hollows that normals and occlusion are made of."""

    def __init__(self, shading: Shading, spectrum: Array) -> None:
        self._shading, self._spectrum = shading, spectrum
        self._surface = restore(spectrum, shading.grid)
        self._picture = np.s_[: shading.shape[0], : shading.shape[1]]

    @cached_property
    def height(self) -> Array:
        surface = self._surface[self._picture]
        low, high = surface.min(), surface.max()
        levels = (surface - low) * (65535 / (high - low)) if high - low > 1e-3 else surface + 32767
        return (levels + 0.5).clip(0, 65535).astype(np.uint16)

    @cached_property
    def tilts(self) -> tuple[Floats, Floats]:
        """The normal's lean to the right and upwards, for a root mean square slope of 1."""
        surface = self._surface
        right = (np.roll(surface, 1, axis=1) - np.roll(surface, -1, axis=1))[self._picture]
        up = (np.roll(surface, -1, axis=0) - np.roll(surface, 1, axis=0))[self._picture]
        slope = float(np.hypot(_spread(right), _spread(up)))
        return right / slope, up / slope

    @cached_property
    def hollows(self) -> Floats:
        """How far each pixel lies below its surroundings, in standard deviations."""
        detail = self._shading.detail(self._spectrum, 1 / _HOLLOWS_ACROSS)
        return (detail / -_spread(detail)).clip(0)


class MaterialMaker:
    """Makes each map of one photo. A map is made again only if a setting of its own has changed."""

    def __init__(self, photo: Array, visible: Mask, gamma: float) -> None:
        colours = _colours(photo).clip(0).astype(np.float32) / np.float32(white(photo))
        black = _BLACK * colours[visible].mean() + 1e-6
        self.shading = Shading.measure(gamma * np.log(colours + black), visible)
        self._photo, self._gamma = photo, gamma
        remember = lru_cache(maxsize=1)
        self.colour, self.relief = remember(self._colour), remember(self._relief)
        self.normal, self.occlusion = remember(self._normal), remember(self._occlusion)
        self.roughness, self._shadows = remember(self._roughness), remember(self.shading.shadows)

    def _colour(self, light: float, crevices: float, delight: float) -> Array:
        limit, photo = float(np.log(_MOST_GAIN)), self._photo.copy()
        shadows = self._shadows(light, crevices).clip(-limit, limit)
        gain, colours = cv2.exp(shadows * (-delight / self._gamma)), _colours(photo)
        values = merge_channels([gain] * colours.shape[2]) * colours
        values += 0.5 * (photo.dtype.kind == "u")
        colours[:] = np.minimum(values, max(white(photo), photo.max()), out=values)
        return photo

    def _relief(self, light: float, crevices: float, largest: float) -> Relief:
        return Relief(self.shading, self.shading.height(light, crevices, largest))

    def _normal(self, relief: Relief, depth: float) -> Array:
        right, up = relief.tilts
        scale = 127.5 / np.sqrt(1 + np.square(cv2.magnitude(right, up) * depth))
        planes = (right * scale, depth), (up * scale, depth), (scale, 1)
        return cv2.merge(
            [cv2.convertScaleAbs(each, alpha=gain, beta=127.5) for each, gain in planes]
        )

    def _occlusion(self, relief: Relief, depth: float) -> Array:
        return _as_bytes(1 / (1 + depth * relief.hollows))

    def _roughness(self, roughness: float) -> Array:
        return _as_bytes(roughness - _ROUGHNESS_SPREAD * self._sheen)

    @cached_property
    def _sheen(self) -> Floats:
        """A guess: worn, smooth places are pale, and dirt is dark and dull."""
        detail = self.shading.detail(self.shading.tone_spectrum, 1 / 4)
        return detail / _spread(detail)


def _colours(photo: Array) -> Array:
    """Return a view of the grey or RGB channels."""
    return np.atleast_3d(photo)[..., : colour_count(photo)]


def _spread(values: Floats) -> float:
    return float(np.sqrt(np.square(values[::3, ::3]).mean())) + 1e-4


def _as_bytes(values: Floats) -> Array:
    return (values.clip(0, 1) * 255 + 0.5).astype(np.uint8)
