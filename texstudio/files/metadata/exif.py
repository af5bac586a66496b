"""Applies the EXIF orientation on load, and updates the other EXIF tags on save."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np
from PIL.ExifTags import IFD, Base

from texstudio.files.metadata.tags import Directory, Kind, Value, read_block, write_tags
from texstudio.records.picture import Picture, noted

PREFIX = b"Exif\0\0"
TEXT_TAGS = {
    "Title": Base.DocumentName,
    "Description": Base.ImageDescription,
    "Author": Base.Artist,
    "Copyright": Base.Copyright,
    "Software": Base.Software,
}
"""The text keys that have an EXIF tag. Formats without text chunks store them there."""

# Only these tags of the first directory are kept. The others describe how the old file is stored.
_DESCRIPTIVE = {
    *TEXT_TAGS.values(),
    *(Base.Make, Base.Model, Base.DateTime, Base.HostComputer, Base.Rating, Base.RatingPercent),
    *(Base.XPTitle, Base.XPComment, Base.XPAuthor, Base.XPKeywords, Base.XPSubject),
    *(Base.WhitePoint, Base.PrimaryChromaticities, Base.YCbCrPositioning),
}
_XMP_ORIENTATION = re.compile(rb"""(tiff:Orientation(?:=["']|>))[2-8]""")
_JPEG_PREVIEW = re.compile(rb"\xd8\xff[\xc0\xc4\xdb\xe0-\xef].*\xff\xd9", re.DOTALL)
_INCH, _CENTIMETRE = 2, 3


def apply_block(picture: Picture, block: bytes, *, is_upright: bool = False) -> Picture:
    """Parse an EXIF block and call :func:`apply_tags`. A damaged block only gives a notice."""
    try:
        tags = _parse(block)
    except ValueError:
        return noted(picture, "Its EXIF data is damaged, and was left out.")
    return apply_tags(picture, tags, is_upright=is_upright)


def apply_tags(picture: Picture, tags: Directory, *, is_upright: bool = False) -> Picture:
    """Rotate ``picture`` upright as ``tags`` say, and keep their descriptive tags as its EXIF.

    The thumbnail is not kept: it would show what was retouched away.
    """
    orientation = tags.number(Base.Orientation)
    xmp, kept = picture.xmp, _descriptive(tags)
    if orientation and xmp:
        xmp = _XMP_ORIENTATION.sub(rb"\g<1>1", xmp)
    exif = PREFIX + write_tags(kept) if kept.values or kept.children else None
    picture = replace(picture, dpi=picture.dpi or _resolution(tags), xmp=xmp, exif=exif)
    if orientation not in range(2, 9):
        return picture
    if is_upright:
        return replace(picture, orientation=int(orientation))
    return upright(picture, int(orientation))


def upright(picture: Picture, orientation: int) -> Picture:
    """Rotate and mirror stored pixels as an EXIF orientation says."""
    pixels, dpi = picture.pixels, picture.dpi
    if orientation in (5, 6, 7, 8):
        pixels, dpi = pixels.swapaxes(0, 1), (dpi[1], dpi[0]) if dpi else None
    if orientation in (2, 3, 6, 7):
        pixels = pixels[:, ::-1]
    if orientation in (3, 4, 7, 8):
        pixels = pixels[::-1]
    return replace(picture, pixels=np.ascontiguousarray(pixels), dpi=dpi, orientation=orientation)


def tags_to_write(picture: Picture, *, with_text: bool) -> Directory:
    """Return the picture's EXIF tags, updated with its current size and resolution."""
    tags = Directory()
    with suppress(ValueError):
        tags = _descriptive(_parse(picture.exif or b""))
    camera = tags.children.get(IFD.Exif)
    if camera and Base.ExifImageWidth in camera.values:
        camera.set(Base.ExifImageHeight, Kind.LONG, picture.pixels.shape[0])
        camera.set(Base.ExifImageWidth, Kind.LONG, picture.pixels.shape[1])
    if camera and (note := camera.values.get(Base.MakerNote)):
        # Some cameras keep a preview here. It is zeroed in place, so that no offset moves.
        blanked = _JPEG_PREVIEW.sub(lambda preview: bytes(len(preview[0])), note.data)
        camera.values[Base.MakerNote] = replace(note, data=blanked)
    for key, tag in TEXT_TAGS.items():
        if with_text and key in picture.text:
            tags.values[tag] = Value(Kind.TEXT, picture.text[key].encode(errors="replace") + b"\0")
    if picture.dpi:
        tags.set(Base.XResolution, Kind.FRACTION, picture.dpi[0])
        tags.set(Base.YResolution, Kind.FRACTION, picture.dpi[1])
        tags.set(Base.ResolutionUnit, Kind.SHORT, _INCH)
    return tags


def block_to_write(picture: Picture, *, with_text: bool) -> bytes:
    """Return the picture's EXIF block, which is empty if it has no tags."""
    tags = tags_to_write(picture, with_text=with_text)
    return PREFIX + write_tags(tags) if tags.values or tags.children else b""


def _parse(block: bytes) -> Directory:
    while block.startswith(PREFIX):  # Some writers double it.
        block = block.removeprefix(PREFIX)
    return read_block(block)


def _descriptive(tags: Directory) -> Directory:
    return replace(tags, values={tag: tags.values[tag] for tag in _DESCRIPTIVE & {*tags.values}})


def _resolution(tags: Directory) -> tuple[float, float] | None:
    unit = tags.number(Base.ResolutionUnit, _INCH)
    if unit not in (_INCH, _CENTIMETRE):
        return None
    scale = 2.54 if unit == _CENTIMETRE else 1.0
    return tags.number(Base.XResolution) * scale, tags.number(Base.YResolution) * scale
