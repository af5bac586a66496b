"""Converts colours between CMYK, sRGB, linear light and ICC profiles, through Little CMS."""

import re
import struct
from contextlib import suppress
from dataclasses import replace
from typing import Any

import imagecodecs
import numpy as np

from texstudio.files.depths import convert, multiply_by_alpha, to_depth
from texstudio.numerics.arrays import Array, Floats
from texstudio.records.picture import SRGB, Picture, colour_count, noted, white

_POWER_CURVE = re.compile(rb"para\0{8}(....)", re.DOTALL)
_FIXED_DATE = struct.pack(">6H", 2026, 1, 1, 0, 0, 0)
"""A new profile gets this date, so that saves are reproducible."""


def make_profile(colours: int, gamma: float | None, places: tuple[float, ...] = ()) -> bytes:
    """Return an ICC profile for 1 or 3 colours. The gamma and chromaticities default to sRGB's."""
    xyy = np.insert(np.reshape(places or SRGB, (4, 2)), 2, 1, axis=1)
    options: dict[str, Any] = {"whitepoint": xyy[3].tolist(), "primaries": xyy[:3].ravel().tolist()}
    if gamma:
        options["gamma"] = 1 / gamma
    else:
        levels = np.linspace(0, 1, 1024)
        light = np.where(levels > 0.04045, ((levels + 0.055) / 1.055) ** 2.4, levels / 12.92)
        options["transferfunction"] = to_depth(light, np.uint16)
    is_srgb = colours == 3 and not gamma and not places
    profile = imagecodecs.cms_profile(
        {1: "gray", 3: "srgb" if is_srgb else "rgb"}[colours], **options
    )
    # Krita would swap a profile named "built-in" for its own. The new name is as long as the old.
    name = f"γ {1 / gamma:6.2f}" if gamma else "TRC sRGB"
    profile = profile.replace("built-in".encode("utf-16-be"), name.encode("utf-16-be"))
    return profile[:24] + _FIXED_DATE + profile[36:]


def transform(pixels: Array, source: bytes, target: bytes) -> Floats:
    """Return floats in which the grey or RGB channels have gone from one profile to another."""
    colours = colour_count(pixels)
    space = "rgb" if colours == 3 else "gray"

    def change(values: Floats) -> Floats:
        own = np.atleast_3d(values)[..., slice(3) if colours == 3 else 0]
        own[:] = _transformed(own.astype(np.float32), source, target, space, space)
        return values

    return convert(pixels, np.float32, change)


def _transformed(
    colours: Array, source: bytes, target: bytes, old: str, new: str, flags: int = 0
) -> Array:
    intent = imagecodecs.CMS.INTENT.RELATIVE_COLORIMETRIC
    return imagecodecs.cms_transform(
        colours, source, target, colorspace=old, outcolorspace=new, intent=intent, flags=flags
    )


def with_gamma(picture: Picture, gamma: float | None) -> Picture:
    """Convert to floats with sRGB's primaries: linear if ``gamma`` is 1, and sRGB if it is None."""
    colours, pixels = colour_count(picture.pixels), None
    target = make_profile(colours, gamma)
    if picture.icc_profile:
        with suppress(imagecodecs.CmsError, ValueError):  # It is damaged, or for other channels.
            pixels = transform(picture.pixels, picture.icc_profile, target)
    if pixels is None:
        source = make_profile(colours, picture.gamma, picture.chromaticities)
        pixels = transform(picture.pixels, source, target)
    return replace(picture, pixels=pixels, gamma=gamma, icc_profile=None, chromaticities=())


def with_profile_gamma(picture: Picture) -> Picture:
    """Note the gamma of a linear profile. One that :func:`make_profile` made gives way to it."""
    curve = _POWER_CURVE.search(picture.icc_profile or b"")
    gamma = 0x10000 / (int.from_bytes(curve[1]) or 1) if curve else 0
    if 0.1 < gamma < 10 and picture.icc_profile == make_profile(
        colour_count(picture.pixels), gamma
    ):
        return replace(picture, icc_profile=None, gamma=gamma)
    is_linear = picture.pixels.itemsize > 1 and has_linear_profile(picture)
    return replace(picture, gamma=1.0) if is_linear else picture


def has_linear_profile(picture: Picture) -> bool:
    grey = Picture(np.full((1, 1, colour_count(picture.pixels)), 0.5), picture.icc_profile)
    return bool(grey.icc_profile) and np.allclose(with_gamma(grey, 1.0).pixels, 0.5, atol=0.003)


def cmyk_to_rgb(picture: Picture) -> Picture:
    """Convert through the picture's ICC profile if it has a valid one. A fifth channel is alpha."""
    inks, alpha = picture.pixels[..., :4], picture.pixels[..., 4:5]
    # Without a profile, R = (1 - C)(1 - K), and likewise for G and B.
    rgb = multiply_by_alpha(inks.dtype.type(white(inks)) - inks)[..., :3]
    profile, notice = None, "CMYK was converted to RGB with no profile, so colours are approximate."
    if picture.icc_profile and inks.dtype.kind == "u":
        srgb, keep_black = make_profile(3, None), imagecodecs.CMS.FLAGS.BLACKPOINTCOMPENSATION
        with suppress(imagecodecs.CmsError, ValueError):
            rgb = _transformed(inks.copy(), picture.icc_profile, srgb, "cmyk", "rgb", keep_black)
            profile, notice = srgb, "CMYK was converted to sRGB through its profile."
    pixels = np.concatenate([rgb, alpha], axis=2)
    return noted(replace(picture, pixels=pixels, icc_profile=profile), notice)
