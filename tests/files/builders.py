"""Small files as other programs write them."""

import io
import struct
from pathlib import Path

import numpy as np
import tifffile
from PIL import Image, ImageCms

from texstudio.files.loading import read

ROWS, COLUMNS = np.mgrid[:32, :48]
RAMP = np.dstack([ROWS * 8, COLUMNS * 5, 255 - ROWS * 4 - COLUMNS * 2]).astype(np.uint8)
# RAMP, encoded by pillow-heif with an sRGB profile, an artist and EXIF orientation 6.
HEIC = Path(__file__).parent / "data" / "ramp-10-bit-turned.heic"
PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()


def opened(data):
    return read(io.BytesIO(bytes(data)), "file")


def by_pillow(pixels, kind, **options):
    stream = io.BytesIO()
    Image.fromarray(pixels).save(stream, kind, **options)
    return stream.getvalue()


def psd(pixels, mode=3, resources=()):
    height, width, channels = pixels.shape
    header = struct.pack(">H6xHIIHH", 1, channels, height, width, 8 * pixels.itemsize, mode)
    blocks = b"".join(
        struct.pack(">4sH2xI", b"8BIM", number, len(data)) + data + bytes(len(data) % 2)
        for number, data in resources
    )
    planes = np.moveaxis(pixels, 2, 0).astype(pixels.dtype.newbyteorder(">")).tobytes()
    return b"8BPS" + header + struct.pack(">4xI", len(blocks)) + blocks + bytes(6) + planes


NAMESPACES = {
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "dc": "http://purl.org/dc/elements/1.1/",
    "xmp": "http://ns.adobe.com/xap/1.0/",
    "xap": "http://ns.adobe.com/xap/1.0/",
    "xapGImg": "http://ns.adobe.com/xap/1.0/g/img/",
    "hdrgm": "http://ns.adobe.com/hdr-gain-map/1.0/",
    "GCamera": "http://ns.google.com/photos/1.0/camera/",
    "Camera": "http://ns.google.com/photos/1.0/camera/",
    "GPano": "http://ns.google.com/photos/1.0/panorama/",
    "GImage": "http://ns.google.com/photos/1.0/image/",
    "Container": "http://ns.google.com/photos/1.0/container/",
    "Item": "http://ns.google.com/photos/1.0/container/item/",
}


def packet(attributes="", elements=""):
    declared = " ".join(f'xmlns:{prefix}="{uri}"' for prefix, uri in NAMESPACES.items())
    return (
        f'<?xpacket begin="\ufeff" id="W5M0"?><rdf:RDF {declared}>'
        f'<rdf:Description xmp:Rating="4" {attributes}><dc:source>Zoë &amp; co</dc:source>'
        f'{elements}</rdf:Description></rdf:RDF>   <?xpacket end="w"?>'
    ).encode()


GEO_TAGS = {
    33550: (12, (2.0, 2.0, 0.0)),
    33922: (12, (0.0, 0.0, 0.0, 5e5, 4.65e6, 0.0)),
    34735: (3, (1, 1, 0, 1, 3072, 0, 1, 32633)),
    34737: (2, "WGS 84|"),
    42113: (2, "-9999"),
}


def write_geotiff(path, heights, order="<"):
    tags = [(tag, kind, len(value), value) for tag, (kind, value) in GEO_TAGS.items()]
    tifffile.imwrite(path, heights, byteorder=order, extratags=tags)
