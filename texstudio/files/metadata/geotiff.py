"""Carries a GeoTIFF's place on the map and its no-data value from one TIFF to the next."""

from contextlib import suppress
from dataclasses import replace

from PIL.ExifTags import Base

from texstudio.files.metadata.tags import Directory, Kind, Value, read_block, write_tags
from texstudio.records.picture import Picture

# Pixel scale, tie points, transformation, the three tags of geo keys, GDAL's metadata, and RPCs.
_GEO_TAGS = {33550, 33922, 34264, 34735, 34736, 34737, 42112, 50844}
_SIZE_TAGS = (Base.ImageLength, Base.ImageWidth)
_NO_DATA = 42113


def with_geo_tags(picture: Picture, tags: Directory) -> Picture:
    with suppress(ValueError):
        picture = replace(picture, no_data=float((tags.blob(_NO_DATA) or b"").strip(b"\0")))
    if not _GEO_TAGS & tags.values.keys():
        return picture
    kept = {tag: value for tag, value in tags.values.items() if tag in {*_GEO_TAGS, *_SIZE_TAGS}}
    return replace(picture, geo_tags=write_tags(Directory(tags.order, kept)))


def fits_geo_tags(picture: Picture) -> bool:
    """Return False once the picture is cropped, extended or turned, which moves it on the map."""
    size = tuple(map(_stored(picture).number, _SIZE_TAGS))
    return size == picture.pixels.shape[:2] and picture.orientation == 1


def add_geo_tags(picture: Picture, tags: Directory) -> None:
    stored = _stored(picture)
    for tag in _GEO_TAGS & stored.values.keys():
        tags.values[tag] = stored.in_order(tag, tags.order)
    if picture.no_data is not None:
        text = repr(float(picture.no_data)).removesuffix(".0")
        tags.values[_NO_DATA] = Value(Kind.TEXT, text.encode() + b"\0")


def _stored(picture: Picture) -> Directory:
    with suppress(ValueError):
        return read_block(picture.geo_tags or b"")
    return Directory()
