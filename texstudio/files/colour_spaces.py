"""Converts colours between CMYK, sRGB, linear light and ICC profiles."""

import io
import re
import struct
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import imagecodecs
import numpy as np
from PIL import Image, ImageCms

from texstudio.files.depths import convert, multiply_by_alpha, to_depth
from texstudio.numerics.arrays import Array, Floats
from texstudio.records.picture import SRGB, Picture, channel_count, noted, white

_POWER_CURVE = re.compile(rb"para\0{8}(....)", re.DOTALL)
_PROFILE_PRECISION = 0.003
_FIXED_DATE = struct.pack(">6H", 2026, 1, 1, 0, 0, 0)
"""A new profile gets this date, so that saves are reproducible."""


def cmyk_to_rgb(picture: Picture) -> Picture:
    """Convert through the picture's ICC profile if it has a valid one. A fifth channel is alpha."""
    inks, alpha = picture.pixels[..., :4], picture.pixels[..., 4:5]
    # Without a profile, R = (1 - C)(1 - K), and likewise for G and B.
    rgb = multiply_by_alpha(inks.dtype.type(white(inks)) - inks)[..., :3]
    profile, notice = None, "CMYK was converted to RGB with no profile, so colours are approximate."
    if picture.icc_profile:
        with suppress(ImageCms.PyCMSError, OSError):
            srgb = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB"))
            image = ImageCms.profileToProfile(
                Image.frombytes("CMYK", inks.shape[1::-1], to_depth(inks, np.uint8).tobytes()),
                ImageCms.ImageCmsProfile(io.BytesIO(picture.icc_profile)),
                srgb,
                ImageCms.Intent.RELATIVE_COLORIMETRIC,
                outputMode="RGB",
                flags=ImageCms.Flags.BLACKPOINTCOMPENSATION,  # Keeps full ink black.
            )
            rgb, profile = to_depth(np.asarray(image), inks.dtype), srgb.tobytes()
            notice = "CMYK was converted to sRGB through its profile, with 8 bits of precision."
    pixels = np.concatenate([rgb, alpha], axis=2)
    return noted(replace(picture, pixels=pixels, icc_profile=profile), notice)


def profile_for(picture: Picture) -> bytes:
    """Return an ICC profile with the picture's gamma and primaries. By default they are sRGB's."""
    *primaries, white_point = ((*each, 1) for each in _pairs(picture.chromaticities or SRGB))
    options: dict[str, Any] = {
        "whitepoint": white_point,
    }
    if picture.gamma:
        options["gamma"] = 1 / picture.gamma
    else:
        options["transferfunction"] = to_depth(_decode_srgb(np.linspace(0, 1, 1024)), np.uint16)
    if _space(picture) == "rgb":
        options["primaries"] = sum(primaries, ())
    profile = imagecodecs.cms_profile(_space(picture), **options)
    return profile[:24] + _FIXED_DATE + profile[36:]


def with_profile_gamma(picture: Picture) -> Picture:
    """Note the gamma of a linear profile. One that :func:`profile_for` made gives way to it."""
    profile = picture.icc_profile or b""
    if (curve := _POWER_CURVE.search(profile)) and (power := int.from_bytes(curve[1]) / 0x10000):
        plain = replace(picture, icc_profile=None, gamma=1 / power)
        if profile[24:36] == _FIXED_DATE and profile == profile_for(plain):
            return plain
    is_linear = picture.pixels.itemsize > 1 and has_linear_profile(picture)
    return replace(picture, gamma=1.0) if is_linear else picture


def has_linear_profile(picture: Picture) -> bool:
    grey = np.full((1, 1, _colour_count(picture)), 0.5, np.float32)
    light = _through_profile(grey, picture)
    return light is not None and np.allclose(light, grey, atol=_PROFILE_PRECISION)


def to_linear(picture: Picture) -> Picture:
    """Return floats that are proportional to light. Without a profile or a gamma, it is sRGB."""
    probe = np.eye(_colour_count(picture), dtype=np.float32)[None] / 2
    through = _through_profile(probe, picture)
    if through is not None and np.allclose(through, probe, atol=_PROFILE_PRECISION):
        picture, through = replace(picture, gamma=1.0), None  # It is linear sRGB already.

    def decode(values: Floats) -> Floats | None:
        if through is not None:
            return _through_profile(values, picture)
        if picture.gamma:
            return np.copysign(abs(values) ** (1 / picture.gamma), values)
        return _decode_srgb(values)

    primaries = picture.chromaticities if through is None else ()
    pixels = _change_colours(picture, decode)
    return replace(picture, pixels=pixels, gamma=1.0, icc_profile=None, chromaticities=primaries)


def _decode_srgb(values: Array) -> Floats:
    return np.where(values > 0.04045, ((values + 0.055) / 1.055) ** 2.4, values / 12.92)


def to_srgb(picture: Picture) -> Picture:
    """Return linear light as floats in sRGB, which programs assume of a picture with no profile."""

    def encode(light: Floats) -> Floats:
        return np.where(light > 0.0031308, 1.055 * light ** (1 / 2.4) - 0.055, 12.92 * light)

    if picture.chromaticities and not picture.icc_profile:
        picture = replace(picture, icc_profile=profile_for(picture))
    picture = to_linear(picture)
    return replace(picture, pixels=_change_colours(picture, encode), gamma=None)


def transform(colours: Floats, source: bytes, target: bytes) -> Floats:
    """Convert ``(height, width, 1 or 3)`` colours from one ICC profile to another."""
    space = "rgb" if colours.shape[2] == 3 else "gray"
    return imagecodecs.cms_transform(
        np.ascontiguousarray(colours if space == "rgb" else colours[..., 0], np.float32),
        source,
        target,
        colorspace=space,
        outcolorspace=space,
        intent=imagecodecs.CMS.INTENT.RELATIVE_COLORIMETRIC,
    ).reshape(colours.shape)


def _through_profile(colours: Floats, picture: Picture) -> Floats | None:
    """Return linear sRGB, or None if the picture has no profile that suits its channels."""
    if picture.icc_profile:
        with suppress(imagecodecs.CmsError, ValueError):
            return transform(colours, picture.icc_profile, profile_for(Picture(colours, gamma=1.0)))
    return None


def _change_colours(picture: Picture, change: Callable[[Floats], Floats | None]) -> Array:
    def change_band(values: Floats) -> Floats:
        colours = np.atleast_3d(values)[..., : _colour_count(picture)]
        colours[:] = change(colours)
        return values

    return convert(picture.pixels, np.float32, change_band)


def _colour_count(picture: Picture) -> int:
    return 3 if channel_count(picture.pixels) >= 3 else 1


def _space(picture: Picture) -> str:
    return "rgb" if _colour_count(picture) == 3 else "gray"


def _pairs(values: tuple[float, ...]) -> Iterator[tuple[float, float]]:
    return zip(values[::2], values[1::2], strict=True)
