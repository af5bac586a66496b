"""Converts a picture to what a format can store, with a notice for each loss."""

from dataclasses import replace

import numpy as np

from texstudio.errors import InputError
from texstudio.files.colour_spaces import make_profile, with_gamma
from texstudio.files.depths import divide_by_alpha, multiply_by_alpha, over_white, to_depth
from texstudio.files.formats import Format, exr
from texstudio.files.formats.decoding import MAX_CHANNELS
from texstudio.files.metadata.exif import TEXT_TAGS, block_to_write
from texstudio.files.metadata.geotiff import fits_geo_tags
from texstudio.files.metadata.xmp import without_panorama, without_stale_xmp
from texstudio.files.palettes import as_rgba, indexed, to_palette
from texstudio.records.picture import (
    EXTRA,
    INFRARED,
    PACKED,
    Lossy,
    Picture,
    channel_count,
    colour_count,
    extra_channels,
    has_alpha,
    has_transparency,
    is_resized,
    noted,
    white,
)

_METADATA = {
    "icc_profile": "ICC profile",
    "exif": "EXIF data",
    "xmp": "XMP data",
    "iptc": "IPTC data",
    "dpi": "resolution",
    "chromaticities": "colour primaries",
    "geo_tags": "GeoTIFF tags",
}
_UNNAMED = {"A", EXTRA, INFRARED, PACKED}
"""Channels that a format can tell apart without names."""
_USUAL_GAMMA = 1 / 2.2


def check_fits(picture: Picture, shape: tuple[int, ...], kind: Format) -> None:
    height, width = shape[:2]
    channels = channel_count(_fit_channels(picture.with_pixels(picture.pixels[:1]), kind).pixels)
    if max(height, width) > kind.longest_side:
        larger = "PNG or TIFF" if kind.write else "OpenRaster"
        raise InputError(
            f"The picture is {width}×{height}, but {kind.name} holds at most "
            f"{kind.longest_side} pixels a side. Save it as {larger}."
        )
    if channels > kind.most_channels:
        raise InputError(
            f"The picture has {channels} channels, but {kind.name} holds at most "
            f"{kind.most_channels}. Save fewer, or up to {MAX_CHANNELS} as TIFF or EXR."
        )


def fit(picture: Picture, kind: Format, quality: int | None) -> Picture:
    picture = _fit_places(without_stale_xmp(picture), kind)
    for step in (_fit_channels, _fit_alpha, _fit_light, _fit_depth, _fit_colours, _fit_metadata):
        picture = step(picture, kind)
    if quality and "lossy" not in kind.holds:
        return noted(picture, f"{kind.name} has no quality to set.")
    own = picture.lossy if picture.lossy and picture.lossy.format == kind.name else None
    return replace(picture, lossy=Lossy(kind.name, quality=int(quality)) if quality else own)


def _fit_places(picture: Picture, kind: Format) -> Picture:
    """Drop what places the picture on a map, a sphere or a frame, if its size has changed."""
    lost = []
    if picture.geo_tags and "geo_tags" in kind.holds and not fits_geo_tags(picture):
        picture, lost = replace(picture, geo_tags=None), ["GeoTIFF tags"]
    if is_resized(picture):
        xmp = picture.xmp and without_panorama(picture.xmp)
        lost += ["GPano panorama fields"] * (xmp != picture.xmp)
        lost += ["data and display windows"] * (kind.name == "EXR" and exr.has_windows(picture))
        picture = replace(picture, xmp=xmp)
    notice = f"Its {' and '.join(lost)} were left out, as they are for another size."
    return noted(picture, notice) if lost else picture


def _fit_channels(picture: Picture, kind: Format) -> Picture:
    """Drop the named channels that the format could only store as transparency, or not at all."""
    names, count = extra_channels(picture), channel_count(picture.pixels)
    if "extra channels" in kind.holds or len(picture.channel_names) != count:
        return picture
    colours = count - len(names)
    allowed = ("A", PACKED) if "alpha" in kind.holds else ("A",)
    kept = [index for index, name in enumerate(names, colours) if name in allowed][:1]
    lost = [name for index, name in enumerate(names, colours) if index not in kept]
    if not lost:
        return picture
    pixels = picture.pixels[..., [*range(colours), *kept] if kept or colours > 1 else 0]
    picture = replace(picture, pixels=pixels, channel_names=())
    channels = f"{', '.join(lost)} channel{'s' * (len(lost) > 1)}"
    return noted(picture, f"{kind.name} cannot hold its {channels}, which TIFF and EXR can.")


def _fit_alpha(picture: Picture, kind: Format) -> Picture:
    pixels = picture.pixels
    if not has_transparency(picture):
        return picture
    if picture.premultiplied and pixels.dtype.kind == "f" and "premultiplied" not in kind.holds:
        pixels = divide_by_alpha(pixels)
    if "alpha" in kind.holds:
        return replace(picture, pixels=pixels)
    if pixels[..., -1].min() < white(pixels):
        picture = noted(picture, f"{kind.name} holds no transparency, so it was laid on white.")
    return replace(picture, pixels=over_white(pixels))


def _fit_light(picture: Picture, kind: Format) -> Picture:
    """Convert to or from linear light where the format calls for it, so that it looks the same."""
    pixels = picture.pixels
    depth = pixels.dtype if pixels.dtype.name in kind.depths else np.dtype(kind.depths[-1])
    is_grey = channel_count(pixels) == 1
    if "linear" in kind.holds and depth.kind == "f":
        # Untagged floats and deep greys are more often heights than photos.
        is_tagged = picture.icc_profile or picture.gamma
        may_be_data = pixels.dtype.kind == "f" or (is_grey and pixels.itemsize > 1)
        return _for_linear_format(picture, kind, picture.is_data or (may_be_data and not is_tagged))
    keeps_depth = depth.kind == "f" or (depth == pixels.dtype and "icc_profile" in kind.holds)
    keeps_gamma = "gamma" in kind.holds and (is_grey or picture.chromaticities)
    if picture.gamma != 1 or picture.is_data or keeps_depth or keeps_gamma:
        return picture
    notice = f"Its linear light was encoded as sRGB, so that it looks the same in {kind.name}."
    picture = with_gamma(picture, None)
    return noted(replace(picture, pixels=to_depth(picture.pixels, pixels.dtype)), notice)


def _for_linear_format(picture: Picture, kind: Format, is_data: bool) -> Picture:
    """Convert colours to linear light. Data keeps its numbers, and is marked as such in EXR."""
    is_exr, is_linear = kind.name == "EXR", picture.gamma == 1
    is_straight = is_exr and has_transparency(picture) and not picture.premultiplied
    if is_data and not is_linear and (picture.storage.format or picture.pixels.dtype.kind == "u"):
        if not is_exr:
            picture = noted(picture, f"{kind.name} is shown as linear light, so it looks brighter.")
        elif picture.storage.format != "EXR":
            picture = replace(picture, text={**picture.text, exr.COLOUR_SPACE: "data"})
    elif not is_data and (picture.icc_profile or not is_linear):
        is_divided = not picture.premultiplied or picture.pixels.dtype.kind == "u"
        picture = with_gamma(picture, 1.0)
        if is_exr and has_transparency(picture) and is_divided:
            picture, is_straight = replace(picture, pixels=multiply_by_alpha(picture.pixels)), False
        if not is_linear:
            text = {key: value for key, value in picture.text.items() if key != exr.COLOUR_SPACE}
            notice = f"Its colours became linear light, as {kind.name} holds them."
            picture = noted(replace(picture, text=text), notice)
    if is_straight and picture.pixels[..., -1].min() < white(picture.pixels):
        return noted(picture, "Its colours are not multiplied by alpha, as EXR readers expect.")
    return picture


def _fit_depth(picture: Picture, kind: Format) -> Picture:
    pixels = picture.pixels
    if kind.name == "Radiance HDR" and pixels.dtype.kind == "f":
        picture = noted(picture, f"{kind.name} rounds new values to about 1%, and none is below 0.")
    if pixels.dtype.name in kind.depths or (kind.name == "EXR" and picture.storage.labels):
        return picture
    depth = np.dtype(kind.depths[-1])
    if pixels.dtype.kind == depth.kind == "f" and pixels.itemsize < depth.itemsize:
        return replace(picture, pixels=pixels.astype(depth))
    if pixels.dtype.kind == "u" and depth.kind == "f":
        change = "became floats from 0 to 1"
    elif depth.kind == "u" and not 0 <= pixels.min() <= pixels.max() <= white(pixels):
        change = f"were clipped to 0..1 and rounded to {8 * depth.itemsize} bits. TIFF keeps them"
    else:
        change = f"were rounded to {8 * depth.itemsize} bits. TIFF keeps them"
    values = f"{8 * pixels.itemsize}-bit {'float ' * (pixels.dtype.kind == 'f')}values"
    picture = noted(picture, f"{kind.name} holds no {values}, so they {change}.")
    return replace(picture, pixels=to_depth(pixels, depth))


def _fit_colours(picture: Picture, kind: Format) -> Picture:
    if "palette" not in kind.holds:
        return picture
    old, picture = as_rgba(picture.pixels), to_palette(picture)
    if ((as_rgba(picture.pixels) != old) & (old[..., 3:] > 0)).any():
        cause = f"{kind.name} holds 256 colours and no partial transparency"
        return noted(picture, f"{cause}, so some pixels were rounded. PNG keeps them.")
    return picture


def _fit_metadata(picture: Picture, kind: Format) -> Picture:
    lost = [
        label
        for name, label in _METADATA.items()
        if getattr(picture, name) and name not in kind.holds
    ]
    has_lost_indices = picture.no_data is not None and picture.palette and not indexed(picture)
    if has_lost_indices or (picture.no_data is not None and "no_data" not in kind.holds):
        lost.append("no-data value")
        picture = replace(picture, no_data=None)
    if {*extra_channels(picture)} - _UNNAMED and "channel_names" not in kind.holds:
        lost.append("channel names")
    if picture.storage.format != kind.name:
        lost += filter(None, [picture.storage.header_contents])
        picture = replace(picture, storage=picture.storage._replace(header=""))
    if picture.gamma and abs(picture.gamma - _USUAL_GAMMA) > 0.01 and "gamma" not in kind.holds:
        is_implied = picture.pixels.dtype.kind == "f" and picture.gamma == 1
        if "icc_profile" in kind.holds and not picture.is_data:
            stated = _stored_colours(picture, kind), picture.gamma, picture.chromaticities
            picture = replace(picture, icc_profile=picture.icc_profile or make_profile(*stated))
            lost = [each for each in lost if each != _METADATA["chromaticities"]]
        elif not is_implied:
            lost.append(f"gamma of {picture.gamma:g}")
    if "text" not in kind.holds:
        keys = {*TEXT_TAGS} if "exif" in kind.holds else set()
        keys |= {"Comment"} & kind.holds
        if others := sorted(picture.text.keys() - keys):
            lost.append(f"text ({', '.join(others)})")
    if picture.icc_profile and "icc_profile" in kind.holds and not _profile_suits(picture, kind):
        lost.append("ICC profile, which is for other channels")
        picture = replace(picture, icc_profile=None)
    if "exif" in kind.metadata_bytes:  # Text is stored in the EXIF block, and counts to its size.
        text = {key: value for key, value in picture.text.items() if key not in TEXT_TAGS}
        picture = replace(picture, exif=block_to_write(picture, with_text=True), text=text)
    for name, most in kind.metadata_bytes.items():
        if len(getattr(picture, name) or b"") > most:
            lost.append(f"{_METADATA[name]}, which is too long")
            picture = replace(picture, **{name: None})  # type: ignore[arg-type]
    return noted(picture, f"{kind.name} cannot hold its {'; '.join(lost)}.") if lost else picture


def _stored_colours(picture: Picture, kind: Format) -> int:
    is_colour = "grey" not in kind.holds or (kind.name == "JPEG XL" and has_alpha(picture.pixels))
    return 3 if is_colour else colour_count(picture.pixels)


def _profile_suits(picture: Picture, kind: Format) -> bool:
    """Readers reject a grey profile on pixels stored as colour, and JPEG XL the reverse too."""
    space, is_grey = (picture.icc_profile or b"")[16:20], _stored_colours(picture, kind) == 1
    if kind.name == "JPEG XL":
        return space == (b"GRAY" if is_grey else b"RGB ")
    return is_grey or space != b"GRAY"
