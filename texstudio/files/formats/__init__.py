"""The table of file formats: each one's signature, reader, writer and what it can store."""

import re
from collections.abc import Callable, Mapping, Set
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import BinaryIO

from texstudio.errors import InputError
from texstudio.files.formats import (
    dds,
    dpx,
    exr,
    heif,
    jpeg,
    jpeg_xl,
    photoshop,
    pillow,
    png,
    radiance,
    tiff,
)
from texstudio.files.formats.decoding import MAX_CHANNELS
from texstudio.limits import MAX_SIDE
from texstudio.records.picture import Picture


@dataclass(frozen=True, kw_only=True)
class Format:
    name: str
    suffixes: tuple[str, ...]
    signature: bytes
    """A regular expression for the file's first bytes."""
    read: Callable[[BinaryIO, str], Picture]
    write: Callable[[Picture, BinaryIO], None] | None = None
    holds: Set[str] = frozenset()
    """The Picture fields that it stores, and "alpha", "grey", "extra channels", "Comment".

    With "linear", programs take its floats for linear light.
    """
    depths: tuple[str, ...] = ("uint8",)
    """The dtypes that it stores. Any other dtype is converted to the last one listed."""
    most_channels: int = 4
    longest_side: int = MAX_SIDE
    metadata_bytes: Mapping[str, int] = field(default_factory=dict)


SIGNATURE_BYTES = 48

_COMMON_METADATA = {"icc_profile", "exif", "xmp", "dpi"}
_ANY_CHANNELS = {"grey", "alpha", "premultiplied", "extra channels"}
_PNG = Format(
    name="PNG",
    suffixes=(".png",),
    signature=rb"\x89PNG\r\n\x1a\n",
    read=png.read,
    write=png.write,
    holds=_COMMON_METADATA | {"grey", "alpha", "text", "gamma", "chromaticities"},
    depths=("uint8", "uint16"),
)
FORMATS = (
    _PNG,
    Format(
        name="JPEG",
        suffixes=(".jpg", ".jpeg", ".jpe", ".jfif"),
        signature=rb"\xff\xd8\xff",
        read=jpeg.read,
        write=jpeg.write,
        holds=_COMMON_METADATA | {"grey", "iptc", "Comment", "lossy"},
        longest_side=65_500,
        metadata_bytes={"exif": 65_000, "xmp": 65_000, "iptc": 65_000},
    ),
    Format(
        name="TIFF",
        suffixes=(".tif", ".tiff"),
        signature=rb"II[*+]\0|MM\0[*+]",
        read=tiff.read,
        write=tiff.write,
        holds=_COMMON_METADATA | _ANY_CHANNELS | {"iptc", "geo_tags", "no_data"},
        most_channels=MAX_CHANNELS,
        depths=("uint8", "uint16", "float16", "float32", "float64"),
    ),
    # A DNG file is a TIFF, and is recognised as one. This entry adds its name and suffix.
    Format(name="DNG", suffixes=(".dng",), signature=rb"II\*\0", read=tiff.read),
    Format(
        name="WebP",
        suffixes=(".webp",),
        signature=rb"RIFF....WEBP",
        read=pillow.read_webp,
        write=pillow.write_webp,
        holds=_COMMON_METADATA | {"alpha", "lossy"},
        longest_side=16_383,
    ),
    Format(
        name="BMP",
        suffixes=(".bmp",),
        signature=rb"BM.{12}[\x0c-\x7c]\0\0\0",
        read=pillow.read_bmp,
        write=pillow.write_bmp,
        holds={"grey", "alpha", "dpi"},
    ),
    Format(
        name="GIF",
        suffixes=(".gif",),
        signature=rb"GIF8[79]a",
        read=pillow.read_gif,
        write=pillow.write_gif,
        holds={"alpha", "palette", "Comment"},
    ),
    Format(
        name="EXR",
        suffixes=(".exr",),
        signature=rb"v/1\x01",
        read=exr.read,
        write=exr.write,
        holds=_ANY_CHANNELS | {"text", "dpi", "chromaticities", "channel_names", "linear"},
        most_channels=MAX_CHANNELS,
        depths=("float16", "float32"),
    ),
    Format(
        name="AVIF",
        suffixes=(".avif",),
        signature=rb"\0\0\0.ftyp(....){0,9}avi[fs]",
        read=heif.read_avif,
        write=heif.write_avif,
        holds=_COMMON_METADATA | {"alpha", "lossy"},
        longest_side=16_384,
    ),
    Format(
        name="HEIC",
        suffixes=(".heic", ".heif", ".hif"),
        signature=rb"\0\0\0.ftyp(he[iv][cxms]|m[is]f1)",
        read=heif.read_heic,
    ),
    Format(
        name="JPEG XL",
        suffixes=(".jxl",),
        signature=rb"\xff\x0a|\0\0\0\x0cJXL ",
        read=jpeg_xl.read,
        write=jpeg_xl.write,
        holds={"grey", "alpha", "icc_profile", "lossy"},
        depths=("uint8", "uint16", "float16", "float32"),
    ),
    Format(
        name="DDS",
        suffixes=(".dds",),
        signature=rb"DDS \|\0\0\0",
        read=dds.read,
        write=dds.write,
        holds={"grey", "alpha", "linear"},
        depths=("uint8", "uint16", "float16", "float32"),
    ),
    Format(
        name="Radiance HDR",
        suffixes=(".hdr",),
        signature=rb"#\?(RADIANCE|RGBE)",
        read=radiance.read,
        write=radiance.write,
        holds={"linear"},
        depths=("float32",),
    ),
    Format(
        name="DPX",
        suffixes=(".dpx",),
        signature=rb"SDPX|XPDS",
        read=dpx.read,
        write=dpx.write,
        holds={"grey", "alpha"},
        depths=("uint8", "uint16"),
    ),
    Format(
        name="PSD",
        suffixes=(".psd", ".psb"),
        signature=rb"8BPS",
        read=photoshop.read_psd,
        holds=_COMMON_METADATA | {"grey", "alpha", "iptc", "linear"},
        depths=("uint8", "uint16", "float32"),
        longest_side=30_000,
    ),
    replace(
        _PNG,
        name="OpenRaster",
        suffixes=(".ora",),
        signature=rb"PK\x03\x04.{26}mimetypeimage/",
        read=png.read_openraster,
        write=None,
    ),
    Format(
        name="TGA",
        suffixes=(".tga",),
        # TGA has no signature, so it is tried last. This matches a valid image type and depth.
        signature=rb".[\0\1][\x01-\x03\x09-\x0b].{13}[\x01\x08\x10\x18\x20]",
        read=pillow.read_tga,
        write=pillow.write_tga,
        holds={"grey", "alpha"},
    ),
)
RAW_SIGNATURE = re.compile(
    rb"II\*\0....CR|....ftypcrx |II.{4}HEAPCCDR|FUJIFILMCCD|IIR[OS]|MMOR|IIU\0|FOVb|\0MRM"
    rb"|.{8}IIII.waR",
    re.DOTALL,
)
"""Raw files of Canon, Fujifilm, Olympus, Panasonic, Sigma, Minolta and Phase One."""
WRITABLE = tuple(kind for kind in FORMATS if kind.write)
READ_SUFFIXES = {suffix: kind for kind in FORMATS for suffix in kind.suffixes}
SUFFIXES = {suffix: kind for kind in WRITABLE for suffix in kind.suffixes}
"""The suffixes that can be both read and written."""
FORMAT_NAMES = f"{', '.join(kind.name for kind in FORMATS[:-1])} or {FORMATS[-1].name}"


def identify(head: bytes) -> Format | None:
    """Return the format of a file that begins with ``head``, or None if it is unknown."""
    return next((kind for kind in FORMATS if re.match(kind.signature, head, re.DOTALL)), None)


def format_of(path: Path) -> Format | None:
    """Return a file's format by its content, or None if it is unreadable or not a picture."""
    try:
        with path.open("rb") as stream:
            return identify(stream.read(SIGNATURE_BYTES))
    except OSError:
        return None


def format_for(path: Path) -> Format:
    """Return the format to write ``path`` in, by its suffix."""
    if path.suffix.lower() not in SUFFIXES:
        suffixes = ", ".join(kind.suffixes[0] for kind in WRITABLE)
        if kind := READ_SUFFIXES.get(path.suffix.lower()):
            raise InputError(f"{kind.name} is read but not written. End {path} in {suffixes}.")
        raise InputError(f"Cannot tell a format from the name {path}. End it in one of {suffixes}.")
    return SUFFIXES[path.suffix.lower()]
