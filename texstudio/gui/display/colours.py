"""Converts a picture's values to sRGB, through its colour profile and an exposure."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from PySide6.QtCore import QByteArray
from PySide6.QtGui import QColorSpace, QImage

from texstudio.numerics.arrays import Array
from texstudio.records.picture import Picture, has_transparency, missing, white

_Format = QImage.Format
_SRGB = QColorSpace(QColorSpace.NamedColorSpace.SRgb)
_USUAL_GAMMA = 2.2
_CHUNK = 2**17
"""Pixels converted at a time, about a millisecond's work, because Qt holds the GIL meanwhile."""
_BRIGHTEST_DISPLAY_VALUE = 4.0


def shown_white(picture: Picture) -> float:
    """The value drawn as white. Untagged floats may be heights, or run from 0 to 255."""
    pixels = picture.pixels
    if pixels.dtype.kind == "u" or picture.icc_profile or picture.gamma:
        return white(pixels)
    sample = pixels[:: len(pixels) // 128 + 1, :: pixels.shape[1] // 128 + 1]
    sample = sample[~missing(picture.with_pixels(sample))]
    sample = sample[np.isfinite(sample)].astype(np.float64)
    bright = float(np.percentile(sample, 99)) if sample.size else 1.0
    return bright if bright > _BRIGHTEST_DISPLAY_VALUE else 1.0


@dataclass(frozen=True)
class DisplayTransform:
    """How one picture, and every result made from it, is drawn."""

    picture: Picture
    exposure: float = 0.0

    def colours(self, values: Array) -> Array:
        """Premultiplied ARGB for values of any shape that ends in the picture's channels."""
        channels = self.picture.pixels.shape[2:]
        flat = values.reshape(-1, *channels or (1,))
        colours = np.empty(len(flat), np.uint32)
        for start in range(0, len(flat), _CHUNK):
            colours[start : start + _CHUNK] = self._convert(flat[start : start + _CHUNK])
        return colours.reshape(values.shape[: values.ndim - len(channels)])

    @cached_property
    def _space(self) -> QColorSpace:
        picture = self.picture
        if picture.icc_profile:
            space = QColorSpace.fromIccProfile(QByteArray(picture.icc_profile))
            is_grey = space.colorModel() == QColorSpace.ColorModel.Gray and self._tones == 1
            if space.isValid() and (is_grey or space.colorModel() == QColorSpace.ColorModel.Rgb):
                return space
        if picture.gamma and abs(picture.gamma - 1 / _USUAL_GAMMA) > 0.01:
            return QColorSpace(QColorSpace.Primaries.SRgb, 1 / picture.gamma)
        return _SRGB

    @cached_property
    def _tones(self) -> int:
        return 3 if np.atleast_3d(self.picture.pixels).shape[2] >= 3 else 1

    @cached_property
    def _gain(self) -> float:
        power = self._space.gamma() or _USUAL_GAMMA
        return 2 ** (self.exposure / power) / shown_white(self.picture)

    def _convert(self, values: Array) -> Array:
        tones = values[:, : self._tones]
        alpha = values[:, -1] if has_transparency(self.picture) else None
        if values.dtype != np.uint8 or self.exposure:
            with np.errstate(all="ignore"):
                levels = tones * np.float32(self._gain)
                if alpha is not None and self.picture.premultiplied and values.dtype.kind == "f":
                    levels /= alpha[:, None]
                tones = _quantise(levels, np.uint16)
        image = _as_image(tones)
        if self._space is not _SRGB:
            image.setColorSpace(self._space)
            image = image.convertedToColorSpace(_SRGB, _Format.Format_RGB32)
        colours = _as_array(image.convertToFormat(_Format.Format_RGB32))
        if alpha is None:
            return colours
        opacity = _quantise(alpha / np.float32(white(values)), np.uint8).astype(np.uint32)
        straight = colours & 0x00FFFFFF | opacity << 24
        image = QImage(straight.data, len(straight), 1, _Format.Format_ARGB32)
        return _as_array(image.convertToFormat(_Format.Format_ARGB32_Premultiplied))


def _quantise(levels: Array, dtype: type[np.uint8 | np.uint16]) -> Array:
    """Scale levels from 0 to 1 to integers. NaN becomes black."""
    return (np.fmin(np.fmax(levels, 0), 1) * np.iinfo(dtype).max + 0.5).astype(dtype)


def _as_image(tones: Array) -> QImage:
    """One row of grey or RGB, in 8 or 16 bits."""
    is_deep, is_grey = tones.dtype == np.uint16, tones.shape[1] == 1
    if is_grey:
        kind = _Format.Format_Grayscale16 if is_deep else _Format.Format_Grayscale8
    elif is_deep:
        kind, tones = _Format.Format_RGBX64, np.pad(tones, ((0, 0), (0, 1)), constant_values=65535)
    else:
        kind = _Format.Format_RGB888
    tones = np.ascontiguousarray(tones)
    return QImage(tones.data, len(tones), 1, tones.nbytes, kind).copy()


def _as_array(image: QImage) -> Array:
    return np.frombuffer(image.constBits(), np.uint32).copy()
