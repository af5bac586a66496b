"""A picture is an array of pixels with its file's metadata."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from texstudio.numerics.arrays import Array

_SRGB = (0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329)


@dataclass(frozen=True, eq=False)
class Picture:
    """What :func:`load` returns. To save new pixels with its metadata, use :meth:`with_pixels`."""

    pixels: Array
    """Upright pixels: ``(height, width)`` for grey, else ``(height, width, channels)``. The last
    of two or four channels is alpha."""
    icc_profile: bytes | None = field(default=None, repr=False)
    exif: bytes | None = field(default=None, repr=False)
    """The EXIF block as a JPEG stores it, without the orientation tag and the thumbnail."""
    xmp: bytes | None = field(default=None, repr=False)
    iptc: bytes | None = field(default=None, repr=False)
    dpi: tuple[float, float] | None = None
    """Pixels per inch, across and down."""
    text: Mapping[str, str] = field(default_factory=dict)
    gamma: float | None = None
    """The encoding exponent, if the file states one: value = light ** gamma, so 1 is linear."""
    chromaticities: tuple[float, ...] = ()
    """The x and y of red, green, blue and white, if the file's differ from sRGB's."""
    premultiplied: bool = False
    """Whether the file premultiplies colours by alpha. Integer pixels are divided on load.
    Floats stay as stored, since dividing would lose the light that transparent pixels emit."""
    channel_names: tuple[str, ...] = ()
    """The channel names of an EXR file."""
    palette: bytes | None = field(default=None, repr=False)
    """The RGB triples that a GIF used."""
    notices: tuple[str, ...] = ()
    """Messages for the user about what was converted or left out on load."""

    def with_pixels(self, pixels: Array) -> "Picture":
        """Return a picture with the same metadata and new pixels, which may differ in size."""
        return replace(self, pixels=pixels, notices=())

    def __array__(
        self, dtype: np.dtype[np.generic] | None = None, copy: bool | None = None
    ) -> Array:
        return np.array(self.pixels, dtype, copy=copy)


def plausible(picture: Picture) -> Picture:
    """Drop a resolution, gamma or primaries that are out of range, which writers would refuse."""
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
    """Return the full-scale value of the dtype, which means white and fully opaque."""
    return float(np.iinfo(pixels.dtype).max) if pixels.dtype.kind == "u" else 1.0
