"""Reads and writes the image file directories (IFDs) of TIFF files and EXIF blocks.

tifffile parses them. The writer is ours, so that values stay as stored: tifffile writes no EXIF.
Pillow guesses each value's type when it writes, and moves the maker's note, which
leaves a camera's EXIF unreadable to strict programs.
"""

import io
import struct
from contextlib import suppress
from dataclasses import dataclass, field
from enum import IntEnum
from typing import BinaryIO

import numpy as np
from PIL.ExifTags import IFD, Base
from tifffile import TIFF, TiffFile, TiffFileError, TiffTag


class Kind(IntEnum):
    BYTE = 1
    TEXT = 2
    SHORT = 3
    LONG = 4
    FRACTION = 5
    BLOB = 7


_CHILDREN = {None: (IFD.Exif, IFD.GPSInfo), IFD.Exif: (IFD.Interop,)}
_MOST_BYTES = 64 << 20
_MOST_TAGS = 4096
_FARTHEST_NOTE = 1 << 15
_DENOMINATOR = 1000


@dataclass(frozen=True)
class Value:
    kind: int
    data: bytes
    place: int = 0
    """The offset that it was read from."""


@dataclass
class Directory:
    order: str = "<"
    """The byte order, as ``struct`` and numpy write it."""
    values: dict[int, Value] = field(default_factory=dict)
    children: dict[int, "Directory"] = field(default_factory=dict)

    def number(self, tag: int, default: float = 0) -> float:
        """Return the tag's first number, or ``default`` if the tag is absent."""
        if not (value := self.values.get(tag)):
            return default
        first, *rest = struct.unpack_from(self.order + _code(value.kind), value.data)
        return first / (rest[0] or float("inf")) if rest else first

    def blob(self, tag: int) -> bytes | None:
        return self.values[tag].data if tag in self.values else None

    def in_order(self, tag: int, order: str) -> Value:
        """Return the tag's value in another byte order."""
        value = self.values[tag]
        word = f"u{struct.calcsize(_code(value.kind)[1])}"
        words = np.frombuffer(value.data, self.order + word)
        return Value(value.kind, words.astype(order + word).tobytes())

    def set(self, tag: int, kind: Kind, *numbers: float) -> None:
        if kind == Kind.FRACTION:
            numbers = (round(numbers[0] * _DENOMINATOR), _DENOMINATOR)
        code = f"{self.order}{len(numbers)}{TIFF.DATA_FORMATS[kind][1]}"
        self.values[tag] = Value(kind, struct.pack(code, *numbers))


def _code(kind: int) -> str:
    """Return the ``struct`` code of one value of a field type, such as "2I" for a fraction."""
    return TIFF.DATA_FORMATS[kind].replace("s", "B")


def read_block(data: bytes) -> Directory:
    """Call :func:`read_tags` on tags that describe no pixels, such as an EXIF block."""
    start = int.from_bytes(data[4:8], "little" if data[:1] == b"I" else "big")
    # With a first offset of 0, tifffile does not check that the tags make a valid picture.
    return read_tags(io.BytesIO(data[:4] + bytes(4) + data[8:]), start)


def read_tags(stream: BinaryIO, start: int = 0) -> Directory:
    """Read the first directory with its EXIF and GPS children. Raises ValueError if damaged."""
    try:
        with TiffFile(stream, offset=0, name="tags") as file:
            return _read_directory(file, start or file.pages.first.offset, None)
    except MemoryError:
        raise
    except Exception as error:  # tifffile raises many exception types for a damaged file.
        raise ValueError("The directory of tags is damaged.") from error


def _read_directory(file: TiffFile, start: int, parent: IFD | None) -> Directory:
    directory, handle, layout = Directory(file.byteorder), file.filehandle, file.tiff
    handle.seek(min(max(start, 0), handle.size))
    (count,) = struct.unpack(layout.tagnoformat, handle.read(layout.tagnosize))
    budget = _MOST_BYTES
    for index in range(min(count, _MOST_TAGS)):
        with suppress(TiffFileError):  # A tag of an unknown type, or one that points nowhere.
            tag = TiffTag.fromfile(file, offset=start + layout.tagnosize + index * layout.tagsize)
            size, place = tag.valuebytecount, tag.valueoffset
            if size <= layout.tagoffsetthreshold:  # The value is in the entry itself.
                place = tag.offset + layout.tagsize - layout.tagoffsetthreshold
            if 0 < size <= budget:
                budget -= size
                handle.seek(place)
                directory.values[tag.code] = Value(tag.dtype, handle.read(size), place)
    for code in _CHILDREN.get(parent, ()):
        pointer = int(directory.number(code))
        directory.values.pop(code, None)
        with suppress(struct.error):  # Some editors leave dangling pointers.
            if pointer and (child := _read_directory(file, pointer, code)).values:
                directory.children[code] = child
    return directory


def write_tags(directory: Directory, second_page: Directory | None = None) -> bytes:
    """Return a TIFF header followed by the directories, their children and their values."""
    writer = _Writer(directory)
    start = writer.directory(directory, second_page)
    mark = b"II" if directory.order == "<" else b"MM"
    writer.put(0, mark + struct.pack(f"{directory.order}HI", 42, start))
    return bytes(writer.data)


class _Writer:
    def __init__(self, first: Directory) -> None:
        self.data = bytearray()
        self._free = 8
        # A maker's note holds absolute offsets in an undocumented layout, so it must not move.
        note = first.children.get(IFD.Exif, Directory()).values.get(Base.MakerNote)
        self._note = note if note and self._free <= note.place < _FARTHEST_NOTE else None

    def directory(self, directory: Directory, next_page: Directory | None = None) -> int:
        count = len(directory.values) + len(directory.children)
        start = self._allot(2 + 12 * count + 4)
        pointers = Directory(directory.order)
        for tag, child in directory.children.items():
            pointers.set(tag, Kind.LONG, self.directory(child))
        table = struct.pack(f"{directory.order}H", count)
        for tag, value in sorted((directory.values | pointers.values).items()):
            inline = value.data
            if len(inline) > 4:
                place = value.place if value is self._note else self._allot(len(value.data))
                self.put(place, value.data)
                inline = struct.pack(f"{directory.order}I", place)
            length = len(value.data) // struct.calcsize(_code(value.kind))
            table += struct.pack(f"{directory.order}HHI4s", tag, value.kind, length, inline)
        link = self.directory(next_page) if next_page else 0
        self.put(start, table + struct.pack(f"{directory.order}I", link))
        return start

    def put(self, place: int, data: bytes) -> None:
        self.data += bytes(max(place + len(data) - len(self.data), 0))
        self.data[place : place + len(data)] = data

    def _allot(self, size: int) -> int:
        start = self._free + self._free % 2
        if self._note and start + size > self._note.place:
            end = self._note.place + len(self._note.data)
            start = max(start, end + end % 2)
        self._free = start + size
        return start
