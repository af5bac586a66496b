"""Exports a picture with its retouches as layers, or the retouches alone on transparency."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from texstudio.errors import InputError
from texstudio.files.atomic import atomic_write
from texstudio.files.colour_spaces import profile_for
from texstudio.files.depths import multiply_by_alpha, to_depth
from texstudio.files.fitting import check_fits, fit
from texstudio.files.formats import FORMATS, Format
from texstudio.files.loading import as_path, with_role
from texstudio.files.saving import storable
from texstudio.numerics.arrays import Array, Floats
from texstudio.records.picture import (
    Picture,
    StoredLayer,
    channel_count,
    has_alpha,
    has_transparency,
    plausible,
    white,
)

_LAYERED = {suffix: kind for kind in FORMATS if kind.write_layers for suffix in kind.suffixes}
LAYERED_SUFFIXES = tuple(_LAYERED)
_MOST_LAYERS = 8000
"""Photoshop opens no more."""
_NOT_TEXT = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True, eq=False)
class Layer:
    """A rectangle of new pixels, mixed into those below it by ``alpha`` times ``opacity``."""

    name: str
    top: int
    left: int
    pixels: Array
    """In the base picture's dtype and channels."""
    alpha: Floats
    """From 0 to 1, as ``(height, width)``."""
    opacity: float = 1.0
    visible: bool = True


def save_layers(
    path: str | os.PathLike[str], base: Picture, layers: Sequence[Layer], flat: Array
) -> tuple[str, ...]:
    """Write ``base`` under ``layers``, which are listed bottom first, atomically.

    ``flat`` is what they look like together, which programs without layers show. Returns a notice
    for each thing that the format could not store.
    """
    path = as_path(path)
    if (kind := _LAYERED.get(path.suffix.lower())) is None:
        raise InputError(f"{path.name} cannot hold layers. End it in {' or '.join(_LAYERED)}.")
    if len(layers) >= _MOST_LAYERS:
        raise InputError(f"{len(layers)} layers are too many for other programs. Export it flat.")
    base = with_role(plausible(base), path).with_pixels(storable(base.pixels))
    check_fits(base, base.pixels.shape, kind)
    merged = fit(base.with_pixels(storable(flat)), kind, None)
    if merged.pixels.dtype == np.uint16 and not merged.icc_profile and not merged.is_data:
        # Krita takes 16 bits with no profile for linear light.
        merged = replace(merged, icc_profile=profile_for(merged))
    assert kind.write_layers
    with atomic_write(path) as stream:
        kind.write_layers(merged, _stack(base, layers, kind), stream)
    return tuple(f"{path.name}: {notice}" for notice in merged.notices)


def _stack(base: Picture, layers: Sequence[Layer], kind: Format) -> list[StoredLayer]:
    """Return the base and the layers in the format's depth, bottom first.

    A layer cannot make what is below it more transparent. So where a retouch is not opaque, the
    pixels below it are erased to match, and the whole base is kept as a hidden layer.
    """
    original = fit(base, kind, None).pixels
    unerased = np.ones(original.shape[:2], np.float32) if has_alpha(original) else None
    stack = []
    for layer in reversed(layers):
        pixels = fit(base.with_pixels(storable(layer.pixels)), kind, None).pixels
        alpha = np.asarray(layer.alpha, np.float32)
        if unerased is not None:
            below = unerased[layer.top :, layer.left :][: alpha.shape[0], : alpha.shape[1]]
            share, alpha = alpha * layer.opacity * layer.visible, alpha * below
            uncovered = 1 - share * (pixels[..., -1] / np.float32(white(pixels)))
            below *= np.divide(1 - share, uncovered, out=np.ones_like(below), where=uncovered > 0)
        name = _NOT_TEXT.sub("\ufffd", layer.name)
        pixels = _with_alpha(pixels, alpha)
        stack.append(StoredLayer(name, pixels, layer.top, layer.left, layer.opacity, layer.visible))
    if unerased is None or unerased.min() == 1:
        return [StoredLayer("Background", original), *stack[::-1]]
    erased = StoredLayer("Background", _with_alpha(original, unerased))
    return [StoredLayer("Original", original, visible=False), erased, *stack[::-1]]


def _with_alpha(pixels: Array, alpha: Floats) -> Array:
    """Add an alpha channel, or multiply the one that is there."""
    if has_alpha(pixels):
        pixels, alpha = pixels[..., :-1], alpha * (pixels[..., -1] / np.float32(white(pixels)))
    return np.dstack([pixels, to_depth(alpha, pixels.dtype)])


def on_transparency(picture: Picture, alpha: Floats) -> Picture:
    """Return the picture's colours where ``alpha`` is above 0, and transparent black elsewhere."""
    pixels, alpha = storable(picture.pixels), np.asarray(alpha, np.float32)
    if not has_transparency(picture):
        pixels = np.atleast_3d(pixels)[..., : 3 if channel_count(pixels) >= 3 else 1]
    is_float = pixels.dtype.kind == "f"
    result = _with_alpha(pixels, alpha)
    result[alpha <= 0] = 0
    if is_float and picture.premultiplied and has_transparency(picture):
        result[..., :-1] *= alpha[..., None]
    elif is_float:  # Programs expect the colours of floats to be multiplied by alpha.
        result = multiply_by_alpha(result)
    return replace(
        picture.with_pixels(result),
        premultiplied=is_float,
        channel_names=(),
        palette=None,
        no_data=None,
        lossy=None,
    )
