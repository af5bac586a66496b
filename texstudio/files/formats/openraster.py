"""Reads the flattened picture of an OpenRaster file, and writes one with layers.

The file is a zip of PNG files, with an XML list of the layers.
"""

import io
import zipfile
from collections.abc import Sequence
from typing import BinaryIO
from xml.etree import ElementTree

from PIL import Image

from texstudio.files.depths import to_depth
from texstudio.files.formats import pillow, png
from texstudio.records.picture import Picture, StoredLayer, left_out

SIGNATURE = rb"PK\x03\x04.{26}mimetypeimage/"

_FLAT = "mergedimage.png"
_THUMBNAIL_SIDE = 256


def read(stream: BinaryIO, name: str) -> Picture:
    with zipfile.ZipFile(stream) as archive, archive.open(_FLAT) as member:
        picture = png.read(member, name)  # type: ignore[arg-type]
        layers = sum(each.startswith("data/") for each in archive.namelist())
    return left_out(picture, "layers") if layers > 1 else picture


def write_layers(flat: Picture, layers: Sequence[StoredLayer], stream: BinaryIO) -> None:
    """Write ``layers``, which are listed bottom first."""
    height, width = flat.pixels.shape[:2]
    image = ElementTree.Element("image", version="0.0.5", w=str(width), h=str(height))
    if flat.dpi:
        image.attrib |= {"xres": str(round(flat.dpi[0])), "yres": str(round(flat.dpi[1]))}
    stack = ElementTree.SubElement(image, "stack")
    with zipfile.ZipFile(stream, "w") as archive:

        def store(member: str, data: bytes | memoryview) -> None:
            archive.writestr(zipfile.ZipInfo(member), data)  # It has no time stamp.

        store("mimetype", b"image/openraster")
        for number, layer in reversed(list(enumerate(layers))):
            source = f"data/{number}.png"
            pixels = Picture(
                layer.pixels, flat.icc_profile, gamma=flat.gamma, chromaticities=flat.chromaticities
            )
            store(source, _as_png(pixels))
            attributes = {
                "name": layer.name,
                "src": source,
                "x": str(layer.left),
                "y": str(layer.top),
                "opacity": f"{layer.opacity:.4f}",
                "visibility": "visible" if layer.visible else "hidden",
                "composite-op": "svg:src-over",
            }
            ElementTree.SubElement(stack, "layer", attributes)
        store("stack.xml", ElementTree.tostring(image, "UTF-8", xml_declaration=True))
        store(_FLAT, _as_png(flat))
        step = max(1, max(height, width) // (2 * _THUMBNAIL_SIDE))
        thumbnail = Image.fromarray(to_depth(flat.pixels[::step, ::step], "uint8"))
        thumbnail.thumbnail((_THUMBNAIL_SIDE, _THUMBNAIL_SIDE))
        store("Thumbnails/thumbnail.png", pillow.encode(thumbnail, "PNG"))


def _as_png(picture: Picture) -> memoryview:
    encoded = io.BytesIO()
    png.write(picture, encoded)
    return encoded.getbuffer()
