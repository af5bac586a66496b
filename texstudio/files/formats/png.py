"""Reads and writes PNG, with its metadata."""

import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import BinaryIO

import imagecodecs
import numpy as np
from PIL import PngImagePlugin

from texstudio.files.formats import photoshop, pillow
from texstudio.files.formats.decoding import decoding
from texstudio.files.metadata.exif import PREFIX, block_to_write
from texstudio.files.palettes import indexed
from texstudio.records.picture import Picture, left_out, with_cicp

_DEPTH_AT, _HEADER_BYTES = 24, 33
_XMP_KEY = "XML:com.adobe.xmp"
_RAW_PROFILE = "Raw profile type "
_CICP = re.compile(rb"\0\0\0\x04cICP(.)(.)", re.DOTALL)
_HEAD_BYTES = 1 << 16

# By default Pillow refuses a file with a profile or text over 1 MB, which Photoshop can write.
PngImagePlugin.MAX_TEXT_CHUNK = max(PngImagePlugin.MAX_TEXT_CHUNK, 32 << 20)


def read(stream: BinaryIO, name: str) -> Picture:
    head = stream.read(_HEAD_BYTES).partition(b"IDAT")[0]
    depth = head[_DEPTH_AT]
    stream.seek(0)
    image = PngImagePlugin.PngImageFile(stream)
    key = image.info.get("transparency")
    if image.mode == "L" and isinstance(key, int) and key < 2**depth:
        image.info["transparency"] = key * 255 // (2**depth - 1)  # Pillow scales pixels to 8 bits.
    pixels = pillow.decode(image, name)  # This also reads the chunks after the pixels.
    if depth == 16 and (image.mode != "I;16" or key is not None):  # Pillow kept only 8 bits.
        stream.seek(0)
        with decoding(image.height, image.width, name):
            pixels = imagecodecs.png_decode(stream.read())
    text = {key: str(value) for key, value in image.text.items() if key != _XMP_KEY}
    # Pillow puts text chunks in `info` too, where one named "dpi" would pass for a resolution.
    image.info = info = {key: value for key, value in image.info.items() if key not in text}
    raw = _take_raw_profiles(text)
    info.setdefault("exif", raw.get("exif") or raw.get("APP1"))
    info.setdefault("xmp", raw.get("xmp"))
    iptc = raw.get("iptc", b"")
    picture = replace(pillow.with_metadata(pixels, image), text=text)
    picture = replace(picture, storage=picture.storage._replace(bits=depth))
    picture = replace(picture, iptc=iptc) if iptc.startswith(b"\x1c") else picture
    picture = photoshop.with_resources(picture, photoshop.read_resources(raw.get("8bim", iptc)))
    picture = left_out(picture, "content credentials") if b"caBX" in head else picture
    if cicp := _CICP.search(head):  # It overrides the chunks below.
        return with_cicp(picture, cicp[1][0], cicp[2][0])
    if "srgb" in info:  # An sRGB chunk overrides the gamma and chromaticities.
        return picture
    white_first = info.get("chromaticity", ())
    chromaticities = white_first[2:] + white_first[:2] if len(white_first) == 8 else ()
    return replace(picture, gamma=info.get("gamma"), chromaticities=chromaticities)


def read_openraster(stream: BinaryIO, name: str) -> Picture:
    """Read the flattened picture of an OpenRaster file, which is a zip of PNG files."""
    with zipfile.ZipFile(stream) as archive, archive.open("mergedimage.png") as member:
        picture = read(member, name)  # type: ignore[arg-type]
        layers = sum(each.startswith("data/") for each in archive.namelist())
    return left_out(picture, "layers") if layers > 1 else picture


def _take_raw_profiles(text: dict[str, str]) -> dict[str, bytes]:
    """Remove and decode the metadata that ImageMagick stores as hex text. It may hide previews."""
    profiles = {}
    for kind in ("exif", "APP1", "xmp", "iptc", "8bim"):
        with suppress(KeyError, IndexError, ValueError):
            profiles[kind] = bytes.fromhex(text.pop(_RAW_PROFILE + kind).split(maxsplit=2)[2])
    return profiles


def write(picture: Picture, stream: BinaryIO) -> None:
    """Encode the pixels alone, and put the metadata after their header."""
    if pillow.is_bilevel(picture) or indexed(picture):
        alphas = bytes(picture.storage.palette_alpha) or None
        data = pillow.encode(pillow.as_stored(picture), "PNG", transparency=alphas)
    else:  # Pillow cannot write 16-bit colour.
        pixels, png = np.ascontiguousarray(picture.pixels), imagecodecs.PNG
        options = {"level": 4, "strategy": png.STRATEGY.FILTERED, "filter": png.FILTER.AVG}
        data = memoryview(imagecodecs.png_encode(pixels, **options))
    stream.write(data[:_HEADER_BYTES])
    for kind, chunk in _metadata_chunks(picture):
        PngImagePlugin.putchunk(stream, kind, chunk)
    stream.write(data[_HEADER_BYTES:])


def _metadata_chunks(picture: Picture) -> Iterator[tuple[bytes, bytes]]:
    if picture.icc_profile:
        yield b"iCCP", b"ICC profile\0\0" + zlib.compress(picture.icc_profile)
    if picture.gamma:
        yield b"gAMA", struct.pack(">I", round(picture.gamma * 100_000))
    if places := picture.chromaticities:
        white_first = (max(round(each * 100_000), 0) for each in places[6:] + places[:6])
        yield b"cHRM", struct.pack(">8I", *white_first)
    if picture.dpi:
        across, down = (round(each / pillow.METRES_PER_INCH) for each in picture.dpi)
        yield b"pHYs", struct.pack(">IIB", across, down, 1)
    if picture.exif and (exif := block_to_write(picture, with_text=False)):
        yield b"eXIf", exif.removeprefix(PREFIX)
    text = PngImagePlugin.PngInfo()
    for key, value in picture.text.items():
        text.add_text(key.encode("latin-1", "replace")[:79], value)
    if picture.xmp:
        text.add_itxt(_XMP_KEY, picture.xmp)
    for kind, data, _ in text.chunks:
        yield kind, data
