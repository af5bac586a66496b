"""EXIF: applying its rotation once, and keeping the rest true."""

import re
from dataclasses import replace

import numpy as np
from PIL import Image
from PIL.ExifTags import IFD, Base

from texstudio.files.picture import Picture, noted

TEXT_TAGS = {
    "Title": Base.DocumentName,
    "Description": Base.ImageDescription,
    "Author": Base.Artist,
    "Copyright": Base.Copyright,
    "Software": Base.Software,
}
"""The text that has a place in EXIF, for formats with no other."""

# The first directory of a TIFF also describes its storage, which the next file will not share.
_DESCRIPTIVE = {
    *TEXT_TAGS.values(),
    *(Base.Make, Base.Model, Base.DateTime, Base.HostComputer, Base.Rating, Base.RatingPercent),
    *(Base.XPTitle, Base.XPComment, Base.XPAuthor, Base.XPKeywords, Base.XPSubject),
    *(Base.WhitePoint, Base.PrimaryChromaticities),
}
_XMP_ORIENTATION = re.compile(rb"""(tiff:Orientation(?:=["']|>))[2-8]""")
_INCH, _CENTIMETRE = 2, 3


def upright(picture: Picture, tags: Image.Exif) -> Picture:
    """``picture`` turned as ``tags`` say, with those of them that still hold."""
    orientation = tags.get(Base.Orientation)
    pixels, dpi = picture.pixels, picture.dpi or _resolution(tags)
    if orientation in (5, 6, 7, 8):
        pixels, dpi = pixels.swapaxes(0, 1), dpi and (dpi[1], dpi[0])
    if orientation in (2, 3, 6, 7):
        pixels = pixels[:, ::-1]
    if orientation in (3, 4, 7, 8):
        pixels = pixels[::-1]
    xmp = picture.xmp and _XMP_ORIENTATION.sub(rb"\g<1>1", picture.xmp)
    picture = replace(picture, pixels=np.ascontiguousarray(pixels), dpi=dpi, xmp=xmp)
    try:
        kept = _descriptive(tags)
        return replace(picture, exif=kept.tobytes() if kept else None)
    except Exception:  # Pillow raises many kinds for a tag of the wrong type.
        return noted(picture, "Its EXIF data is damaged, and was left out.")


def tags_to_write(picture: Picture, *, with_text: bool) -> Image.Exif:
    """The picture's EXIF, brought up to date with its size and resolution."""
    tags = Image.Exif()
    tags.load(picture.exif or b"")
    tags = _descriptive(tags)
    camera = tags.get(IFD.Exif, {})
    if Base.ExifImageWidth in camera:
        camera[Base.ExifImageHeight], camera[Base.ExifImageWidth] = picture.pixels.shape[:2]
    if with_text:
        for key in picture.text.keys() & TEXT_TAGS.keys():
            tags[TEXT_TAGS[key]] = picture.text[key].encode(errors="replace")
    if picture.dpi:
        tags[Base.XResolution], tags[Base.YResolution] = picture.dpi
        tags[Base.ResolutionUnit] = _INCH
    return tags


def _descriptive(tags: Image.Exif) -> Image.Exif:
    """A copy with its directories read in. The thumbnail would show what was retouched away."""
    kept = Image.Exif()
    kept.endian = tags.endian  # A maker's note is in the camera's byte order.
    kept.update(_as_stored({tag: tags[tag] for tag in _DESCRIPTIVE if tag in tags}))
    for directory in (IFD.Exif, IFD.GPSInfo):
        if directory in tags and (entries := _as_stored(tags.get_ifd(directory))):
            entries.pop(IFD.Interop, None)
            kept[directory] = entries
    return kept


def _as_stored(entries: dict[int, object]) -> dict[int, object]:
    """Pillow reads text as Latin-1 but writes it as ASCII, which would spoil a name's accents."""
    return {
        tag: value.encode("latin-1", "replace") if isinstance(value, str) else value
        for tag, value in entries.items()
    }


def _resolution(tags: Image.Exif) -> tuple[float, float] | None:
    try:
        scale = {_INCH: 1.0, _CENTIMETRE: 2.54}[tags.get(Base.ResolutionUnit, _INCH)]
        return float(tags[Base.XResolution]) * scale, float(tags[Base.YResolution]) * scale
    except (KeyError, TypeError, ValueError, ZeroDivisionError):
        return None
