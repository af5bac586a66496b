"""Loads pictures. Every picture, mask and project image is read through here."""

import errno
import os
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

from texstudio.errors import InputError, is_out_of_memory
from texstudio.files.colour_spaces import with_profile_gamma
from texstudio.files.formats import FORMAT_NAMES, RAW_SIGNATURE, SIGNATURE_BYTES, identify
from texstudio.files.formats.decoding import raw_file_error
from texstudio.files.materials import holds_data, with_packed_alpha
from texstudio.files.metadata.xmp import without_stale_xmp
from texstudio.records.picture import Picture, plausible


def load(path: str | os.PathLike[str]) -> Picture:
    """Read a picture in any format of docs/files.md, which is detected from the content.

    The pixels are upright and at the file's full depth. Anything that was converted or left out
    is listed in the picture's ``notices``.
    """
    path = as_path(path)
    try:
        if path.exists() and not path.is_file():  # Opening a pipe would wait for ever.
            raise InputError(f"Cannot open {path}: it is a folder or a device. Name a picture.")
        with path.open("rb") as stream:
            return with_packed_alpha(with_role(read(stream, str(path)), path), path)
    except OSError as error:
        cause = str(error.strerror).lower()
        raise InputError(f"Cannot open {path}: {cause}. Check its name and folder.") from error


def load_maps(paths: Sequence[Path]) -> tuple[Picture, ...]:
    """Load a material's maps, and check that they have the same size."""
    pictures = tuple(load(path) for path in paths)
    sizes = [f"{each.pixels.shape[1]}×{each.pixels.shape[0]}" for each in pictures]
    for path, size in zip(paths, sizes, strict=True):
        if size != sizes[0]:
            raise InputError(
                f"{path} is {size}, but {paths[0]} is {sizes[0]}. "
                "Resize a material's maps to one size."
            )
    return pictures


def with_role(picture: Picture, path: Path) -> Picture:
    """Mark the picture as data if the file's name is that of a normal, height or other such map."""
    return replace(picture, is_data=True) if holds_data(path) else picture


def as_path(path: str | os.PathLike[str]) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"The path is {path!r:.60}, but must be the name of a file.")
    return Path(path)


def read(stream: BinaryIO, name: str) -> Picture:
    """Decode the picture in ``stream``. Messages refer to it as ``name``."""
    head = stream.read(SIGNATURE_BYTES)
    stream.seek(0)
    if RAW_SIGNATURE.match(head):
        raise raw_file_error(name)
    kind = identify(head)
    if kind is None:
        what = "not a picture in a known format" if head else "empty"
        raise InputError(f"{name} is {what}. Use {FORMAT_NAMES}.")
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module=r"PIL\.")  # It warns of tags that it skips.
            picture = kind.read(stream, name)
    except InputError:
        raise
    except Exception as error:  # Decoders raise many exception types for a damaged file.
        if is_out_of_memory(error):
            raise MemoryError from error
        if isinstance(error, ImportError):
            raise InputError(
                f"Cannot open {name}: {error}. Install it, or convert the file."
            ) from error
        if isinstance(error, OSError) and error.errno == errno.EIO:
            raise
        raise InputError(
            f"{name} is a truncated or damaged {kind.name} file, or a kind that cannot be read. "
            "Copy or export it again."
        ) from error
    picture = with_profile_gamma(without_stale_xmp(picture))
    storage = picture.storage._replace(format=kind.name, shape=picture.pixels.shape[:2])
    notices = tuple(f"{Path(name).name}: {notice}" for notice in picture.notices)
    return replace(plausible(picture), notices=notices, storage=storage)
