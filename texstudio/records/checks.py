"""Checks of the arrays that users pass in."""

import reprlib
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from texstudio.errors import InputError
from texstudio.limits import check_size
from texstudio.numerics.arrays import Array, Mask, Points, Shape
from texstudio.numerics.perspective.homography import check_corners
from texstudio.records.geometry import as_points


def size_of(pixels: Array) -> str:
    return f"{pixels.shape[1]}×{pixels.shape[0]}"


def as_picture(image: ArrayLike, what: str = "The image") -> Array:
    pixels = _as_array(image, what)
    if not (pixels.dtype.kind == "f" or (pixels.dtype.kind == "u" and pixels.itemsize <= 2)):
        raise InputError(
            f"{what} holds {pixels.dtype} values. Pass an array of uint8, uint16 or float, "
            "such as texstudio.load(path).pixels."
        )
    if pixels.ndim not in (2, 3) or not pixels.size:
        raise InputError(
            f"{what} has shape {pixels.shape}. "
            "Pass (height, width) or (height, width, channels), none of them zero."
        )
    check_size(pixels.shape[0], pixels.shape[1], what)
    return pixels


def as_maps(images: Sequence[ArrayLike]) -> tuple[Array, ...]:
    """A picture and the other maps of its material, which must line up."""
    first, *others = (as_picture(image) for image in images)
    for number, other in enumerate(others, start=2):
        if other.shape[:2] != first.shape[:2]:
            raise InputError(
                f"Map {number} is {size_of(other)}, but the picture is {size_of(first)}. "
                "Resize a material's maps to one size."
            )
    return first, *others


def as_mask(mask: ArrayLike, picture: Array, what: str) -> Mask:
    """Booleans as they are, and numbers cut at half their maximum, so that 0/1 and 0/255 work."""
    values = _as_array(mask, what)
    if values.ndim == 3 and values.shape[2] == 1:
        values = values[..., 0]
    if values.dtype.kind not in "buif" or values.ndim != 2:
        raise InputError(
            f"{what} holds {values.dtype} values in shape {values.shape}. "
            f"Pass booleans in shape {picture.shape[:2]}."
        )
    if values.shape != picture.shape[:2]:
        raise InputError(
            f"{what} is {size_of(values)} (shape {values.shape}), but the picture is "
            f"{size_of(picture)} (shape {picture.shape[:2]}). Make them the same size."
        )
    if values.dtype == bool:
        return values
    if not np.isfinite(values.max()):
        raise InputError(f"{what} holds NaN or infinity. Pass booleans.")
    return values > max(values.max(), 0) / 2


def as_plane(plane: Any) -> Points | Literal["auto"] | None:
    if plane is None or (isinstance(plane, str) and plane == "auto"):
        return None if plane is None else "auto"
    corners = as_points(plane)
    if corners is None or len(corners) != 4:
        raise InputError(
            f'The plane is {reprlib.repr(plane)}, but must be "auto", None, or the four corners '
            "of a rectangle on it, each as (row, column)."
        )
    check_corners(corners)
    return corners


def as_guides(guides: Any) -> tuple[Points, ...]:
    lines: list[Points] = []
    if not np.iterable(guides):
        guides = [] if guides is None else [guides]
    for guide in guides:
        points = as_points(guide)
        if points is None or len(np.unique(points, axis=0)) < 2:
            raise InputError(
                f"Guide {len(lines) + 1} is {reprlib.repr(guide)}, but must be two or more "
                "different points. Give a list of guides, each a list of (row, column)."
            )
        lines.append(points)
    return tuple(lines)


def as_offset(offset: Any) -> Shape | None:
    if offset is None:
        return None
    points = as_points([offset])
    if points is None or not points.round().any():
        raise InputError(
            f"The offset is {reprlib.repr(offset)}, but must be the rows and columns from the "
            "hole to another place. Choose a place away from the hole."
        )
    return round(points[0, 0]), round(points[0, 1])


def as_switch(value: object, name: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} is {reprlib.repr(value)}, but must be True or False.")
    return bool(value)


def check_finite(maps: Sequence[Array], used: Mask | None = None, hole: Mask | None = None) -> None:
    """Refuse NaN and infinity among the ``used`` pixels that are not in the ``hole``."""
    for pixels in maps:
        if pixels.dtype.kind != "f" or _all_finite(pixels):
            continue
        bad = ~np.isfinite(np.atleast_3d(pixels)).all(axis=2)
        if used is not None:
            bad &= used
        if hole is not None:
            bad &= ~hole
        if bad.any():
            row, column = np.unravel_index(bad.argmax(), bad.shape)
            raise InputError(
                f"The picture has NaN or infinity in {bad.sum()} of its pixels, the first at "
                f"x={column}, y={row}. Add them to the mask and fill them, or replace them."
            )


def _all_finite(pixels: Array) -> bool:
    """Test the floats' bits as integers, which is 40 times as fast for half floats."""
    if pixels.itemsize > 8 or not pixels.dtype.isnative:
        return bool(np.isfinite(pixels).all())
    # NaNs and infinities have the largest bit patterns of either sign.
    return all(
        pixels.view(kind).max() < np.array(infinity, pixels.dtype).view(kind)
        for kind, infinity in ((f"i{pixels.itemsize}", np.inf), (f"u{pixels.itemsize}", -np.inf))
    )


def _as_array(values: ArrayLike, what: str) -> Array:
    try:
        return np.asarray(values)
    except ValueError as error:
        raise InputError(f"{what} is not an array. Give all its rows one length.") from error
