"""Keeps an indexed file's palette, and reduces other pictures to 256 colours for GIF."""

from dataclasses import replace

import numpy as np
from PIL import Image

from texstudio.numerics.arrays import Array
from texstudio.records.picture import Picture, channel_count, has_alpha

_ENTRIES = 256


def as_rgba(pixels: Array) -> Array:
    return np.array(Image.fromarray(pixels).convert("RGBA"))


def index_colours(rgba: Array) -> tuple[Array, Array]:
    """Return the distinct colours as ``(n, 4)``, and each pixel's index into them."""
    packed = np.ascontiguousarray(rgba).view(np.uint32)[..., 0]
    colours, indices = np.unique(packed, return_inverse=True)
    return colours.view(np.uint8).reshape(-1, 4), indices.reshape(packed.shape)


def with_palette(picture: Picture, image: Image.Image) -> Picture:
    """Record the palette of the indexed ``image`` that the picture was decoded from."""
    entries = np.array(image.getpalette("RGBA"), np.uint8).reshape(-1, 4)
    key = image.info.get("transparency", b"")
    alphas = (b"\xff" * key + b"\0" if isinstance(key, int) else key)[: len(entries)]
    entries[: len(alphas), 3] = list(alphas)
    storage = picture.storage._replace(palette_alpha=tuple(entries[:, 3].tobytes().rstrip(b"\xff")))
    return replace(picture, palette=entries[:, :3].tobytes(), storage=storage)


def indexed(picture: Picture) -> tuple[Array, Array] | None:
    """Return the picture's palette as RGBA and each pixel's index, if it has every colour."""
    entries = _entries(picture)
    if picture.pixels.dtype != np.uint8 or channel_count(picture.pixels) not in (3, 4):
        return None
    if not len(entries) or has_alpha(picture.pixels) == (entries[:, 3].min() == 255):
        return None
    keys = entries.view(np.uint32)[:, 0]
    wanted = as_rgba(picture.pixels).view(np.uint32)[..., 0]
    order = keys.argsort(kind="stable").astype(np.uint8)
    indices = order.take(np.searchsorted(keys[order], wanted), mode="clip")
    return (entries, indices) if (keys[indices] == wanted).all() else None


def _entries(picture: Picture) -> Array:
    colours = np.frombuffer(picture.palette or b"", np.uint8)[: 3 * _ENTRIES]
    entries = np.full((len(colours) // 3, 4), 255, np.uint8)
    entries[:, :3] = colours[: 3 * len(entries)].reshape(-1, 3)
    alphas = picture.storage.palette_alpha[: len(entries)]
    entries[: len(alphas), 3] = alphas
    return entries


def to_palette(picture: Picture) -> Array:
    """Quantise 8-bit pixels to 256 colours. Those already in the picture's palette stay exact."""
    pixels, entries = picture.pixels, _entries(picture)
    palette = entries[entries[:, 3] > 0, :3].tobytes()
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
