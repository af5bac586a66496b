"""Lays retouches over a picture, with their opacity, feather and erased parts."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from scipy import ndimage

from texstudio.analysis.validity import cropped
from texstudio.numerics.arrays import Array, Box, Floats, Mask, Shape
from texstudio.numerics.boxes import overlap
from texstudio.numerics.regions import box_shape, box_within, grow_box
from texstudio.records.picture import Picture, discrete_channels, has_transparency, missing
from texstudio.records.retouch import FULLY_ERASED, Retouch, as_crops, write_changes


def feathered(mask: Mask, box: Box, shape: Shape, width: float) -> Floats:
    """Rise from 0 outside ``mask`` to 1 at ``width`` pixels inside it.

    ``mask`` is a crop to ``box`` of a picture of ``shape``. The picture's border is no edge.
    """
    outer = grow_box(box, 1, shape)
    padded = np.zeros(box_shape(outer), bool)
    padded[box_within(box, outer)] = mask
    if not width or padded.all():
        return mask.astype(np.float32)
    distance = ndimage.distance_transform_edt(padded)[box_within(box, outer)]
    ramp = np.minimum(distance / (width + 1), 1).astype(np.float32)
    return ramp * ramp * (3 - 2 * ramp)


def layer_of(retouch: Retouch, box: Box) -> tuple[Floats, tuple[Array, ...]]:
    """Return the retouch's alpha, without its opacity, and its maps, all cropped to ``box``."""
    shape = retouch.marks.shape
    outer = grow_box(box, math.ceil(retouch.feather), shape)
    inner, (changed, maps) = box_within(box, outer), as_crops(retouch.changes, outer)
    alpha = feathered(changed, outer, shape, retouch.feather)[inner]
    if retouch.erased:
        alpha *= 1 - retouch.erased.unpack(box) / np.float32(FULLY_ERASED)
    return alpha, tuple(pixels[inner] for pixels in maps)


def blend(under: Picture, over: Array, alpha: Floats) -> None:
    """Mix ``over`` into ``under``, in place. An alpha of 0 or 1 gives one of them exactly."""
    below, above = np.atleast_3d(under.pixels, over)
    # NaN and no-data cannot be mixed, and would come back through a feather.
    is_gap = missing(under) if under.no_data is not None else False
    if below.dtype.kind == "f":
        is_gap |= ~np.isfinite(below).all(axis=2)
    alpha = np.where((alpha > 0) & is_gap, 1, alpha)
    is_partial = (alpha > 0) & (alpha < 1)
    old, new, share = below[is_partial], above[is_partial], alpha[is_partial][:, None]
    shares = share.repeat(old.shape[1], axis=1)
    if has_transparency(under) and not under.premultiplied:  # A clear pixel has no colour to lend.
        cover = old[:, -1:] * (1 - share) + new[:, -1:] * share
        np.divide(new[:, -1:] * share, cover, out=shares[:, :-1], where=cover > 0)
    mixed, discrete = old * (1 - shares) + new * shares, discrete_channels(under)
    mixed[:, discrete] = np.where(share < 0.5, old[:, discrete], new[:, discrete])
    below[is_partial] = mixed if below.dtype.kind == "f" else np.rint(mixed)
    np.copyto(below, above, where=(alpha == 1)[..., None])


def composite(retouches: Iterable[Retouch], box: Box, pictures: Sequence[Picture]) -> None:
    """Lay the visible retouches on the ``box`` of ``pictures``."""
    for retouch in retouches:
        if not (retouch.visible and (shared := overlap(retouch.box, box))):
            continue
        crops = cropped(pictures, shared)
        if retouch.opacity == 1 and not (retouch.feather or retouch.erased):
            write_changes(retouch.changes, shared, [each.pixels for each in crops])
        else:
            alpha, own = layer_of(retouch, shared)
            for under, over in zip(crops, own, strict=True):
                blend(under, over, alpha * np.float32(retouch.opacity))
