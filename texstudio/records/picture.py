"""Pixels with their file's metadata."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from texstudio.numerics.arrays import Array

_SRGB = (0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329)


@dataclass(frozen=True, eq=False)
class Picture:
    """What :func:`load` returns. To save new pixels with its metadata, use :meth:`with_pixels`."""

    pixels: Array
    """Upright: ``(height, width)`` for grey, else ``(height, width, channels)``. The last of two
    or four channels is alpha."""
    icc_profile: bytes | None = field(default=None, repr=False)
    exif: bytes | None = field(default=None, repr=False)
    """As in a JPEG, with no rotation left to apply and no thumbnail."""
    xmp: bytes | None = field(default=None, repr=False)
    iptc: bytes | None = field(default=None, repr=False)
    dpi: tuple[float, float] | None = None
    """Pixels per inch, across and down."""
    text: Mapping[str, str] = field(default_factory=dict)
    gamma: float | None = None
    """The power of light that the values hold, if the file states it: 1 is linear, as in EXR."""
    chromaticities: tuple[float, ...] = ()
    """The x and y of red, green, blue and white, if the file states others than sRGB's."""
    premultiplied: bool = False
    """Whether the file multiplies colours by alpha. Whole numbers are divided as they are read.
    Floats stay as stored, since dividing would lose the light of clear pixels."""
    channel_names: tuple[str, ...] = ()
    """Those of an EXR file."""
    palette: bytes | None = field(default=None, repr=False)
    """The RGB triples that a GIF used."""
    notices: tuple[str, ...] = ()
    """Lines for the user on what was converted or left out while reading."""

    def with_pixels(self, pixels: Array) -> "Picture":
        """Other pixels, of any size, under the same metadata."""
        return replace(self, pixels=pixels, notices=())

    def __array__(
        self, dtype: np.dtype[np.generic] | None = None, copy: bool | None = None
    ) -> Array:
        return np.array(self.pixels, dtype, copy=copy)


def plausible(picture: Picture) -> Picture:
    """Without the numbers that mean nothing, which files often hold and formats would refuse."""
    dpi, gamma, chromaticities = picture.dpi, picture.gamma, picture.chromaticities
    is_usual = chromaticities and np.allclose(chromaticities, _SRGB, atol=0.002)
    return replace(
        picture,
        dpi=dpi if dpi and all(0.1 < each < 65_535 for each in dpi) else None,
        gamma=gamma if gamma and 0.01 < gamma < 100 else None,
        chromaticities=()
        if is_usual or not all(abs(each) < 2 for each in chromaticities)
        else chromaticities,
    )


def noted(picture: Picture, notice: str) -> Picture:
    return replace(picture, notices=(*picture.notices, notice))


def channel_count(pixels: Array) -> int:
    return 1 if pixels.ndim == 2 else int(pixels.shape[2])


def has_alpha(pixels: Array) -> bool:
    return channel_count(pixels) in (2, 4)


def white(pixels: Array) -> float:
    """The value that stands for white, and for opaque."""
    return float(np.iinfo(pixels.dtype).max) if pixels.dtype.kind == "u" else 1.0
