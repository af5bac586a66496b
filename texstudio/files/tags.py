"""Reads and writes the image file directories (IFDs) of TIFF files and EXIF blocks.

Values stay as stored. Pillow guesses each value's type when it writes, and moves the maker's
note, which leaves a camera's EXIF unreadable to strict programs.
"""

import io
import struct
from contextlib import suppress
from dataclasses import dataclass, field
from enum import IntEnum
from typing import BinaryIO

from PIL.ExifTags import IFD, Base


class Kind(IntEnum):
    BYTE = 1
    TEXT = 2
    SHORT = 3
    LONG = 4
    FRACTION = 5
    BLOB = 7


# The `struct` code of each TIFF field type.
_CODES = dict(enumerate(("B", "B", "H", "I", "II", "b", "B", "h", "i", "ii", "f", "d", "I"), 1))
_CODES |= {16: "Q", 17: "q", 18: "Q", 129: "B"}
_CHILDREN = {None: (IFD.Exif, IFD.GPSInfo), IFD.Exif: (IFD.Interop,)}
_BIG_TIFF = 43
_PHOTOSHOP_LAYERS = 37724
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
        first, *rest = struct.unpack_from(self.order + _CODES[value.kind], value.data)
        return first / (rest[0] or float("inf")) if rest else first

    def blob(self, tag: int) -> bytes | None:
        return self.values[tag].data if tag in self.values else None

    def set(self, tag: int, kind: Kind, *numbers: float) -> None:
        if kind == Kind.FRACTION:
            numbers = (round(numbers[0] * _DENOMINATOR), _DENOMINATOR)
        code = f"{self.order}{len(numbers)}{_CODES[kind][0]}"
        self.values[tag] = Value(kind, struct.pack(code, *numbers))


def read_tags(stream: BinaryIO) -> Directory:
    """Read the first directory with its EXIF and GPS children. Raises ValueError if damaged."""
    try:
        return _Reader(stream).first()
    except (KeyError, OverflowError, struct.error) as error:
        raise ValueError("The directory of tags is damaged.") from error


class _Reader:
    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self._end = stream.seek(0, io.SEEK_END)
        self._budget = _MOST_BYTES
        self._order = {b"II": "<", b"MM": ">"}[self._bytes(0, 2)]
        self._is_big = self._unpack("H", 2)[0] == _BIG_TIFF
        self._count, self._offset, self._room = ("Q", "Q", 8) if self._is_big else ("H", "I", 4)

    def first(self) -> Directory:
        return self._directory(self._unpack(self._offset, self._room)[0], None)

    def _directory(self, start: int, parent: IFD | None) -> Directory:
        directory = Directory(self._order)
        count = min(self._unpack(self._count, start)[0], _MOST_TAGS)
        start += struct.calcsize(self._count)
        for index in range(count):
            entry = start + index * (4 + 2 * self._room)
            tag, kind, length, pointer = self._unpack("HH" + 2 * self._offset, entry)
            size = length * struct.calcsize(_CODES.get(kind, ""))
            place = pointer if size > self._room else entry + 4 + self._room
            # Photoshop keeps all its layers in one tag.
            if 0 < size <= min(self._budget, self._end - place) and tag != _PHOTOSHOP_LAYERS:
                self._budget -= size
                directory.values[tag] = Value(kind, self._bytes(place, size), place)
        for tag in _CHILDREN.get(parent, ()):
            pointer = int(directory.number(tag))
            directory.values.pop(tag, None)
            with suppress(struct.error):  # Some editors leave dangling pointers.
                if pointer and (child := self._directory(pointer, tag)).values:
                    directory.children[tag] = child
        return directory

    def _unpack(self, code: str, place: int) -> tuple[int, ...]:
        code = self._order + code
        return struct.unpack(code, self._bytes(place, struct.calcsize(code)))

    def _bytes(self, place: int, size: int) -> bytes:
        self._stream.seek(min(max(place, 0), self._end))
        return self._stream.read(size)


def write_tags(directory: Directory) -> bytes:
    """Return a TIFF header followed by ``directory``, its children and their values."""
    writer = _Writer(directory)
    start = writer.directory(directory)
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

    def directory(self, directory: Directory) -> int:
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
            length = len(value.data) // struct.calcsize(_CODES[value.kind])
            table += struct.pack(f"{directory.order}HHI4s", tag, value.kind, length, inline)
        self.put(start, table + bytes(4))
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
