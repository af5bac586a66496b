"""Exports a picture with its retouches as layers, or the retouches alone on transparency."""

import os
import re
import struct
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import BinaryIO
from xml.etree import ElementTree

import numpy as np

from texstudio.errors import InputError
from texstudio.files.atomic import atomic_write
from texstudio.files.colour_spaces import make_profile
from texstudio.files.depths import divide_by_alpha, multiply_by_alpha, over_white, to_depth
from texstudio.files.fitting import check_fits, fit
from texstudio.files.formats import READ_SUFFIXES, Format, photoshop, png
from texstudio.files.loading import as_path, with_role
from texstudio.files.saving import storable
from texstudio.numerics.arrays import Array, Floats
from texstudio.records.picture import (
    Picture,
    colour_count,
    has_alpha,
    has_transparency,
    plausible,
    white,
)

LAYERED_SUFFIXES = (".psd", ".ora")
_RAW, _ALPHA = bytes(2), -1
"""PSD's code for no compression, and its number for the channel of transparency."""
_THUMBNAIL_SIDE = 256
_MOST_LAYERS = 8000
"""Photoshop opens no more."""
_NOT_TEXT = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True, eq=False)
class PixelLayer:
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
    path: str | os.PathLike[str], base: Picture, layers: Sequence[PixelLayer], flat: Array
) -> tuple[str, ...]:
    """Write ``base`` under ``layers``, which are listed bottom first, atomically.

    ``flat`` is what they look like together, which programs without layers show. Returns a notice
    for each thing that the format could not store.
    """
    path = as_path(path)
    if path.suffix.lower() not in LAYERED_SUFFIXES:
        raise InputError(f"{path.name} cannot hold layers. End it in .psd or .ora.")
    kind = READ_SUFFIXES[path.suffix.lower()]
    if len(layers) >= _MOST_LAYERS:
        raise InputError(f"{len(layers)} layers are too many for other programs. Export it flat.")
    base = with_role(plausible(base), path).with_pixels(storable(base.pixels))
    check_fits(base, base.pixels.shape, kind)
    merged = fit(base.with_pixels(storable(flat)), kind, None)
    if merged.pixels.dtype == np.uint16 and not merged.icc_profile and not merged.is_data:
        # Krita takes 16 bits with no profile for linear light.
        profile = make_profile(colour_count(merged.pixels), merged.gamma, merged.chromaticities)
        merged = replace(merged, icc_profile=profile)
    write = _write_psd if kind.name == "PSD" else _write_openraster
    with atomic_write(path) as stream:
        write(merged, _stack(base, layers, kind), stream)
    return tuple(f"{path.name}: {notice}" for notice in merged.notices)


def _stack(base: Picture, layers: Sequence[PixelLayer], kind: Format) -> list[PixelLayer]:
    """Return the base and the layers in the format's depth, bottom first, with no alpha in pixels.

    A layer cannot make what is below it more transparent. So where a retouch is not opaque, the
    pixels below it are erased to match, and the whole base is kept as a hidden layer.
    """
    original = PixelLayer("Background", 0, 0, *_split(fit(base, kind, None).pixels))
    unerased, stack = np.ones_like(original.alpha), []
    for layer in reversed(layers):
        colours, own = _split(fit(base.with_pixels(storable(layer.pixels)), kind, None).pixels)
        below = unerased[layer.top :, layer.left :][: own.shape[0], : own.shape[1]]
        name = _NOT_TEXT.sub("\ufffd", layer.name)
        stack.append(replace(layer, name=name, pixels=colours, alpha=layer.alpha * own * below))
        share = layer.alpha * (layer.opacity * layer.visible)
        below *= np.divide(1 - share, 1 - share * own, out=np.ones_like(own), where=own < 1)
    stack.append(replace(original, alpha=original.alpha * unerased))
    if unerased.min() < 1:
        stack.append(replace(original, name="Original", visible=False))
    return stack[::-1]


def _split(pixels: Array) -> tuple[Array, Floats]:
    """Return the colours as ``(height, width, 1 or 3)``, and the alpha from 0 to 1."""
    colours = np.atleast_3d(pixels)[..., : colour_count(pixels)]
    if has_alpha(pixels):
        return colours, pixels[..., -1] / np.float32(white(pixels))
    return colours, np.ones(pixels.shape[:2], np.float32)


def _joined(colours: Array, alpha: Floats) -> Array:
    return np.dstack([colours, to_depth(alpha, colours.dtype)])


def _write_openraster(flat: Picture, layers: Sequence[PixelLayer], stream: BinaryIO) -> None:
    height, width = flat.pixels.shape[:2]
    image = ElementTree.Element("image", version="0.0.5", w=str(width), h=str(height))
    if flat.dpi:
        image.attrib |= {"xres": str(round(flat.dpi[0])), "yres": str(round(flat.dpi[1]))}
    stack, step = ElementTree.SubElement(image, "stack"), -(-max(height, width) // _THUMBNAIL_SIDE)
    pictures = {
        "mergedimage.png": flat,
        "Thumbnails/thumbnail.png": Picture(to_depth(flat.pixels[::step, ::step], np.uint8)),
    }
    for number, layer in enumerate(reversed(layers)):
        source, pixels = f"data/{number}.png", _joined(layer.pixels, layer.alpha)
        pictures[source] = Picture(pixels, flat.icc_profile, gamma=flat.gamma)
        element = ElementTree.SubElement(stack, "layer", name=layer.name, src=source)
        element.attrib |= {
            "x": str(layer.left),
            "y": str(layer.top),
            "opacity": f"{layer.opacity:f}",
        }
        element.set("visibility", "visible" if layer.visible else "hidden")
    with zipfile.ZipFile(stream, "w") as archive:  # A bare ZipInfo has no time stamp.
        archive.writestr(zipfile.ZipInfo("mimetype"), "image/openraster")
        archive.writestr(zipfile.ZipInfo("stack.xml"), ElementTree.tostring(image, "UTF-8"))
        for member, picture in pictures.items():
            with archive.open(zipfile.ZipInfo(member), "w") as file:
                png.write(picture, file)  # type: ignore[arg-type]


def _write_psd(flat: Picture, layers: Sequence[PixelLayer], stream: BinaryIO) -> None:
    """Write Adobe's layout, with raw data: photos barely pack, and GIMP and Krita misread zips."""
    pixels, bits = flat.pixels, 8 * flat.pixels.itemsize
    # A negative count says that the flattened picture's last channel is transparency.
    count = struct.pack(">h", -len(layers) if has_alpha(pixels) else len(layers))
    planes = (each for layer in layers for each in _planes(_joined(layer.pixels, layer.alpha)))
    listing = _sized(count, *map(_psd_record, layers), *(_RAW + each for each in planes))
    # The zeros are an empty global mask. Deep layers go in a tagged block, after an empty list.
    section = (*listing, bytes(4)) if bits == 8 else (bytes(8), b"8BIMLr%d" % bits, *listing)
    if has_alpha(pixels):  # Photoshop lays the flattened colours on white.
        pixels = np.dstack([over_white(pixels), pixels[..., -1]])
    stream.writelines([photoshop.header(flat), *_sized(*section), _RAW, *_planes(pixels)])


def _psd_record(layer: PixelLayer) -> bytes:
    height, width, colours = layer.pixels.shape
    size = len(_RAW) + height * width * layer.pixels.itemsize
    box = layer.top, layer.left, layer.top + height, layer.left + width
    channels = b"".join(struct.pack(">hI", each, size) for each in (*range(colours), _ALPHA))
    blending = struct.pack(
        ">8sBxBx", b"8BIMnorm", round(255 * layer.opacity), 2 * (not layer.visible)
    )
    # The name is given twice: in ASCII for old readers, and in a block of Unicode.
    plain, wide = layer.name.encode("ascii", "replace")[:255], layer.name.encode("utf-16-be")
    names = bytes([len(plain)]) + plain + bytes(~len(plain) % 4) + b"8BIMluni"
    extras = _sized(bytes(8), names, *_sized(struct.pack(">I", len(wide) // 2), wide))
    return b"".join([struct.pack(">4iH", *box, colours + 1), channels, blending, *extras])


def _sized(*parts: bytes) -> list[bytes]:
    """Pad to a multiple of four bytes, and put the length in front."""
    if (size := sum(map(len, parts))) >= 2**31:
        raise InputError("The layers need over the 2 GB that a PSD holds. Save them as .ora.")
    return [struct.pack(">I", size + -size % 4), *parts, bytes(-size % 4)]


def _planes(pixels: Array) -> list[bytes]:
    planes = np.moveaxis(np.atleast_3d(pixels), 2, 0)
    return [each.astype(each.dtype.newbyteorder(">")).tobytes() for each in planes]


def on_transparency(picture: Picture, alpha: Floats) -> Picture:
    """Return the picture's colours where ``alpha`` is above 0, and transparent black elsewhere."""
    pixels = storable(picture.pixels)
    is_float, is_transparent = pixels.dtype.kind == "f", has_transparency(picture)
    if is_float and is_transparent and picture.premultiplied:
        pixels = divide_by_alpha(pixels)
    colours, own = _split(pixels)
    pixels = _joined(colours, alpha * own if is_transparent else alpha)
    pixels[alpha <= 0] = 0
    # Programs expect the colours of floats to be multiplied by alpha.
    picture = picture.with_pixels(multiply_by_alpha(pixels) if is_float else pixels)
    return replace(
        picture, premultiplied=is_float, channel_names=(), palette=None, no_data=None, lossy=None
    )
