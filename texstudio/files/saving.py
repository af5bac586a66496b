"""Saves pictures. Every exported picture and mask is written through here."""

import os
from pathlib import Path

import numpy as np

from texstudio.errors import InputError
from texstudio.files.atomic import atomic_write
from texstudio.files.fitting import check_fits, fit
from texstudio.files.formats import format_for
from texstudio.files.loading import as_path, with_role
from texstudio.limits import check_size
from texstudio.numerics.arrays import Array
from texstudio.records.picture import Picture, channel_count, plausible


def save(
    picture: Picture | Array, path: str | os.PathLike[str], *, quality: int | None = None
) -> tuple[str, ...]:
    """Write a picture or a bare array atomically, in the format of the path's suffix.

    ``quality``, from 1 to 100, is for JPEG, WebP, AVIF and JPEG XL. Without it, a picture that was
    loaded from the same format keeps about its size. Returns a notice for each thing that the
    format could not store.
    """
    path = as_path(path)
    kind = format_for(path)
    if not isinstance(picture, Picture):
        picture = Picture(picture, is_data=True)
    check_quality(quality)
    picture = plausible(picture).with_pixels(storable(picture.pixels))
    check_savable(picture, picture.pixels.shape, path)
    fitted = fit(with_role(picture, path), kind, quality)
    assert kind.write
    with atomic_write(path) as stream:
        kind.write(fitted, stream)
    return tuple(f"{path.name}: {notice}" for notice in fitted.notices)


def check_quality(quality: object) -> None:
    if quality is not None and (isinstance(quality, bool) or quality not in range(1, 101)):
        raise InputError(f"The quality is {quality!r}, but must be a whole number from 1 to 100.")


def check_savable(picture: Picture, shape: tuple[int, ...], path: Path) -> None:
    """Raise InputError if the format of ``path`` cannot store ``picture`` resized to ``shape``."""
    check_size(shape[0], shape[1], "The picture")
    check_fits(picture, shape, format_for(path))


def storable(image: Array) -> Array:
    """Return pixels in native byte order, with booleans as 0 and 255, and grey as a 2-D array."""
    pixels = np.asarray(image)
    if pixels.dtype == bool:
        pixels = pixels * np.uint8(255)
    if pixels.dtype.char not in "BHefd" or pixels.ndim not in (2, 3) or not pixels.size:
        raise InputError(
            f"Cannot save {pixels.dtype} values in shape {pixels.shape}. Pass a picture, or uint8, "
            "uint16 or float values in shape (height, width) or (height, width, channels)."
        )
    if channel_count(pixels) == 1:
        pixels = pixels.reshape(pixels.shape[:2])
    return pixels.astype(pixels.dtype.char, copy=False)
