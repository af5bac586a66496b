"""Reads and writes masks, in the many forms that paint programs give them."""

from pathlib import Path

import numpy as np

from texstudio.errors import InputError
from texstudio.files.formats import format_for
from texstudio.files.loading import load
from texstudio.files.saving import save
from texstudio.numerics.arrays import Array, Mask
from texstudio.records.picture import has_alpha, white

_FAINTEST_PAINT = 1 / 16


def load_mask(
    path: Path, shape: tuple[int, ...] | None = None, *, invert: bool = False
) -> tuple[Mask, tuple[str, ...]]:
    """Return the mask in a file, and notices on how it was interpreted.

    White is True. If alpha varies, the smaller of the painted and the transparent part is True.
    ``shape`` is the shape of the picture that the mask must match.
    """
    picture = load(path)
    pixels = np.nan_to_num(picture.pixels, copy=False)
    if shape is not None:
        check_mask_size(pixels, shape, path)
    if has_alpha(pixels) and np.ptp(pixels[..., -1]) >= _FAINTEST_PAINT * white(pixels):
        alpha = pixels[..., -1]
        painted = alpha > (float(alpha.min()) + float(alpha.max())) / 2
        takes_painted = (2 * np.count_nonzero(painted) <= painted.size) != invert
        mask = painted if takes_painted else ~painted
        notice = (
            f"{path.name}: It has transparency, so its {'larger' if invert else 'smaller'} part "
            f"was taken: the {'painted' if takes_painted else 'clear'} one."
        )
        return mask, (*picture.notices, notice)
    levels = _brightness(pixels)
    return (levels > max(float(levels.max()), 0) / 2) != invert, picture.notices


def check_mask_size(mask: Array, shape: tuple[int, ...], path: Path) -> None:
    if mask.shape[:2] != shape[:2]:
        raise InputError(
            f"{path} is {mask.shape[1]}×{mask.shape[0]}, but the picture is "
            f"{shape[1]}×{shape[0]}. Make them the same size."
        )


def _brightness(pixels: Array) -> Array:
    """Return grey levels in which a colour is bright on a black ground and dark on a white one."""
    if pixels.ndim == 2:
        return pixels
    planes = np.moveaxis(pixels[..., : 1 if pixels.shape[2] == 2 else 3], 2, 0)
    brightest, darkest = np.maximum.reduce(list(planes)), np.minimum.reduce(list(planes))
    return darkest if np.ptp(brightest) < np.ptp(darkest) / 2 else brightest


def transparency_mask(pixels: Array) -> Mask:
    """Return the pixels that are not fully opaque, so an eraser's soft edge is included."""
    if not has_alpha(pixels):
        raise InputError("The picture has no transparency to take as its mask. Give it a mask.")
    alpha = pixels[..., -1]
    return ~(alpha >= (min(np.nanmax(alpha), white(pixels)) or white(pixels)))


def save_mask(mask: Mask, path: Path) -> None:
    """Save a mask as white on black. Lossy formats are refused."""
    if format_for(path).name == "JPEG":
        raise InputError(f"JPEG would blur the mask's edges. Save it as {path.stem}.png.")
    save(mask, path)
