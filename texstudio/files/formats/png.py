"""Reads and writes PNG. The writer is ours, because Pillow cannot write 16-bit colour."""

import re
import struct
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import BinaryIO

import imagecodecs
import numpy as np
from PIL import PngImagePlugin

from texstudio.files.depths import bands
from texstudio.files.exif import PREFIX, block_to_write
from texstudio.files.formats import photoshop, pillow
from texstudio.files.formats.decoding import decoding
from texstudio.files.palettes import indexed
from texstudio.numerics.arrays import Array
from texstudio.records.picture import Picture, channel_count, left_out, with_cicp

SIGNATURE = b"\x89PNG\r\n\x1a\n"

_DEPTH_AT = 24
_COLOUR_TYPES = {1: 0, 2: 4, 3: 2, 4: 6}
_INDEXED = 3
_AVERAGE_FILTER = 3
_ZLIB_LEVEL = 4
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


def _take_raw_profiles(text: dict[str, str]) -> dict[str, bytes]:
    """Remove and decode the metadata that ImageMagick stores as hex text. It may hide previews."""
    profiles = {}
    for kind in ("exif", "APP1", "xmp", "iptc", "8bim"):
        with suppress(KeyError, IndexError, ValueError):
            profiles[kind] = bytes.fromhex(text.pop(_RAW_PROFILE + kind).split(maxsplit=2)[2])
    return profiles


def write(picture: Picture, stream: BinaryIO) -> None:
    pixels = picture.pixels
    height, width = pixels.shape[:2]
    colour_type = _COLOUR_TYPES[channel_count(pixels)]
    bits, chunks = 8 * pixels.itemsize, list(_metadata_chunks(picture))
    if pillow.is_bilevel(picture):
        bits, pixels = 1, np.packbits(pixels, axis=1)
    elif own := indexed(picture):
        (entries, pixels), colour_type = own, _INDEXED
        chunks.append((b"PLTE", entries[:, :3].tobytes()))
        if alphas := entries[:, 3].tobytes().rstrip(b"\xff"):
            chunks.append((b"tRNS", alphas))
    header = struct.pack(">IIBB3x", width, height, bits, colour_type)
    stream.write(SIGNATURE)
    PngImagePlugin.putchunk(stream, b"IHDR", header)
    for kind, data in chunks:
        PngImagePlugin.putchunk(stream, kind, data)
    deflater = zlib.compressobj(_ZLIB_LEVEL, strategy=zlib.Z_FILTERED)
    for rows in _filtered_rows(pixels):
        if data := deflater.compress(rows.tobytes()):
            PngImagePlugin.putchunk(stream, b"IDAT", data)
    PngImagePlugin.putchunk(stream, b"IDAT", deflater.flush())
    PngImagePlugin.putchunk(stream, b"IEND", b"")


def _filtered_rows(pixels: Array) -> Iterator[Array]:
    """Apply PNG's Average filter, and start each row with the filter's type byte."""
    step = pixels[0, 0].nbytes
    above = np.zeros(pixels[0].nbytes, np.uint8)
    for band in bands(pixels):
        rows = np.ascontiguousarray(pixels[band], pixels.dtype.newbyteorder(">"))
        rows = rows.reshape(len(rows), -1).view(np.uint8)
        sums = np.vstack([above, rows[:-1]], dtype=np.uint16)
        sums[:, step:] += rows[:, :-step]
        above = rows[-1]
        yield np.insert(rows - (sums >> 1).astype(np.uint8), 0, _AVERAGE_FILTER, axis=1)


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
