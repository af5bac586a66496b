"""A picture is an array of pixels with its file's metadata."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from texstudio.numerics.arrays import Array, Mask

EXTRA = "extra"
"""The name of a channel whose file does not say what it is. In a scan it is infrared."""
PACKED = "packed"
"""The name of an alpha channel that holds one more map of a material, such as smoothness."""
INFRARED = "infrared"
"""The name of a scan's infrared channel that its file keeps on a page of its own."""

SRGB = (0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329)
# BT.2020 and Display P3, then two HDR curves, by their code points in ITU-T H.273.
_CICP_PRIMARIES = {
    9: (0.708, 0.292, 0.17, 0.797, 0.131, 0.046, 0.3127, 0.329),
    12: (0.68, 0.32, 0.265, 0.69, 0.15, 0.06, 0.3127, 0.329),
}
_CICP_CURVES = {16: "PQ", 18: "HLG"}


class Lossy(NamedTuple):
    """How to compress a picture if it is saved in ``format``."""

    format: str
    bits_per_pixel: float = 0.0
    quality: int = 0
    """From 1 to 100 if the user asked for one. It overrides the other fields."""
    tables: tuple[int, ...] = ()
    """A JPEG's quantisation tables, one after the other."""
    chroma: int = 0
    """A JPEG's chroma subsampling, as Pillow numbers it."""
    progressive: bool = False


class Storage(NamedTuple):
    """How a picture's file stored it, so that a copy can be stored alike."""

    format: str = ""
    shape: tuple[int, ...] = ()
    """The upright height and width, which places in the header and in XMP refer to."""
    bits: int = 0
    """The bits of each value, if known. The pixels are scaled to their dtype's full range."""
    palette_alpha: tuple[int, ...] = ()
    """The alpha of the palette's first entries. The others are opaque."""
    labels: tuple[str, ...] = ()
    """The names of the channels that number objects, and must never be blended."""
    header: str = ""
    """Fields that only the writer of ``format`` understands."""
    header_contents: str = ""
    """What to tell the user is lost with the header."""


@dataclass(frozen=True, eq=False)
class Picture:
    """What :func:`load` returns. To save new pixels with its metadata, use :meth:`with_pixels`."""

    pixels: Array
    """Upright pixels: ``(height, width)`` for grey, else ``(height, width, channels)``. The last
    of two or four channels is alpha, unless ``channel_names`` calls it something else."""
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
    """An EXR file's channel names. Other formats have names only if a channel is not RGBA."""
    palette: bytes | None = field(default=None, repr=False)
    """The RGB triples of an indexed file, in its order."""
    notices: tuple[str, ...] = ()
    """Messages for the user about what was converted or left out on load."""
    no_data: float | None = None
    """The value, or the index into the palette, that marks a pixel as missing in a GeoTIFF."""
    geo_tags: bytes | None = field(default=None, repr=False)
    """A TIFF directory with the GeoTIFF tags, and the size that they were made for."""
    orientation: int = field(default=1, repr=False)
    """The EXIF orientation that was applied on load."""
    lossy: Lossy | None = field(default=None, repr=False)
    is_data: bool = False
    """Whether the values are not colours, as in a normal map. No gamma is applied to those."""
    storage: Storage = field(default=Storage(), repr=False)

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
    is_usual = chromaticities and np.allclose(chromaticities, SRGB, atol=0.002)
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


def left_out(picture: Picture, *parts: str) -> Picture:
    """Add a notice for each part of a file that is not read, unless it has one already."""
    notices = (f"A saved copy will not have its {part}." for part in parts)
    return replace(picture, notices=tuple(dict.fromkeys([*picture.notices, *notices])))


def with_cicp(picture: Picture, primaries: int, curve: int) -> Picture:
    """Apply the code points that HEIF, JPEG XL and PNG files may give in place of a profile."""
    chromaticities = _CICP_PRIMARIES.get(primaries, picture.chromaticities)
    picture = replace(picture, chromaticities=chromaticities)
    if curve in _CICP_CURVES and not picture.icc_profile:
        return left_out(picture, f"{_CICP_CURVES[curve]} HDR curve, and will look flat")
    return picture


def is_resized(picture: Picture) -> bool:
    """Return True if the picture was cropped or extended since it was loaded."""
    return picture.storage.shape not in ((), picture.pixels.shape[:2])


def channel_count(pixels: Array) -> int:
    return 1 if pixels.ndim == 2 else int(pixels.shape[2])


def colour_count(pixels: Array) -> int:
    """Return 3 for RGB and 1 for grey. Any other channels come after those."""
    return 3 if channel_count(pixels) >= 3 else 1


def has_alpha(pixels: Array) -> bool:
    """Return True if the array has the layout of grey or RGB with alpha."""
    return channel_count(pixels) in (2, 4)


def extra_channels(picture: Picture) -> tuple[str, ...]:
    """Return the names of the channels after grey or RGB. Transparency is named "A"."""
    count, colours = channel_count(picture.pixels), colour_count(picture.pixels)
    if len(picture.channel_names) != count:
        return ("A",) if has_alpha(picture.pixels) else (EXTRA,) * (count - colours)
    layer = "".join(picture.channel_names[0].rpartition(".")[:2])  # As in "ViewLayer.Combined.R".
    names = (name.removeprefix(layer) for name in picture.channel_names[colours:])
    return tuple("A" if name.lower() in ("a", "alpha") else name for name in names)


def with_extra_channels(picture: Picture, *names: str) -> Picture:
    colours = "RGB" if channel_count(picture.pixels) >= 3 else "Y"
    return replace(picture, channel_names=(*colours, *names))


def has_transparency(picture: Picture) -> bool:
    """Return True if the last channel is alpha, and not smoothness, depth or infrared."""
    return extra_channels(picture) == ("A",)


def infrared(picture: Picture) -> Array | None:
    """Return the channel that may be a scanner's infrared, or None if there is none."""
    names = [name.lower() for name in extra_channels(picture)]
    is_infrared = len(names) == 1 and names[0] in (EXTRA, "i", "ir", INFRARED)
    return picture.pixels[..., -1] if is_infrared else None


def missing(picture: Picture) -> Mask:
    """Return the pixels that hold the no-data value: in any channel of floats, else in all."""
    values, marker = np.atleast_3d(picture.pixels), picture.no_data
    if marker is None:
        return np.zeros(values.shape[:2], bool)
    if picture.palette and values.shape[2] >= 3:
        colour = [*picture.palette[3 * int(marker) :][:3]] if 0 <= marker < 256 else []
        return (values[..., :3] == (colour or -1)).all(axis=2)
    if values.dtype.kind != "f":
        return (values == marker).all(axis=2)
    # Programs print the lowest float with as few as two digits, so it is matched loosely.
    tolerance = 0.01 if abs(marker) > 1e30 else 0.0
    with np.errstate(all="ignore"):
        stored = values.dtype.type(marker)
        return np.isclose(values, stored, tolerance, 0, equal_nan=True).any(axis=2)


def discrete_channels(picture: Picture) -> list[int]:
    """Return the channels that allow no new values: a palette's, a bitmap's or object numbers."""
    if picture.palette or 0 < picture.storage.bits < 8:
        return list(range(channel_count(picture.pixels)))
    names = picture.channel_names[: channel_count(picture.pixels)]
    return [index for index, name in enumerate(names) if name in picture.storage.labels]


def white(pixels: Array) -> float:
    """Return the full-scale value of the dtype, which means white and fully opaque."""
    return float(np.iinfo(pixels.dtype).max) if pixels.dtype.kind == "u" else 1.0
