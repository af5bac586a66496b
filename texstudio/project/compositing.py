"""Lays retouches over a picture, with their opacity, feather and erased parts."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from scipy import ndimage

from texstudio.numerics.arrays import Array, Box, Floats, Mask, Shape
from texstudio.numerics.boxes import overlap
from texstudio.numerics.regions import box_shape, box_within, grow_box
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


def blend(under: Array, over: Array, alpha: Floats) -> None:
    """Mix ``over`` into ``under``, in place. An alpha of 0 or 1 gives one of them exactly."""
    if under.dtype.kind == "f":  # NaN cannot be mixed, and would come back through a feather.
        alpha = np.where((alpha > 0) & ~np.isfinite(np.atleast_3d(under)).all(axis=2), 1, alpha)
    is_partial = (alpha > 0) & (alpha < 1)
    share = alpha[is_partial].reshape(-1, *[1] * (under.ndim - 2))
    mixed = under[is_partial] * (1 - share) + over[is_partial] * share
    under[is_partial] = mixed if under.dtype.kind == "f" else np.rint(mixed)
    np.copyto(under, over, where=(alpha == 1).reshape(alpha.shape + share.shape[1:]))


def composite(retouches: Iterable[Retouch], box: Box, maps: Sequence[Array]) -> None:
    """Lay the visible retouches on ``maps``, which are crops to ``box``."""
    for retouch in retouches:
        if not (retouch.visible and (shared := overlap(retouch.box, box))):
            continue
        crops = [pixels[box_within(shared, box)] for pixels in maps]
        if retouch.opacity == 1 and not (retouch.feather or retouch.erased):
            write_changes(retouch.changes, shared, crops)
        else:
            alpha, own = layer_of(retouch, shared)
            for under, over in zip(crops, own, strict=True):
                blend(under, over, alpha * np.float32(retouch.opacity))
