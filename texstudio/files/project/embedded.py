"""Pictures inside a project file: pixels as lossless image files, and metadata as JSON."""

import base64
import io
from collections.abc import Callable, Mapping
from typing import Any

from texstudio.errors import InputError
from texstudio.files.formats import png, tiff
from texstudio.files.loading import read
from texstudio.files.saving import storable
from texstudio.numerics.arrays import Array
from texstudio.records.picture import PACKED, Lossy, Picture, Storage, extra_channels, plausible


def encode_pixels(pixels: Array) -> tuple[str, bytes]:
    """Return the suffix and the bytes of an image file that holds ``pixels`` exactly.

    Booleans come back as uint8, 0 or 255, and ``(height, width, 1)`` as ``(height, width)``.
    """
    picture, stream = Picture(storable(pixels)), io.BytesIO()
    suffix = exact_suffix(picture)
    (png if suffix == ".png" else tiff).write(picture, stream)
    return suffix, stream.getvalue()


def exact_suffix(picture: Picture) -> str:
    """Return the suffix of a format that keeps the picture's values and what they mean."""
    is_plain = picture.no_data is None and extra_channels(picture) in ((), ("A",), (PACKED,))
    return ".png" if is_plain and picture.pixels.dtype.kind == "u" else ".tif"


def decode_pixels(data: bytes, name: str) -> Array:
    """Decode an image file. Error messages refer to it as ``name``."""
    return read(io.BytesIO(data), name).pixels


def encode_metadata(picture: Picture) -> dict[str, Any]:
    """Return every field except the pixels and notices as JSON values, with bytes in base64."""
    values = {name: getattr(picture, name) for name in _READERS}
    values["no_data"] = None if picture.no_data is None else repr(float(picture.no_data))
    values["lossy"] = picture.lossy and picture.lossy._asdict()
    values["storage"] = picture.storage != Storage() and picture.storage._asdict()
    return {
        name: base64.b64encode(value).decode() if isinstance(value, bytes) else value
        for name, value in (values | {"text": dict(picture.text)}).items()
        if value
    }


def decode_metadata(pixels: Array, metadata: object) -> Picture:
    """Build a picture from ``pixels`` and the output of :func:`encode_metadata`."""
    try:
        values = _checked(metadata, Mapping)
        picture = Picture(
            pixels,
            **{name: parse(values[name]) for name, parse in _READERS.items() if name in values},
        )
    except (TypeError, ValueError) as error:
        raise InputError("A picture's metadata is damaged. Open another copy.") from error
    return plausible(picture)


def _checked(value: Any, kind: Any) -> Any:
    if not isinstance(value, kind):
        raise TypeError(value)
    return value


def _bytes(value: Any) -> bytes:
    return base64.b64decode(_checked(value, str), validate=True)


def _number(value: Any) -> float:
    if not abs(value) < 1e6:
        raise ValueError(value)
    return float(value)


def _numbers(values: Any, count: int) -> tuple[float, ...]:
    if len(_checked(values, list)) != count:
        raise ValueError(values)
    return tuple(_number(value) for value in values)


def _lossy(value: Any) -> Lossy:
    name, bits, quality, tables, chroma, progressive = Lossy(**value)
    tables = tuple(_integer(each, range(1 << 16)) for each in tables)
    _integer(len(tables), range(0, 4 * 64 + 1, 64))
    quality, chroma = _integer(quality, range(101)), _integer(chroma, range(-1, 3))
    return Lossy(_checked(name, str), _number(bits), quality, tables, chroma, bool(progressive))


def _storage(value: Any) -> Storage:
    name, shape, bits, alphas, labels, header, contents = Storage(**value)
    return Storage(
        _checked(name, str),
        tuple(_integer(each, range(1 << 16)) for each in shape),
        _integer(bits, range(65)),
        tuple(bytes(tuple(alphas))),
        tuple(_checked(each, str) for each in labels),
        _checked(header, str),
        _checked(contents, str),
    )


def _integer(value: Any, allowed: range) -> int:
    return allowed[allowed.index(value)]


_READERS: dict[str, Callable[[Any], Any]] = {
    "icc_profile": _bytes,
    "exif": _bytes,
    "xmp": _bytes,
    "iptc": _bytes,
    "dpi": lambda value: _numbers(value, 2),
    "text": lambda value: {key: _checked(each, str) for key, each in _checked(value, dict).items()},
    "gamma": _number,
    "chromaticities": lambda value: _numbers(value, 8),
    "premultiplied": lambda value: _checked(value, bool),
    "channel_names": lambda value: tuple(_checked(each, str) for each in _checked(value, list)),
    "palette": _bytes,
    "no_data": lambda value: float(_checked(value, str)),  # JSON has no NaN.
    "geo_tags": _bytes,
    "orientation": lambda value: _integer(value, range(1, 9)),
    "lossy": _lossy,
    "is_data": lambda value: _checked(value, bool),
    "storage": _storage,
}
