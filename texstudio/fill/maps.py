"""Resizes and turns all the maps of a material together, so that normals stay true."""

from collections.abc import Sequence

import numpy as np

from texstudio.analysis.validity import bridged
from texstudio.fill.channels import Channels
from texstudio.numerics.arrays import Array, Floats, Shape
from texstudio.numerics.normals import is_green_up, turn_normal_map
from texstudio.numerics.resizing import resampled
from texstudio.records.picture import Picture, channel_count, has_transparency, missing

_TESTED_SIDE = 256
_FAINTEST_ALPHA = 1e-3


class NormalTurner:
    """Knows which of a material's maps hold normals, and which way their green points."""

    def __init__(self, maps: Sequence[Array]) -> None:
        skip = max(min(maps[0].shape[:2]) // _TESTED_SIDE, 1)
        some = [np.nan_to_num(pixels[::skip, ::skip], posinf=0, neginf=0) for pixels in maps]
        everywhere = np.ones(some[0].shape[:2], bool)
        scales = Channels.encode(some, everywhere, everywhere)[0].scales
        self._greens = {i: is_green_up(maps[i]) for i, s in enumerate(scales) if s.is_normal_map}

    def __contains__(self, index: int) -> bool:
        return index in self._greens

    def turned(self, index: int, pixels: Array, jacobian: Floats) -> Array:
        """Return pixels of map ``index`` that were copied under ``jacobian``, turned if normals."""
        if index not in self._greens:
            return pixels
        return turn_normal_map(pixels, jacobian, green_up=self._greens[index])


def resized_maps(
    pictures: Sequence[Picture], shape: Shape, wraps: tuple[bool, bool] = (False, False)
) -> tuple[Array, ...]:
    """Resize each map in its own dtype. Transparent and no-data pixels lend no colour."""
    if pictures[0].pixels.shape[:2] == shape:
        return tuple(each.pixels for each in pictures)
    everywhere = np.ones(pictures[0].pixels.shape[:2], bool)
    channels, stack = Channels.encode([*map(bridged, pictures)], everywhere, everywhere)
    *colours, alpha = channels.origins[: channel_count(pictures[0].pixels)]
    if alpha is not None and has_transparency(pictures[0]) and not pictures[0].premultiplied:
        weighted = [each for each in set(colours) if each not in (None, alpha)]
        stack[..., weighted] *= stack[..., [alpha]] + _FAINTEST_ALPHA
        stack = resampled(stack, shape, wraps)
        stack[..., weighted] /= stack[..., [alpha]].clip(0) + _FAINTEST_ALPHA
    else:
        stack = resampled(stack, shape, wraps)
    maps = channels.decode(stack)
    for picture, pixels in zip(pictures, maps, strict=True):
        if picture.no_data is not None and (gaps := missing(picture)).any():
            gaps = resampled(gaps[..., None].astype(np.float32), shape, wraps)[..., 0] > 0.5
            pixels[gaps] = np.array(picture.no_data).astype(pixels.dtype)
    return maps
