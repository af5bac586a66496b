"""Converts a picture to what a format can store, with a notice for each loss."""

from dataclasses import replace

import numpy as np

from texstudio.errors import InputError
from texstudio.files.depths import divide_by_alpha, over_white, to_depth
from texstudio.files.exif import TEXT_TAGS, block_to_write
from texstudio.files.formats import Format
from texstudio.files.palettes import to_palette
from texstudio.records.picture import Picture, channel_count, has_alpha, noted, white

_METADATA = {
    "icc_profile": "ICC profile",
    "exif": "EXIF data",
    "xmp": "XMP data",
    "iptc": "IPTC data",
    "dpi": "resolution",
    "chromaticities": "colour primaries",
}
_USUAL_GAMMA = 1 / 2.2


def check_fits(shape: tuple[int, ...], kind: Format) -> None:
    height, width, channels = (*shape, 1)[:3]
    if max(height, width) > kind.longest_side:
        raise InputError(
            f"The picture is {width}×{height}, but {kind.name} holds at most "
            f"{kind.longest_side} pixels a side. Save it as PNG or TIFF."
        )
    if channels > kind.most_channels:
        raise InputError(
            f"The picture has {channels} channels, but {kind.name} holds at most "
            f"{kind.most_channels}. Save fewer, or up to {Format.most_channels} as TIFF or EXR."
        )


def fit(picture: Picture, kind: Format) -> Picture:
    for step in (_fit_alpha, _fit_depth, _fit_colours, _fit_metadata):
        picture = step(picture, kind)
    return picture


def _fit_alpha(picture: Picture, kind: Format) -> Picture:
    pixels = picture.pixels
    if not has_alpha(pixels):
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
    if pixels.dtype.name in kind.depths:
        return picture
    depth = np.dtype(kind.depths[-1])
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
    return stored_grey or picture.icc_profile[16:20] != b"GRAY"
