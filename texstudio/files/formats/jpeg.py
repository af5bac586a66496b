"""Reads and writes JPEG through Pillow. A JPEG is saved again with its own quantisation."""

import re
import struct
from dataclasses import replace
from itertools import chain
from typing import Any, BinaryIO

from PIL import Image
from PIL.JpegImagePlugin import JpegImageFile, get_sampling

from texstudio.files.formats import photoshop, pillow
from texstudio.records.picture import Lossy, Picture, left_out

_QUALITY = 95
_SEGMENTS = {
    "gain map": (b"urn:iso:std:iso:ts:21496", b"AROT"),
    "extended XMP data": (b"http://ns.adobe.com/xmp/extension/",),
    "content credentials": (b"JP",),
}
_VIDEO = re.compile(rb"MotionPhoto_Data|\0\0\0.ftyp(?:mp4|iso|qt  )", re.DOTALL)


def read(stream: BinaryIO, name: str) -> Picture:
    image = JpegImageFile(stream)
    picture = pillow.read(image, name)
    picture = photoshop.with_resources(picture, image.info.get("photoshop", {}))
    tables = tuple(chain(*(table for _, table in sorted(image.quantization.items()))))
    chroma = get_sampling(image) if image.mode == "RGB" else 0
    lossy = Lossy("JPEG", tables=tables, chroma=chroma, progressive="progressive" in image.info)
    stream.seek(0)
    extras = ["motion video"] if _VIDEO.search(stream.read()) else []
    for label, starts in _SEGMENTS.items():
        extras += [label] if any(data.startswith(starts) for _, data in image.applist) else []
    if "mp" in image.info and b"gain-map" not in (picture.xmp or b""):
        extras.append("further pictures, such as a preview or a gain map")
    return left_out(replace(picture, lossy=lossy), *extras)


def write(picture: Picture, stream: BinaryIO) -> None:
    options = pillow.metadata_options(picture) | pillow.comment_option(picture)
    options |= _compression(picture.lossy) | {"dpi": picture.dpi or (0, 0)}
    if picture.iptc:
        body = b"Photoshop 3.0\0" + photoshop.write_resources({photoshop.IPTC: picture.iptc})
        options["extra"] = struct.pack(">2sH", b"\xff\xed", 2 + len(body)) + body
    image = Image.fromarray(picture.pixels)
    data = pillow.encode(image, "JPEG", **options)
    # Pillow can optimise the coding only within a buffer of two bytes a pixel.
    if "qtables" in options and len(data) < 1.8 * image.width * image.height:
        is_progressive = picture.lossy and picture.lossy.progressive
        data = pillow.encode(image, "JPEG", optimize=True, progressive=is_progressive, **options)
    stream.write(data)


def _compression(lossy: Lossy | None) -> dict[str, Any]:
    if not (lossy and lossy.tables):
        return {"quality": (lossy and lossy.quality) or _QUALITY, "subsampling": "4:4:4"}
    tables = [lossy.tables[start : start + 64] for start in range(0, len(lossy.tables), 64)]
    return {"qtables": tables, "subsampling": lossy.chroma}
