"""Converts a picture to what a format can store, with a notice for each loss."""

from dataclasses import replace

import numpy as np

from texstudio.errors import InputError
from texstudio.files.depths import divide_by_alpha, over_white, to_depth
from texstudio.files.exif import TEXT_TAGS, block_to_write
from texstudio.files.formats import Format
from texstudio.files.formats.decoding import MAX_CHANNELS
from texstudio.files.geotiff import fits_geo_tags
from texstudio.files.palettes import to_palette
from texstudio.files.xmp import without_stale_xmp
from texstudio.records.picture import (
    EXTRA,
    PACKED,
    Lossy,
    Picture,
    channel_count,
    extra_channels,
    has_alpha,
    has_transparency,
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
_USUAL_GAMMA = 1 / 2.2


def check_fits(picture: Picture, shape: tuple[int, ...], kind: Format) -> None:
    height, width = shape[:2]
    channels = channel_count(_fit_channels(picture.with_pixels(picture.pixels[:1]), kind).pixels)
    if max(height, width) > kind.longest_side:
        larger = "PSB" if kind.write_layers else "PNG or TIFF"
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
    picture = without_stale_xmp(picture)
    for step in (_fit_channels, _fit_alpha, _fit_depth, _fit_colours, _fit_metadata):
        picture = step(picture, kind)
    if quality and "lossy" not in kind.holds:
        return noted(picture, f"{kind.name} has no quality to set.")
    own = picture.lossy if picture.lossy and picture.lossy.format == kind.name else None
    return replace(picture, lossy=Lossy(kind.name, quality=int(quality)) if quality else own)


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
    if not picture.premultiplied and kind.name == "EXR" and pixels[..., -1].min() < white(pixels):
        picture = noted(picture, "Its colours are not multiplied by alpha, as EXR readers expect.")
    if "alpha" in kind.holds:
        return replace(picture, pixels=pixels)
    if pixels[..., -1].min() < white(pixels):
        picture = noted(picture, f"{kind.name} holds no transparency, so it was laid on white.")
    return replace(picture, pixels=over_white(pixels))


def _fit_depth(picture: Picture, kind: Format) -> Picture:
    pixels = picture.pixels
    if kind.name == "Radiance HDR" and pixels.dtype.kind == "f":
        picture = noted(picture, f"{kind.name} rounds new values to about 1%, and none is below 0.")
    if pixels.dtype.name in kind.depths:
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
    pixels = to_palette(picture.pixels, picture.palette)
    changed = pixels != picture.pixels
    if has_alpha(pixels):
        changed &= picture.pixels[..., -1:] > 0
    if changed.any():
        picture = noted(
            picture,
            f"{kind.name} holds 256 colours and no partial transparency, so some pixels were "
            "rounded. PNG keeps them.",
        )
    return replace(picture, pixels=pixels)


def _fit_metadata(picture: Picture, kind: Format) -> Picture:
    lost = [
        label
        for name, label in _METADATA.items()
        if getattr(picture, name) and name not in kind.holds
    ]
    if picture.no_data is not None and "no_data" not in kind.holds:
        lost.append("no-data value")
    if {*extra_channels(picture)} - {"A", EXTRA, PACKED} and "channel_names" not in kind.holds:
        lost.append("channel names")
    if picture.geo_tags and "geo_tags" in kind.holds and not fits_geo_tags(picture):
        picture = replace(picture, geo_tags=None)
        picture = noted(picture, "Its GeoTIFF tags were left out, as they are for another size.")
    unusual_gamma = picture.gamma and abs(picture.gamma - _USUAL_GAMMA) > 0.01
    linear_floats = picture.gamma == 1 and picture.pixels.dtype.kind == "f"
    if unusual_gamma and not linear_floats and "gamma" not in kind.holds:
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


def _profile_suits(picture: Picture, kind: Format) -> bool:
    """Return False for a grey profile on pixels stored as colour, which readers reject."""
    assert picture.icc_profile
    stored_grey = channel_count(picture.pixels) <= 2 and "grey" in kind.holds
    if kind.name == "JPEG XL":  # It is strict both ways, and stores grey with alpha as RGBA.
        return picture.icc_profile[16:20] == (b"GRAY" if picture.pixels.ndim == 2 else b"RGB ")
    return stored_grey or picture.icc_profile[16:20] != b"GRAY"
