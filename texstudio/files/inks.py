"""Converts CMYK pictures to RGB."""

import io
from contextlib import suppress
from dataclasses import replace

import numpy as np
from PIL import Image, ImageCms

from texstudio.files.depths import multiply_by_alpha, to_depth
from texstudio.records.picture import Picture, noted, white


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
