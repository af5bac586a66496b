"""Writes a retouched picture: flat, as layers, or as its retouches alone on transparency."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from texstudio.errors import InputError
from texstudio.files import save
from texstudio.files.atomic import check_writable
from texstudio.files.formats import format_for
from texstudio.files.layers import LAYERED_SUFFIXES, PixelLayer, on_transparency, save_layers
from texstudio.project.compositing import blend, layer_of
from texstudio.project.stack import Stack
from texstudio.records.picture import Picture
from texstudio.records.retouch import Retouch


def is_layered(path: Path) -> bool:
    return path.suffix.lower() in LAYERED_SUFFIXES


def export_pictures(
    pictures: Sequence[Picture], paths: Sequence[Path], quality: int | None = None
) -> list[str]:
    """Save each map, and return notices of what was lost. All paths are checked first."""
    for path in paths:
        format_for(path)
        check_writable(path)
    pairs = zip(pictures, paths, strict=True)
    return [notice for picture, path in pairs for notice in save(picture, path, quality=quality)]


def export_stack(
    stack: Stack, paths: Sequence[Path], *, only_retouches: bool = False, quality: int | None = None
) -> list[str]:
    """Save each map at its path, as layers if the format has them."""
    indices, pictures = range(len(paths)), stack.pictures
    if only_retouches:
        if not any(each.visible for each in stack.retouches):
            raise InputError("There is no visible retouch to export. Keep a fill, or heal a spot.")
        pictures = tuple(_retouches_alone(stack, index) for index in indices)
    if not is_layered(paths[0]):
        return export_pictures(pictures, paths, quality)
    notices: list[str] = []
    for index, base in enumerate(pictures if only_retouches else stack.base):
        kept = enumerate(() if only_retouches else stack.retouches, start=1)
        layers = [_layer(retouch, number, index) for number, retouch in kept]
        notices += save_layers(paths[index], base, layers, pictures[index].pixels)
    return notices


def _layer(retouch: Retouch, number: int, index: int) -> PixelLayer:
    (alpha, maps), (down, across) = layer_of(retouch, retouch.box), retouch.box
    name = f"{retouch.name} {number}"
    return PixelLayer(
        name, down.start, across.start, maps[index], alpha, retouch.opacity, retouch.visible
    )


def _retouches_alone(stack: Stack, index: int) -> Picture:
    """Laid over the original, this gives the retouched picture."""
    pixels, alpha = np.zeros_like(stack.maps[index]), np.zeros(stack.shape, np.float32)
    for retouch in filter(lambda each: each.visible, stack.retouches):
        own, maps = layer_of(retouch, retouch.box)
        own *= retouch.opacity
        alpha[retouch.box] = both = 1 - (1 - own) * (1 - alpha[retouch.box])
        share = np.divide(own, both, out=np.zeros_like(own), where=both > 0)
        blend(stack.base[index].with_pixels(pixels[retouch.box]), maps[index], np.minimum(share, 1))
    return on_transparency(stack.base[index].with_pixels(pixels), alpha)
