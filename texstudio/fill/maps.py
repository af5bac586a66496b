"""Resizes and turns all the maps of a material together, so that normals stay true."""

from collections.abc import Callable, Sequence

import numpy as np

from texstudio.analysis.validity import bridged
from texstudio.fill.channels import Channels
from texstudio.numerics.arrays import Array, Floats, Shape
from texstudio.numerics.normals import is_green_up, turn_normal_map
from texstudio.numerics.resizing import resampled
from texstudio.records.picture import Picture, channel_count, has_transparency, missing

_TESTED_SIDE = 256
_FAINTEST_ALPHA = 1e-3


def normal_turner(maps: Sequence[Array]) -> Callable[[Sequence[Array], Floats], list[Array]]:
    """Return a function that turns the normals in copies of ``maps``, given the copy's Jacobian."""
    skip = max(min(maps[0].shape[:2]) // _TESTED_SIDE, 1)
    some = [np.nan_to_num(pixels[::skip, ::skip], posinf=0, neginf=0) for pixels in maps]
    everywhere = np.ones(some[0].shape[:2], bool)
    scales = Channels.encode(some, everywhere, everywhere)[0].scales
    greens = {i: is_green_up(maps[i]) for i, scale in enumerate(scales) if scale.is_normal_map}
    return lambda copies, jacobian: [
        turn_normal_map(each, jacobian, green_up=greens[i]) if i in greens else each
        for i, each in enumerate(copies)
    ]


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
