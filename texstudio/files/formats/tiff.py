"""TIFF. OpenImageIO reads its pixels, and Pillow reads and writes its tags."""

import zlib
from dataclasses import replace
from typing import BinaryIO

import numpy as np
from PIL import Image, TiffTags
from PIL.ExifTags import Base
from PIL.TiffImagePlugin import ImageFileDirectory_v2

from texstudio.errors import InputError
from texstudio.files.depths import bands, divide_by_alpha, multiply_by_alpha
from texstudio.files.exif import tags_to_write, upright
from texstudio.files.formats import openimageio
from texstudio.files.inks import cmyk_to_rgb
from texstudio.files.picture import Picture, channel_count, has_alpha, noted
from texstudio.numerics.arrays import Array

_GREY, _RGB, _CMYK, _LAB = 1, 2, 5, (8, 9, 10)
_SENSOR_DATA = (32803, 34892)
_UNSPECIFIED, _PREMULTIPLIED, _STRAIGHT = 0, 1, 2
_DEFLATE, _ZLIB_LEVEL = 8, 4
_LARGEST_FILE = 2**32 - 2**26


def read(stream: BinaryIO, name: str) -> Picture:
    tags = Image.Exif()
    tags.load_from_fp(stream)
    height, width = tags[Base.ImageLength], tags[Base.ImageWidth]
    openimageio.check_header(height, width, tags.get(Base.SamplesPerPixel, 1), name)
    colours = tags.get(Base.PhotometricInterpretation)
    if colours in _SENSOR_DATA or Base.DNGVersion in tags:
        raise InputError(f"{name} is a camera's raw file. Develop it to a TIFF first.")
    pixels, _, more_pages = openimageio.decode(stream, ".tif", name, raw=colours == _CMYK)
    picture = Picture(
        pixels, icc_profile=_blob(tags, Base.InterColorProfile), xmp=_blob(tags, Base.XMLPacket)
    )
    if pixels.dtype.char not in "BHefd":
        exact = pixels.astype(np.promote_types(pixels.dtype, np.float32))
        picture = noted(replace(picture, pixels=exact), f"Its {pixels.dtype} values became floats.")
    if colours == _CMYK:
        picture = cmyk_to_rgb(picture)
    elif colours in _LAB:
        picture = noted(replace(picture, icc_profile=None), "Lab was converted to 8-bit RGB.")
    if np.ravel(tags.get(Base.ExtraSamples, 0))[0] == _PREMULTIPLIED and has_alpha(picture.pixels):
        picture = replace(picture, premultiplied=True)
        if picture.pixels.dtype.kind == "u":
            picture = replace(picture, pixels=divide_by_alpha(picture.pixels))
    if more_pages:
        picture = noted(picture, "It has several pages, and only the first was read.")
    return upright(picture, tags)


def _blob(tags: Image.Exif, tag: int) -> bytes | None:
    value = tags.get(tag)
    if isinstance(value, str):
        return value.encode("latin-1")
    return value if value and isinstance(value, bytes) else None


def write(picture: Picture, stream: BinaryIO) -> None:
    pixels = picture.pixels
    if picture.premultiplied and has_alpha(pixels) and pixels.dtype.kind == "u":
        pixels = multiply_by_alpha(pixels)
    strips = [_compress(pixels[band]) for band in bands(pixels)]
    sizes = [len(strip) for strip in strips]
    if sum(sizes) > _LARGEST_FILE:
        raise InputError("The picture needs over the 4 GB that a TIFF holds. Save it as EXR.")
    directory = _directory(picture)
    directory[Base.RowsPerStrip] = next(bands(pixels)).stop
    directory[Base.StripByteCounts] = tuple(sizes)
    # Pillow counts these from the directory's end.
    directory[Base.StripOffsets] = tuple(np.cumsum([0, *sizes[:-1]]).tolist())
    directory.tagtype[Base.StripOffsets] = TiffTags.LONG
    directory.save(stream)
    stream.writelines(strips)


def _compress(rows: Array) -> bytes:
    if rows.dtype.kind == "u":
        rows = np.diff(rows, axis=1, prepend=rows.dtype.type(0))
    return zlib.compress(rows.astype(rows.dtype.newbyteorder("<")).tobytes(), _ZLIB_LEVEL)


def _directory(picture: Picture) -> ImageFileDirectory_v2:
    pixels = picture.pixels
    channels = channel_count(pixels)
    is_float = pixels.dtype.kind == "f"
    directory = ImageFileDirectory_v2()
    directory.update(tags_to_write(picture, with_text=True))
    directory[Base.ImageLength], directory[Base.ImageWidth] = pixels.shape[:2]
    directory[Base.SamplesPerPixel] = channels
    directory[Base.BitsPerSample] = (8 * pixels.itemsize,) * channels
    directory[Base.SampleFormat] = (3 if is_float else 1,) * channels
    directory[Base.PhotometricInterpretation] = _RGB if channels >= 3 else _GREY
    directory[Base.PlanarConfiguration] = 1
    directory[Base.Compression] = _DEFLATE
    directory[Base.Predictor] = 1 if is_float else 2
    if has_alpha(pixels):
        directory[Base.ExtraSamples] = _PREMULTIPLIED if picture.premultiplied else _STRAIGHT
    elif channels > 3:
        directory[Base.ExtraSamples] = (_UNSPECIFIED,) * (channels - 3)
    if picture.icc_profile:
        directory[Base.InterColorProfile] = picture.icc_profile
    if picture.xmp:
        directory[Base.XMLPacket] = picture.xmp
    return directory
