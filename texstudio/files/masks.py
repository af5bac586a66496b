"""Reads and writes masks, in the many forms that paint programs give them."""

from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage

from texstudio.errors import InputError
from texstudio.files.depths import to_depth
from texstudio.files.formats import format_for
from texstudio.files.loading import load
from texstudio.files.saving import save
from texstudio.numerics.arrays import Array, Mask
from texstudio.numerics.regions import some_points
from texstudio.records.picture import Picture, has_alpha, has_transparency, white

_FAINTEST_PAINT = 1 / 16
_CODEC_NOISE, _NEAR_PAINT = 12, 64  # In 8-bit levels.
_SAMPLES_A_SIDE = 256


def load_mask(
    path: Path, target: Picture | None = None, *, invert: bool = False
) -> tuple[Mask, tuple[str, ...]]:
    """Return the mask in a file, and notices on how it was interpreted.

    White is True. If alpha varies, the smaller of the painted and the transparent part is True.
    ``target`` is the picture that the mask is for. If the file is a painted copy of it, the
    paint is True.
    """
    picture = load(path)
    pixels = np.nan_to_num(picture.pixels, copy=False)
    if target is not None:
        _check_size(picture, target, path)
    if has_transparency(picture) and np.ptp(pixels[..., -1]) >= _FAINTEST_PAINT * white(pixels):
        alpha = pixels[..., -1]
        painted = alpha > (float(alpha.min()) + float(alpha.max())) / 2
        takes_painted = (2 * np.count_nonzero(painted) <= painted.size) != invert
        mask = painted if takes_painted else ~painted
        notice = (
            f"{path.name}: It has transparency, so its {'larger' if invert else 'smaller'} part "
            f"was taken: the {'painted' if takes_painted else 'clear'} one."
        )
        return mask, (*picture.notices, notice)
    if target is not None and (paint := _painted_pixels(pixels, target.pixels, path)) is not None:
        notice = f"{path.name}: It is a painted copy of the picture, so its paint was taken."
        return paint != invert, (*picture.notices, notice)
    levels = _brightness(pixels)
    mask = levels > max(float(levels.max()), 0) / 2
    if not picture.lossy and _are_object_numbers(levels, mask):
        notice = f"{path.name}: It has flat areas of several levels, so all but black was taken."
        return (levels > 0) != invert, (*picture.notices, notice)
    return mask != invert, picture.notices


def _are_object_numbers(levels: Array, bright: Mask) -> bool:
    """Return True if the dim pixels are objects on a black ground, and not a brush's soft edge."""
    dim, ground = (levels > 0) & ~bright, levels == 0
    if not dim.any() or not ground.any():
        return False
    if levels.dtype.kind == "u" and levels.max() < _FAINTEST_PAINT * white(levels):
        return True
    border = np.concatenate([levels[0], levels[-1], levels[:, 0], levels[:, -1]])
    squares = sliding_window_view(np.pad(levels, 1, "edge"), (3, 3))[*some_points(dim, 5000).T]
    return bool(np.mean(np.ptp(squares, axis=(1, 2)) == 0) > 0.5 and np.mean(border == 0) > 0.25)


def _check_size(mask: Picture, target: Picture, path: Path) -> None:
    size, wanted = mask.pixels.shape[1::-1], target.pixels.shape[1::-1]
    if size == wanted:
        return
    advice = "Make them the same size."
    if size == wanted[::-1] and max(mask.orientation, target.orientation) > 4:
        owner, turned = ("picture", target) if target.orientation > 4 else ("mask", mask)
        advice = (
            f"The {owner} is rotated by 90° as it opens, as its EXIF orientation of "
            f"{turned.orientation} says. Rotate the mask to match the upright picture."
        )
    raise InputError(
        f"{path} is {size[0]}×{size[1]}, but the picture is {wanted[0]}×{wanted[1]}. {advice}"
    )


def _brightness(pixels: Array) -> Array:
    """Return grey levels in which a colour is bright on a black ground and dark on a white one."""
    if pixels.ndim == 2:
        return pixels
    planes = np.moveaxis(pixels[..., : 1 if pixels.shape[2] == 2 else 3], 2, 0)
    brightest, darkest = np.maximum.reduce(list(planes)), np.minimum.reduce(list(planes))
    return darkest if np.ptp(brightest) < np.ptp(darkest) / 2 else brightest


def _painted_pixels(copy: Array, original: Array, path: Path) -> Mask | None:
    """Return the paint, or None if ``copy`` is an ordinary mask. Another photo is refused."""
    step = max(copy.shape[:2]) // _SAMPLES_A_SIDE + 1
    sample, under = (_rgb(each[::step, ::step]).reshape(-1, 3) for each in (copy, original))
    # A mask is made of a few flat or pure colours. A photo has many, which a copy shares with it.
    _, colours, counts = np.unique(sample // 8, axis=0, return_inverse=True, return_counts=True)
    is_detail = ~np.isin(colours.ravel(), np.argsort(counts)[-3:])
    is_detail &= (np.minimum(sample, 255 - sample) > 2 * _CODEC_NOISE).any(axis=1)
    errors = np.abs(sample - under).max(axis=1)
    if is_detail.sum() < 16:
        return None
    if np.mean(errors[is_detail] <= _CODEC_NOISE) > 0.6:
        return _paint(_rgb(copy), _rgb(original), is_exact=np.mean(errors[is_detail] <= 1) > 0.6)
    if is_detail.mean() > 0.6 and np.median(np.ptp(sample, axis=1)) > _CODEC_NOISE:
        raise InputError(
            f"{path} is a colour photo, but neither a mask nor a painted copy of this picture. "
            "Paint the hole white on black."
        )
    return None


def _paint(copy: Array, original: Array, *, is_exact: bool) -> Mask | None:
    errors = np.abs(copy - original).max(axis=2)
    changed = errors > (1 if is_exact else 4 * _CODEC_NOISE)
    if not changed.any():
        return None
    # Paint changes nothing where the picture had its colour, and JPEG rings around it.
    distances = np.abs(copy - np.median(copy[changed], axis=0).astype(np.int16)).max(axis=2)
    like_paint = distances <= (0 if is_exact else _NEAR_PAINT)
    if is_exact:
        return changed | (like_paint & ndimage.binary_fill_holes(changed))
    faint = like_paint & (errors > _CODEC_NOISE)
    return ndimage.binary_fill_holes(ndimage.binary_propagation(changed & faint, mask=faint))


def _rgb(pixels: Array) -> Array:
    planes = np.atleast_3d(pixels if pixels.dtype == np.uint8 else to_depth(pixels, np.uint8))
    return planes[..., [0, 1, 2] if planes.shape[2] >= 3 else [0, 0, 0]].astype(np.int16)


def transparency_mask(pixels: Array) -> Mask:
    """Return the pixels that are not fully opaque, so an eraser's soft edge is included."""
    if not has_alpha(pixels):
        raise InputError("The picture has no transparency to take as its mask. Give it a mask.")
    alpha = pixels[..., -1]
    return ~(alpha >= (min(np.nanmax(alpha), white(pixels)) or white(pixels)))


def save_mask(mask: Mask, path: Path) -> None:
    """Save a mask as white on black. Lossy formats are refused."""
    if (name := format_for(path).name) in ("JPEG", "AVIF"):
        raise InputError(f"{name} would blur the mask's edges. Save it as {path.stem}.png.")
    save(mask, path)
