"""The 8-bit formats, through Pillow.

Its decoders are called directly: ``Image.open`` would add a size limit of its own, below ours.
"""

import io
from dataclasses import replace
from typing import Any, BinaryIO

import numpy as np
from PIL import Image
from PIL.BmpImagePlugin import BmpImageFile
from PIL.GifImagePlugin import GifImageFile
from PIL.JpegImagePlugin import JpegImageFile
from PIL.TgaImagePlugin import TgaImageFile
from PIL.WebPImagePlugin import WebPImageFile

from texstudio.files.exif import tags_to_write, upright
from texstudio.files.inks import cmyk_to_rgb
from texstudio.files.palettes import as_rgba, index_colours
from texstudio.files.picture import Picture, noted
from texstudio.limits import check_size
from texstudio.numerics.arrays import Array

_JPEG_QUALITY = 97
_LONGEST_COMMENT = 65_000


def decode(image: Image.Image, name: str) -> Array:
    """The first frame, with a palette or a colour key expanded."""
    check_size(image.height, image.width, name)
    image.load()
    mode = {"1": "L", "P": "RGB", "PA": "RGB", "RGBX": "RGB"}.get(image.mode, image.mode)
    if image.has_transparency_data and mode in ("L", "RGB"):
        mode += "A"
    return np.array(image if mode == image.mode else image.convert(mode))


def with_metadata(pixels: Array, image: Image.Image) -> Picture:
    """``pixels``, turned upright, with what the loaded ``image`` says about them."""
    info = image.info
    comment = info.get("comment")
    dpi = info.get("dpi")
    picture = Picture(
        pixels,
        icc_profile=info.get("icc_profile") or None,
        xmp=info.get("xmp") or None,
        dpi=(float(dpi[0]), float(dpi[1])) if dpi else None,
        text={"Comment": _as_text(comment)} if comment and isinstance(comment, bytes) else {},
    )
    if image.mode == "CMYK":
        picture = cmyk_to_rgb(picture)
    try:
        tags = image.getexif()
    except Exception:  # Pillow raises many kinds for a damaged block.
        picture, tags = noted(picture, "Its EXIF data is damaged, and was left out."), Image.Exif()
    if getattr(image, "is_animated", False):
        picture = noted(picture, "It is animated, and only the first frame was read.")
    return upright(picture, tags)


def _as_text(comment: bytes) -> str:
    try:
        return comment.decode().rstrip("\0")
    except UnicodeDecodeError:
        return comment.decode("latin-1").rstrip("\0")


def _read(image: Image.Image, name: str) -> Picture:
    return with_metadata(decode(image, name), image)


def read_jpeg(stream: BinaryIO, name: str) -> Picture:
    return _read(JpegImageFile(stream), name)


def read_webp(stream: BinaryIO, name: str) -> Picture:
    return _read(WebPImageFile(stream), name)


def read_bmp(stream: BinaryIO, name: str) -> Picture:
    return _read(BmpImageFile(stream), name)


def read_tga(stream: BinaryIO, name: str) -> Picture:
    return _read(TgaImageFile(stream), name)


def read_gif(stream: BinaryIO, name: str) -> Picture:
    picture = _read(GifImageFile(stream), name)
    colours, _ = index_colours(as_rgba(picture.pixels))
    return replace(picture, palette=colours[colours[:, 3] > 0, :3].tobytes())


def write_jpeg(picture: Picture, stream: BinaryIO) -> None:
    options = _metadata_options(picture) | _comment_option(picture) | _dpi_option(picture)
    image = Image.fromarray(picture.pixels)
    _write(image, stream, "JPEG", quality=_JPEG_QUALITY, subsampling="4:4:4", **options)


def write_webp(picture: Picture, stream: BinaryIO) -> None:
    # Without `exact`, the colours under clear pixels are discarded.
    image = Image.fromarray(picture.pixels)
    _write(image, stream, "WEBP", lossless=True, exact=True, **_metadata_options(picture))


def write_bmp(picture: Picture, stream: BinaryIO) -> None:
    _write(Image.fromarray(picture.pixels), stream, "BMP", **_dpi_option(picture))


def write_tga(picture: Picture, stream: BinaryIO) -> None:
    _write(Image.fromarray(picture.pixels), stream, "TGA")


def write_gif(picture: Picture, stream: BinaryIO) -> None:
    colours, indices = index_colours(as_rgba(picture.pixels))
    image = Image.fromarray(indices.astype(np.uint8))
    image.putpalette(colours[:, :3].tobytes())
    options = _comment_option(picture)
    if not colours[:, 3].all():
        options["transparency"] = int(colours[:, 3].argmin())
    _write(image, stream, "GIF", optimize=False, **options)


def _write(image: Image.Image, stream: BinaryIO, kind: str, **options: Any) -> None:
    # Given a real file, Pillow writes to its descriptor and takes a short write for a whole one.
    encoded = io.BytesIO()
    image.save(encoded, kind, **options)
    stream.write(encoded.getbuffer())


def _metadata_options(picture: Picture) -> dict[str, Any]:
    tags = tags_to_write(picture, with_text=True)
    options = {"icc_profile": picture.icc_profile, "xmp": picture.xmp}
    options["exif"] = tags.tobytes() if tags else None
    return {name: value for name, value in options.items() if value}


def _comment_option(picture: Picture) -> dict[str, Any]:
    comment = picture.text.get("Comment", "").encode(errors="replace")[:_LONGEST_COMMENT]
    return {"comment": comment} if comment else {}


def _dpi_option(picture: Picture) -> dict[str, Any]:
    return {"dpi": picture.dpi} if picture.dpi else {}
