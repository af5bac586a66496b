"""Keeps an indexed file's palette, and reduces other pictures to 256 colours for GIF."""

from dataclasses import replace

import numpy as np
from PIL import Image

from texstudio.numerics.arrays import Array
from texstudio.records.picture import Picture, channel_count, has_alpha

_ENTRIES = 256


def as_rgba(pixels: Array) -> Array:
    return np.array(Image.fromarray(pixels).convert("RGBA"))


def with_palette(picture: Picture, image: Image.Image) -> Picture:
    """Record the palette of the indexed ``image`` that the picture was decoded from."""
    entries = np.array(image.getpalette("RGBA"), np.uint8).reshape(-1, 4)
    key = image.info.get("transparency", b"")
    alphas = (b"\xff" * key + b"\0" if isinstance(key, int) else key)[: len(entries)]
    entries[: len(alphas), 3] = list(alphas)
    return _with_entries(picture, entries)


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


def to_palette(picture: Picture) -> Picture:
    """Quantise 8-bit pixels to 256 colours. Those already in the picture's palette stay exact."""
    if picture.storage.format == "GIF" and indexed(picture):
        return picture
    rgba, entries = as_rgba(picture.pixels), _entries(picture)
    opaque, palette = rgba[..., 3] >= 128, entries[entries[:, 3] > 0, :3]
    colours, capacity = Image.fromarray(rgba[opaque, :3][None]), _ENTRIES - (not opaque.all())
    if opaque.any() and not colours.getcolors(capacity):
        if 0 < len(palette) <= capacity:
            from scipy.spatial import KDTree  # Pillow's own matching is only approximate.

            rgba[opaque, :3] = palette[KDTree(palette).query(rgba[opaque, :3])[1]]
        else:
            rgba[opaque, :3] = np.asarray(colours.quantize(capacity).convert("RGB"))[0]
    rgba[..., 3] = 255
    rgba[~opaque] = rgba[~opaque][:1] * np.array((1, 1, 1, 0), np.uint8)
    entries = np.unique(rgba.view(np.uint32)).view(np.uint8).reshape(-1, 4)
    return _with_entries(replace(picture, pixels=rgba[..., : 4 - opaque.all()]), entries)


def _with_entries(picture: Picture, entries: Array) -> Picture:
    storage = picture.storage._replace(palette_alpha=tuple(entries[:, 3].tobytes().rstrip(b"\xff")))
    return replace(picture, palette=entries[:, :3].tobytes(), storage=storage)
