"""Reads and writes TIFF. The writer is ours, to keep a camera's EXIF with 16-bit pixels."""

import re
import zlib
from dataclasses import replace
from itertools import accumulate
from typing import Any, BinaryIO

import numpy as np
from PIL.ExifTags import IFD, Base
from PIL.TiffImagePlugin import TiffImageFile

from texstudio.errors import InputError
from texstudio.files.depths import bands, divide_by_alpha, multiply_by_alpha
from texstudio.files.exif import apply_tags, tags_to_write
from texstudio.files.formats import openimageio, pillow
from texstudio.files.inks import cmyk_to_rgb
from texstudio.files.tags import Directory, Kind, Value, read_tags, write_tags
from texstudio.numerics.arrays import Array
from texstudio.records.picture import Picture, channel_count, has_alpha, noted, white

_NEGATIVE, _GREY, _RGB, _PALETTE, _CMYK, _LAB = 0, 1, 2, 3, 5, 8
_SENSOR_DATA = (32803, 34892)
_UNSPECIFIED, _PREMULTIPLIED, _STRAIGHT = 0, 1, 2
_DEFLATE, _LZMA, _ZSTANDARD = 8, 34925, 50000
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
    sizes = (Base.ImageLength, Base.ImageWidth, Base.SamplesPerPixel)
    height, width, channels = (int(tags.number(tag, 1)) for tag in sizes)
    openimageio.check_header(height, width, channels, name)
    pixels, more_pages = _decode(stream, name, tags, colours)
    blobs: dict[str, Any] = {field: tags.blob(tag) for field, (tag, _) in _BLOBS.items()}
    picture = Picture(pixels, **blobs)
    if pixels.dtype.char not in "BHefd":
        exact = pixels.astype(np.promote_types(pixels.dtype, np.float32))
        picture = noted(replace(picture, pixels=exact), f"Its {pixels.dtype} values became floats.")
    if colours == _CMYK:
        picture = cmyk_to_rgb(picture)
    elif colours == _LAB:
        picture = noted(replace(picture, icc_profile=None), "Lab was converted to 8-bit RGB.")
    if tags.number(Base.ExtraSamples) == _PREMULTIPLIED and has_alpha(picture.pixels):
        picture = replace(picture, premultiplied=True)
        if picture.pixels.dtype.kind == "u":
            picture = replace(picture, pixels=divide_by_alpha(picture.pixels))
    if more_pages:
        picture = noted(picture, "It has several pages, and only the first was read.")
    if _STACK_LAYOUT.match(tags.blob(Base.ImageDescription) or b""):
        del tags.values[Base.ImageDescription]
    return apply_tags(picture, tags)


def _decode(stream: BinaryIO, name: str, tags: Directory, colours: float) -> tuple[Array, bool]:
    """Return the first page's pixels, and whether more pages follow."""
    # OpenImageIO truncates palette colours, misreads Lab, and lacks LZMA and Zstandard.
    suits_pillow = colours in (_PALETTE, _LAB) or (
        tags.number(Base.Compression) in (_LZMA, _ZSTANDARD)
        and tags.number(Base.ExtraSamples) != _PREMULTIPLIED
    )
    if suits_pillow and tags.number(Base.BitsPerSample) <= 8:
        stream.seek(0)
        image = TiffImageFile(stream)
        if tags.number(Base.Orientation) > 1:  # Pillow rotates a TIFF as it loads.
            tags.set(Base.Orientation, Kind.SHORT, 1)
        return pillow.decode(image, name), image.is_animated
    pixels, _, more_pages = openimageio.decode(stream, ".tif", name, raw=colours == _CMYK)
    if colours == _NEGATIVE and pixels.itemsize > 1:  # OpenImageIO inverts only 8-bit values.
        grey = np.atleast_3d(pixels)[..., 0]
        grey[:] = white(pixels) - grey
    return pixels, more_pages


def write(picture: Picture, stream: BinaryIO) -> None:
    pixels = picture.pixels
    if picture.premultiplied and has_alpha(pixels) and pixels.dtype.kind == "u":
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
    if has_alpha(pixels):
        tags.set(
            Base.ExtraSamples, Kind.SHORT, _PREMULTIPLIED if picture.premultiplied else _STRAIGHT
        )
    elif channels > 3:
        tags.set(Base.ExtraSamples, Kind.SHORT, *[_UNSPECIFIED] * (channels - 3))
    for field, (tag, kind) in _BLOBS.items():
        if blob := getattr(picture, field):
            tags.values[tag] = Value(kind, blob)
    return tags
