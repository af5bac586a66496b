"""Each parser meets damaged files. It must refuse one, or give a picture that can be saved."""

import io
import json
import os
import struct
import zlib

import imagecodecs
import numpy as np
import pytest
from PIL import Image, PngImagePlugin
from PIL.ExifTags import IFD, Base

from tests.files.builders import HEIC, RAMP, by_pillow, opened, packet, psd, write_geotiff
from texstudio import InputError, Picture, save
from texstudio.files.formats import WRITABLE
from texstudio.files.project.embedded import decode_metadata, encode_metadata

ROUNDS = int(os.environ.get("TEXSTUDIO_MUTATIONS", 25))
SMALL = np.ascontiguousarray(RAMP[:8, :8])
XMP = packet('GCamera:MicroVideo="1"', "<xmp:Thumbnails><rdf:li>A</rdf:li></xmp:Thumbnails>")
EXIF = Image.Exif()
EXIF.update({Base.Orientation: 6, Base.Artist: "A", Base.XResolution: 300})
EXIF[IFD.Exif] = {Base.MakerNote: b"a maker's note", Base.ExifImageWidth: 8}
EXIF[IFD.GPSInfo] = {1: "N"}


def geotiff():
    stream = io.BytesIO()
    write_geotiff(stream, SMALL[..., 0].astype(np.float32), ">")
    return stream.getvalue()


def png_with_hex_xmp():
    chunks = PngImagePlugin.PngInfo()
    chunks.add_text("Raw profile type xmp", f"\nxmp\n{len(XMP)}\n{XMP.hex()}")
    chunks.add(b"cICP", bytes([9, 16, 0, 1]))
    return by_pillow(SMALL, "PNG", pnginfo=chunks, exif=EXIF)


def indexed(kind, **options):
    stream = io.BytesIO()
    Image.fromarray(SMALL).quantize(4).save(stream, kind, **options)
    return stream.getvalue()


FOREIGN = {
    "EXIF": lambda: by_pillow(SMALL, "JPEG", exif=EXIF),
    "XMP": lambda: by_pillow(SMALL, "WEBP", xmp=XMP),
    "PNG text": png_with_hex_xmp,
    "GeoTIFF": geotiff,
    "PSD": lambda: psd(SMALL, resources=[(1058, EXIF.tobytes()), (1028, b"\x1c"), (2000, b"")]),
    "HEIC": HEIC.read_bytes,
    "deep AVIF": lambda: imagecodecs.avif_encode(SMALL.astype("u2"), bitspersample=10, speed=10),
    "boxed JPEG XL": lambda: imagecodecs.jpegxl_encode(RAMP, level=50, usecontainer=True),
    "indexed PNG": lambda: indexed("PNG", transparency=1),
    "indexed GIF": lambda: indexed("GIF", transparency=1),
    "indexed TIFF": lambda: indexed("TIFF", tiffinfo={42113: "1"}),
    "compressed DDS": lambda: by_pillow(SMALL, "DDS", pixel_format="DXT5"),
}


def mutations(whole):
    rng = np.random.default_rng(0)
    for _ in range(ROUNDS):
        data = bytearray(whole)
        for place in rng.integers(
            0, min(len(data), rng.choice([64, 512, 4096])), rng.integers(1, 4)
        ):
            data[place] = rng.choice([0, 1, 255, data[place] ^ 1, rng.integers(256)])
        yield with_valid_checksums(data[: rng.integers(len(data))] if rng.random() < 0.1 else data)


def with_valid_checksums(data):
    """Otherwise Pillow refuses a changed PNG before our code sees it."""
    start = 8
    while data.startswith(b"\x89PNG") and start + 12 <= len(data):
        end = start + 8 + int.from_bytes(data[start : start + 4])
        if end + 4 <= len(data):
            struct.pack_into(">I", data, end, zlib.crc32(data[start + 4 : end]))
        start = end + 4
    return data


def assert_refused_or_savable(whole, folder, capfd):
    opened(whole)
    for data in mutations(whole):
        try:
            picture = opened(data)
        except InputError as error:
            assert "\n" not in str(error)  # noqa: PT017
            continue
        metadata = json.loads(json.dumps(encode_metadata(picture)))  # As in a project.
        small = decode_metadata(picture.pixels[:8, :8], metadata)
        own = [kind.suffixes[0] for kind in WRITABLE if kind.name == picture.storage.format]
        for suffix in {".tif", ".jpg", ".png", *own} if small.pixels[0, 0].size <= 4 else {".tif"}:
            save(small, folder / f"saved{suffix}")
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("kind", WRITABLE, ids=lambda kind: kind.name)
def test_a_damaged_file_of_ours(kind, tmp_path, capfd):
    path = tmp_path / f"whole{kind.suffixes[0]}"
    pixels = np.random.default_rng(0).integers(0, 65536, (4, 5, 4), np.uint16)
    save(Picture(pixels, dpi=(300, 300), text={"Author": "A"}, xmp=b"<x/>"), path)
    assert_refused_or_savable(path.read_bytes(), tmp_path, capfd)


@pytest.mark.parametrize("name", FOREIGN)
def test_a_damaged_file_of_another_program(name, tmp_path, capfd):
    assert_refused_or_savable(FOREIGN[name](), tmp_path, capfd)
