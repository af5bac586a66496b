"""Reduces pictures to a palette of 256 colours, one of which may be transparent."""

import numpy as np
from PIL import Image

from texstudio.numerics.arrays import Array
from texstudio.records.picture import channel_count, has_alpha

_ENTRIES = 256


def as_rgba(pixels: Array) -> Array:
    return np.array(Image.fromarray(pixels).convert("RGBA"))


def index_colours(rgba: Array) -> tuple[Array, Array]:
    """Return the distinct colours as ``(n, 4)``, and each pixel's index into them."""
    packed = np.ascontiguousarray(rgba).view(np.uint32)[..., 0]
    colours, indices = np.unique(packed, return_inverse=True)
    return colours.view(np.uint8).reshape(-1, 4), indices.reshape(packed.shape)


def to_palette(pixels: Array, palette: bytes | None) -> Array:
    """Quantise 8-bit pixels to 256 colours. Those already in ``palette`` stay exact."""
    rgba = as_rgba(pixels)
    opaque = rgba[..., 3] >= 128
    rgba[..., 3] = 255
    capacity = _ENTRIES - (not opaque.all())
    if opaque.any():
        colours, indices = index_colours(rgba[opaque][None])
        if len(colours) > capacity:
            rgba[opaque, :3] = _reduce(colours[:, :3], indices[0], palette, capacity)
    if not opaque.all():
        rgba[~opaque] = rgba[np.unravel_index(opaque.argmin(), opaque.shape)] * (1, 1, 1, 0)
    if channel_count(pixels) <= 2:
        return rgba[..., [0, 3]] if has_alpha(pixels) else rgba[..., 0]
    return rgba[..., : channel_count(pixels)]


def _reduce(colours: Array, indices: Array, palette: bytes | None, capacity: int) -> Array:
    if not palette or len(palette) > 3 * capacity:
        return np.asarray(
            Image.fromarray(colours[indices][None]).quantize(capacity).convert("RGB")
        )[0]
    from scipy.spatial import KDTree  # Pillow's own matching is only approximate.

    allowed = np.frombuffer(palette, np.uint8).reshape(-1, 3)
    return allowed[KDTree(allowed).query(colours)[1]][indices]
