"""Reads TIFF through tifffile. The writer is ours, because tifffile cannot write EXIF."""

import math
import re
import zlib
from dataclasses import replace
from itertools import accumulate
from typing import Any, BinaryIO

import numpy as np
import tifffile
from PIL.ExifTags import IFD, Base
from PIL.TiffImagePlugin import TiffImageFile

from texstudio.errors import InputError
from texstudio.files.depths import bands, divide_by_alpha, multiply_by_alpha
from texstudio.files.exif import apply_tags, tags_to_write
from texstudio.files.formats import openimageio, photoshop, pillow
from texstudio.files.formats.decoding import decoding
from texstudio.files.geotiff import add_geo_tags, with_geo_tags
from texstudio.files.inks import cmyk_to_rgb
from texstudio.files.tags import Directory, Kind, Value, read_tags, write_tags
from texstudio.limits import check_size
from texstudio.numerics.arrays import Array
from texstudio.records.picture import (
    EXTRA,
    PACKED,
    Picture,
    channel_count,
    extra_channels,
    has_alpha,
    has_transparency,
    left_out,
    noted,
    white,
    with_extra_channels,
)

_NEGATIVE, _GREY, _RGB, _PALETTE, _CMYK, _YCBCR, _LAB = 0, 1, 2, 3, 5, 6, 8
_SENSOR_DATA = (32803, 34892)
_UNSPECIFIED, _PREMULTIPLIED, _STRAIGHT = 0, 1, 2
_JPEG, _DEFLATE = 7, 8
_PHOTOSHOP_LAYERS = 37724
_ZLIB_LEVEL = 4
# tifffile, ImageJ and OME put the old file's shape in its description, which must not be copied.
_STACK_LAYOUT = re.compile(rb'\{"shape"|ImageJ=|<\?xml.*<OME ', re.DOTALL)
_BLOBS = {
    "icc_profile": (Base.InterColorProfile, Kind.BLOB),
    "xmp": (Base.XMLPacket, Kind.BYTE),
    "iptc": (Base.IPTCNAA, Kind.BLOB),
}


def read(stream: BinaryIO, name: str) -> Picture:
    tags = read_tags(stream)
    colours = tags.number(Base.PhotometricInterpretation, _GREY)
    if colours in _SENSOR_DATA or Base.DNGVersion in tags.values:
        raise InputError(f"{name} is a camera's raw file. Develop it to a TIFF first.")
    with tifffile.TiffFile(stream, offset=0, name="picture") as file:
        page = file.pages.first
        if page.imagedepth > 1:
            raise InputError(f"{name} holds a volume. Export a flat picture.")
        check_size(page.tilelength, page.tilewidth, f"A tile of {name}")
        with decoding(page.imagelength, page.imagewidth, name, page.samplesperpixel):
            pixels = _decode(stream, name, page, tags)
        has_more_pages = any(not each.aspage().is_reduced for each in file.pages[1:2])
        extras, has_layers = page.extrasamples, _PHOTOSHOP_LAYERS in page.tags
    blobs: dict[str, Any] = {field: tags.blob(tag) for field, (tag, _) in _BLOBS.items()}
    picture = with_geo_tags(Picture(pixels, **blobs), tags)
    if pixels.dtype.char not in "BHefd":
        exact = pixels.astype(np.promote_types(pixels.dtype, np.float32), casting="same_kind")
        picture = noted(replace(picture, pixels=exact), f"Its {pixels.dtype} values became floats.")
    if colours == _CMYK:
        picture = cmyk_to_rgb(picture)
    elif colours == _LAB:
        picture = noted(replace(picture, icc_profile=None), "Lab was converted to 8-bit RGB.")
    picture = _with_extra_samples(picture, extras)
    resources = photoshop.read_resources(tags.blob(Base.ImageResources) or b"")
    picture = photoshop.with_resources(picture, resources)
    picture = left_out(picture, "layers") if has_layers else picture
    if has_more_pages:
        picture = noted(picture, "It has several pages, and only the first was read.")
    if _STACK_LAYOUT.match(tags.blob(Base.ImageDescription) or b""):
        del tags.values[Base.ImageDescription]
    return apply_tags(picture, tags)


def _decode(stream: BinaryIO, name: str, page: tifffile.TiffPage, tags: Directory) -> Array:
    colours, bits = tags.number(Base.PhotometricInterpretation, _GREY), page.bitspersample
    if len(page.dataoffsets) < math.prod(page.chunked):  # tifffile would fill the rest with black.
        raise ValueError("Strips or tiles are missing.")
    # tifffile returns the samples as stored, and these hold neither grey, RGB nor CMYK.
    if colours in (_PALETTE, _LAB) and bits <= 8:
        stream.seek(0)
        if tags.number(Base.Orientation) > 1:  # Pillow rotates a TIFF as it loads.
            tags.set(Base.Orientation, Kind.SHORT, 1)
        return pillow.decode(TiffImageFile(stream), name)
    is_plain = colours in (_NEGATIVE, _GREY, _RGB, _CMYK)
    if page.compression == _JPEG:  # tifffile converts YCbCr here, but fails on separate planes.
        is_plain = (is_plain or colours == _YCBCR) and page.shaped[0] == 1
    if not is_plain:
        return openimageio.decode(stream, ".tif", name)[0]
    planes = page.asarray(squeeze=False)[:, 0]
    pixels = np.moveaxis(planes, 0, 2).reshape(page.imagelength, page.imagewidth, -1)
    if pixels.dtype.kind == "b":
        pixels = pixels * np.uint8(255)
    elif pixels.dtype.char in "BH" and bits < 8 * pixels.itemsize:
        pixels = np.rint(pixels * (white(pixels) / (2**bits - 1))).astype(pixels.dtype)
    if colours == _NEGATIVE:
        pixels[..., 0] = white(pixels) - pixels[..., 0]
    return np.ascontiguousarray(pixels[..., 0] if pixels.shape[2] == 1 else pixels)


def _with_extra_samples(picture: Picture, kinds: tuple[int, ...]) -> Picture:
    count = len(extra_channels(picture))
    if _UNSPECIFIED in kinds[:count] and len(kinds) >= count:
        picture = with_extra_channels(picture, *("A" if each else EXTRA for each in kinds[:count]))
    if _PREMULTIPLIED not in kinds[:1] or not has_alpha(picture.pixels):
        return picture
    if picture.pixels.dtype.kind == "u":
        picture = replace(picture, pixels=divide_by_alpha(picture.pixels))
    return replace(picture, premultiplied=True)


def write(picture: Picture, stream: BinaryIO) -> None:
    pixels = picture.pixels
    if picture.premultiplied and has_transparency(picture) and pixels.dtype.kind == "u":
        pixels = multiply_by_alpha(pixels)
    tags = _directory(picture)
    strips = [_compress(pixels[band], tags.order) for band in bands(pixels)]
    sizes = [len(strip) for strip in strips]
    tags.set(Base.RowsPerStrip, Kind.LONG, min(next(bands(pixels)).stop, len(pixels)))
    tags.set(Base.StripByteCounts, Kind.LONG, *sizes)
    tags.set(Base.StripOffsets, Kind.LONG, *sizes)  # Placeholders, to measure the header.
    *offsets, end = accumulate(sizes, initial=len(write_tags(tags)))
    if end >= 1 << 32:
        raise InputError("The picture needs over the 4 GB that a TIFF holds. Save it as EXR.")
    tags.set(Base.StripOffsets, Kind.LONG, *offsets)
    stream.writelines([write_tags(tags), *strips])


def _compress(rows: Array, order: str) -> bytes:
    if rows.dtype.kind == "u":
        rows = np.diff(rows, axis=1, prepend=rows.dtype.type(0))
    return zlib.compress(rows.astype(order + rows.dtype.char).tobytes(), _ZLIB_LEVEL)


def _directory(picture: Picture) -> Directory:
    pixels = picture.pixels
    channels = channel_count(pixels)
    is_float = pixels.dtype.kind == "f"
    tags = tags_to_write(picture, with_text=True)
    tags.children.get(IFD.Exif, Directory()).children.clear()  # Interop tags are for JPEG only.
    tags.set(Base.ImageLength, Kind.LONG, pixels.shape[0])
    tags.set(Base.ImageWidth, Kind.LONG, pixels.shape[1])
    tags.set(Base.SamplesPerPixel, Kind.SHORT, channels)
    tags.set(Base.BitsPerSample, Kind.SHORT, *[8 * pixels.itemsize] * channels)
    tags.set(Base.SampleFormat, Kind.SHORT, *[3 if is_float else 1] * channels)
    tags.set(Base.PhotometricInterpretation, Kind.SHORT, _RGB if channels >= 3 else _GREY)
    tags.set(Base.PlanarConfiguration, Kind.SHORT, 1)
    tags.set(Base.Compression, Kind.SHORT, _DEFLATE)
    tags.set(Base.Predictor, Kind.SHORT, 1 if is_float else 2)
    is_premultiplied = picture.premultiplied and (is_float or has_transparency(picture))
    kinds = {"A": _PREMULTIPLIED if is_premultiplied else _STRAIGHT, PACKED: _STRAIGHT}
    if names := extra_channels(picture):
        tags.set(Base.ExtraSamples, Kind.SHORT, *(kinds.get(name, _UNSPECIFIED) for name in names))
    add_geo_tags(picture, tags)
    for field, (tag, kind) in _BLOBS.items():
        if blob := getattr(picture, field):
            tags.values[tag] = Value(kind, blob)
    return tags
