"""Loads pictures. Every picture, mask and project image is read through here."""

import os
import warnings
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

from texstudio.errors import InputError
from texstudio.files.formats import FORMAT_NAMES, SIGNATURE_BYTES, identify
from texstudio.records.picture import Picture, plausible


def load(path: str | os.PathLike[str]) -> Picture:
    """Read a PNG, JPEG, TIFF, WebP, BMP, TGA, GIF or EXR file, whatever its name.

    The pixels are upright and at the file's full depth. Anything that was converted or left out
    is listed in the picture's ``notices``.
    """
    path = as_path(path)
    try:
        if path.exists() and not path.is_file():  # Opening a pipe would wait for ever.
            raise InputError(f"Cannot open {path}: it is a folder or a device. Name a picture.")
        with path.open("rb") as stream:
            return read(stream, str(path))
    except OSError as error:
        cause = str(error.strerror).lower()
        raise InputError(f"Cannot open {path}: {cause}. Check its name and folder.") from error


def as_path(path: str | os.PathLike[str]) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"The path is {path!r:.60}, but must be the name of a file.")
    return Path(path)


def read(stream: BinaryIO, name: str) -> Picture:
    """Decode the picture in ``stream``. Messages refer to it as ``name``."""
    head = stream.read(SIGNATURE_BYTES)
    stream.seek(0)
    kind = identify(head)
    if kind is None:
        what = "not a picture in a known format" if head else "empty"
        raise InputError(f"{name} is {what}. Use {FORMAT_NAMES}.")
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module=r"PIL\.")  # It warns of tags that it skips.
            picture = kind.read(stream, name)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # Decoders raise many exception types for a damaged file.
        raise InputError(
            f"{name} is a truncated or damaged {kind.name} file, or a kind that cannot be read. "
            "Copy or export it again."
        ) from error
    notices = tuple(f"{Path(name).name}: {notice}" for notice in picture.notices)
    return replace(plausible(picture), notices=notices)
