"""Reads TIFF through tifffile. The writer is ours, because tifffile cannot write EXIF."""

import math
import re
import zlib
from contextlib import suppress
from dataclasses import replace
from itertools import accumulate
from typing import Any, BinaryIO

import numpy as np
import tifffile
from PIL.ExifTags import IFD, Base
from PIL.TiffImagePlugin import TiffImageFile

from texstudio.errors import InputError
from texstudio.files.colour_spaces import cmyk_to_rgb
from texstudio.files.depths import bands, divide_by_alpha, multiply_by_alpha, rescale_bits, to_depth
from texstudio.files.formats import openimageio, photoshop, pillow
from texstudio.files.formats.decoding import decoding, raw_file_error
from texstudio.files.metadata.exif import apply_tags, tags_to_write
from texstudio.files.metadata.geotiff import add_geo_tags, with_geo_tags
from texstudio.files.metadata.tags import Directory, Kind, Value, read_tags, write_tags
from texstudio.files.palettes import indexed
from texstudio.limits import check_size
from texstudio.numerics.arrays import Array
from texstudio.records.picture import (
    EXTRA,
    INFRARED,
    PACKED,
    Picture,
    Storage,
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
_MOSAIC, _LINEAR_RAW = 32803, 34892
_MOST_PAGES = 8
_MASK_PAGE = 4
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
    blobs: dict[str, Any] = {field: tags.blob(tag) for field, (tag, _) in _BLOBS.items()}
    with tifffile.TiffFile(stream, offset=0, name="picture") as file:
        page, *others = _pages(file, tags, name)
        storage = Storage(bits=int(np.max(page.bitspersample)))
        picture = Picture(_decode(stream, name, page), storage=storage, **blobs)
        picture = _interpret(with_geo_tags(picture, tags), page)
        if len(others) == 1 and _is_infrared(others[0], page):
            pixels = np.dstack([picture.pixels, _decode(stream, name, others[0])])
            picture = with_extra_channels(replace(picture, pixels=pixels), INFRARED)
        elif others:
            picture = noted(picture, "It has several pages, and only the first was read.")
    resources = photoshop.read_resources(tags.blob(Base.ImageResources) or b"")
    picture = photoshop.with_resources(picture, resources)
    picture = left_out(picture, "layers") if _PHOTOSHOP_LAYERS in page.tags else picture
    if page.photometric == _LAB and storage.bits <= 8:  # Pillow has rotated it.
        tags.set(Base.Orientation, Kind.SHORT, 1)
    if _STACK_LAYOUT.match(tags.blob(Base.ImageDescription) or b""):
        del tags.values[Base.ImageDescription]
    return apply_tags(picture, tags)


def _pages(file: tifffile.TiffFile, tags: Directory, name: str) -> list[tifffile.TiffPage]:
    """Return the first few pages that are not previews. A camera's raw file is refused."""
    first, later = file.pages.first, []
    for more in (lambda: file.pages[1:_MOST_PAGES], lambda: (first.pages or [])[:_MOST_PAGES]):
        with suppress(tifffile.TiffFileError, ValueError, IndexError):  # These are optional.
            later += [each.aspage() for each in more()]
    pages = [each for each in (first, *later) if not each.is_reduced] or [first]
    is_dng, camera = Base.DNGVersion in tags.values, tags.children.get(IFD.Exif, Directory())
    # A scanner's DNG has linear RGB, but no lens and no curve to apply.
    needs_developing = Base.FNumber in camera.values or Base.LinearizationTable in pages[0].tags
    if is_dng and pages[0].photometric == _LINEAR_RAW and not needs_developing:
        return pages
    has_sensor_data = any(each.photometric in (_MOSAIC, _LINEAR_RAW) for each in (first, *later))
    if is_dng or has_sensor_data or any(Base.CFAPattern in each.tags for each in later):
        raise raw_file_error(name)
    return pages


def _is_infrared(page: tifffile.TiffPage, main: tifffile.TiffPage) -> bool:
    """Scanners add a grey page of the picture's size and depth. After a grey one it is marked."""
    is_alike = page.shape == (main.imagelength, main.imagewidth) and page.dtype == main.dtype
    is_plain = {main.photometric, page.photometric} <= {_GREY, _RGB, _LINEAR_RAW}
    colours = (1, 3) if page.subfiletype == _MASK_PAGE else (3,)
    return is_alike and is_plain and main.samplesperpixel in colours and page.dtype in ("u1", "u2")


def _interpret(picture: Picture, page: tifffile.TiffPage) -> Picture:
    """Turn samples into grey or RGB, and name the other channels, as the page's tags say."""
    pixels, colours, extras = picture.pixels, page.photometric, page.extrasamples
    if pixels.dtype.char not in "BHefd":
        exact = pixels.astype(np.promote_types(pixels.dtype, np.float32), casting="same_kind")
        picture = noted(replace(picture, pixels=exact), f"Its {pixels.dtype} values became floats.")
    if colours == _PALETTE:
        picture = _with_colour_map(picture, page.colormap)
    elif colours == _CMYK:
        picture = cmyk_to_rgb(picture)
    elif colours == _LAB:
        picture = noted(replace(picture, icc_profile=None), "Lab was converted to 8-bit RGB.")
    elif colours == _LINEAR_RAW:
        picture = noted(replace(picture, gamma=1.0), "Its linear values were read as scanned.")
        extras = (_UNSPECIFIED,) * len(extra_channels(picture))
    elif colours == _GREY and len(extras) == channel_count(pixels) - 1 >= 2:  # Bands are not RGB.
        return replace(picture, channel_names=("Y", *("A" if each else EXTRA for each in extras)))
    return _with_extra_samples(picture, extras)


def _decode(stream: BinaryIO, name: str, page: tifffile.TiffPage) -> Array:
    if page.imagedepth > 1:
        raise InputError(f"{name} holds a volume. Export a flat picture.")
    check_size(page.tilelength, page.tilewidth, f"A tile of {name}")
    with decoding(page.imagelength, page.imagewidth, name, page.samplesperpixel):
        if len(page.dataoffsets) < math.prod(page.chunked):  # tifffile would fill in black.
            raise ValueError("Strips or tiles are missing.")
        return _samples(stream, name, page)


def _samples(stream: BinaryIO, name: str, page: tifffile.TiffPage) -> Array:
    colours, bits = page.photometric, page.bitspersample
    if Base.PhotometricInterpretation not in page.tags:
        colours = tifffile.PHOTOMETRIC.MINISBLACK
    if colours == _LAB and bits <= 8:
        stream.seek(0)
        return pillow.decode(TiffImageFile(stream), name)
    # tifffile returns the samples as stored, which suits only these.
    is_plain = colours in (_NEGATIVE, _GREY, _RGB, _PALETTE, _CMYK, _LINEAR_RAW)
    if page.compression == _JPEG:  # tifffile converts YCbCr here, but fails on separate planes.
        is_plain = (is_plain or colours == _YCBCR) and page.shaped[0] == 1
    if not is_plain:
        return openimageio.decode(stream, ".tif", name)[0]
    planes = page.asarray(squeeze=False)[:, 0]
    pixels = np.moveaxis(planes, 0, 2).reshape(page.imagelength, page.imagewidth, -1)
    if colours == _PALETTE:
        return pixels.astype(np.uint8 if bits <= 8 else np.uint16)
    if pixels.dtype.kind == "b":
        pixels = pixels * np.uint8(255)
    elif pixels.dtype.char in "BH" and bits < 8 * pixels.itemsize:
        pixels = rescale_bits(pixels, bits)
    if colours == _NEGATIVE:
        pixels[..., 0] = white(pixels) - pixels[..., 0]
    return np.ascontiguousarray(pixels[..., 0] if pixels.shape[2] == 1 else pixels)


def _with_colour_map(picture: Picture, colour_map: Any) -> Picture:
    """Replace indices with their colours. A second channel is alpha."""
    entries = (colour_map.T >> 8 * int(colour_map.max() > 255)).astype(np.uint8)
    if picture.no_data in range(len(entries)):
        # No-data is found by its colour, so it takes the nearest one that no other entry has.
        marker = int(picture.no_data or 0)
        taken = {*map(bytes, np.delete(entries, marker, axis=0))}
        nearby = (entries[marker] ^ np.array(step, np.uint8) for step in np.ndindex(8, 8, 8))
        entries[marker] = next((each for each in nearby if bytes(each) not in taken), 0)
    pixels = entries[picture.pixels[..., 0]]
    if picture.pixels.shape[2] > 1:
        pixels = np.dstack([pixels, to_depth(picture.pixels[..., 1], np.uint8)])
    if len(entries) > 256:
        return replace(picture, pixels=pixels, no_data=None)
    return replace(picture, pixels=pixels, palette=entries.tobytes())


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
    pixels, names = picture.pixels, extra_channels(picture)
    if picture.premultiplied and has_transparency(picture) and pixels.dtype.kind == "u":
        pixels = multiply_by_alpha(pixels)
    tags, infrared = _directory(picture), Directory()
    if names == (INFRARED,):  # It goes back on a page of its own.
        del tags.values[Base.ExtraSamples]
        pixels, infrared = pixels[..., :-1], Directory(tags.order)
        infrared.set(Base.NewSubfileType, Kind.LONG, _MASK_PAGE)
        infrared.set(Base.PhotometricInterpretation, Kind.SHORT, _GREY)
    elif not names and (own := indexed(picture)):
        colour_map = np.zeros((3, 256), np.uint16)
        colour_map[:, : len(own[0])], pixels = own[0][:, :3].T * np.uint16(257), own[1]
        tags.set(Base.ColorMap, Kind.SHORT, *colour_map.ravel().tolist())
        tags.set(Base.PhotometricInterpretation, Kind.SHORT, _PALETTE)
    pages = [(tags, _strips(pixels > 0 if pillow.is_bilevel(picture) else pixels, tags))]
    if infrared.values:
        pages.append((infrared, _strips(picture.pixels[..., -1], infrared)))
    directories = [directory for directory, _ in pages]
    end = len(write_tags(*directories))
    for directory, strips in pages:
        *offsets, end = accumulate(map(len, strips), initial=end)
        if end >= 1 << 32:
            raise InputError("The picture needs over the 4 GB that a TIFF holds. Save it as EXR.")
        directory.set(Base.StripOffsets, Kind.LONG, *offsets)
    stream.writelines([write_tags(*directories), *(each for _, strips in pages for each in strips)])


def _strips(pixels: Array, tags: Directory) -> list[bytes]:
    """Return the compressed strips, and describe them in ``tags``, all but for their offsets."""
    channels, kind = channel_count(pixels), pixels.dtype.kind
    strips = [_compress(pixels[band], tags.order) for band in bands(pixels)]
    tags.set(Base.ImageLength, Kind.LONG, pixels.shape[0])
    tags.set(Base.ImageWidth, Kind.LONG, pixels.shape[1])
    tags.set(Base.SamplesPerPixel, Kind.SHORT, channels)
    tags.set(
        Base.BitsPerSample, Kind.SHORT, *[1 if kind == "b" else 8 * pixels.itemsize] * channels
    )
    tags.set(Base.SampleFormat, Kind.SHORT, *[3 if kind == "f" else 1] * channels)
    tags.set(Base.PlanarConfiguration, Kind.SHORT, 1)
    tags.set(Base.Compression, Kind.SHORT, _DEFLATE)
    tags.set(Base.Predictor, Kind.SHORT, 2 if kind == "u" else 1)
    tags.set(Base.RowsPerStrip, Kind.LONG, min(next(bands(pixels)).stop, len(pixels)))
    for tag in (Base.StripByteCounts, Base.StripOffsets):
        tags.set(tag, Kind.LONG, *map(len, strips))
    return strips


def _compress(rows: Array, order: str) -> bytes:
    if rows.dtype.kind == "b":
        rows = np.packbits(rows, axis=1)
    elif rows.dtype.kind == "u":
        rows = np.diff(rows, axis=1, prepend=rows.dtype.type(0))
    return zlib.compress(rows.astype(order + rows.dtype.char).tobytes(), _ZLIB_LEVEL)


def _directory(picture: Picture) -> Directory:
    """Return the tags that say what the samples mean, and the metadata."""
    channels, is_float = channel_count(picture.pixels), picture.pixels.dtype.kind == "f"
    tags = tags_to_write(picture, with_text=True)
    tags.children.get(IFD.Exif, Directory()).children.clear()  # Interop tags are for JPEG only.
    has_bands = len(picture.channel_names) == channels and picture.channel_names[0] == "Y"
    has_bands = has_bands and {*picture.channel_names[1:]} <= {EXTRA, "A"}
    tags.set(
        Base.PhotometricInterpretation, Kind.SHORT, _GREY if channels < 3 or has_bands else _RGB
    )
    is_premultiplied = picture.premultiplied and (is_float or has_transparency(picture))
    kinds = {"A": _PREMULTIPLIED if is_premultiplied else _STRAIGHT, PACKED: _STRAIGHT}
    if names := picture.channel_names[1:] if has_bands else extra_channels(picture):
        tags.set(Base.ExtraSamples, Kind.SHORT, *(kinds.get(name, _UNSPECIFIED) for name in names))
    add_geo_tags(picture, tags)
    for field, (tag, kind) in _BLOBS.items():
        if blob := getattr(picture, field):
            tags.values[tag] = Value(kind, blob)
    return tags
