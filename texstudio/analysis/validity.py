"""Finds the pixels that hold real values: neither fully transparent nor marked as no-data."""

from collections.abc import Sequence
from functools import reduce

import numpy as np
from scipy import ndimage

from texstudio.errors import InputError
from texstudio.numerics.arrays import Array, Box, Mask
from texstudio.records.picture import Picture, has_transparency, missing


def cropped(pictures: Sequence[Picture], box: Box | tuple[Array, Array]) -> list[Picture]:
    return [each.with_pixels(each.pixels[box]) for each in pictures]


def no_data(pictures: Sequence[Picture]) -> Mask | None:
    """Return the pixels that any map marks as missing, or None if no map has such a marker."""
    masks = [missing(each) for each in pictures if each.no_data is not None]
    return reduce(np.logical_or, masks) if masks else None


def with_no_data(mask: Mask | None, pictures: Sequence[Picture]) -> Mask | None:
    gaps = no_data(pictures)
    return mask if gaps is None else gaps if mask is None else mask | gaps


def valid(pictures: Sequence[Picture]) -> Mask:
    """Only the first map's alpha is transparency."""
    first = pictures[0].pixels
    mask = first[..., -1] != 0 if has_transparency(pictures[0]) else np.ones(first.shape[:2], bool)
    return mask if (gaps := no_data(pictures)) is None else mask & ~gaps


def some_valid(pictures: Sequence[Picture], what: str = "The picture") -> Mask:
    if not (mask := valid(pictures)).any():
        raise InputError(f"{what} is fully transparent or no-data. Use one with some real pixels.")
    return mask


def bridged(picture: Picture) -> Array:
    """Return the pixels with each no-data one replaced by the nearest real one, for filters."""
    gaps = no_data([picture])
    if gaps is None or not gaps.any():
        return picture.pixels
    some_valid([picture])
    nearest = ndimage.distance_transform_edt(gaps, return_distances=False, return_indices=True)
    return picture.pixels[tuple(nearest)]
