"""Decodes 16-bit and float pixels with OpenImageIO, whose Python API needs a file on disk."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from texstudio.errors import InputError
from texstudio.limits import MAX_PIXELS, check_size
from texstudio.numerics.arrays import Array

MAX_CHANNELS = 64
_MAX_VALUES = 4 * MAX_PIXELS


def check_header(height: int, width: int, channels: int, name: str) -> None:
    check_size(height, width, name)
    most = min(MAX_CHANNELS, _MAX_VALUES // max(height * width, 1))
    if channels > most:
        raise InputError(
            f"{name} has {channels} channels, and the limit at its size is {most}. Export fewer."
        )


def decode(
    stream: BinaryIO, suffix: str, name: str, *, raw: bool = False
) -> tuple[Array, Any, bool]:
    """Return the first page's pixels as stored, its ``ImageSpec``, and whether more pages follow.

    With ``raw``, CMYK is not converted to RGB.
    """
    import OpenImageIO

    hints = OpenImageIO.ImageSpec()
    hints.attribute("oiio:UnassociatedAlpha", 1)  # By default it premultiplies the colours.
    hints.attribute("oiio:RawColor", int(raw))
    with _path_on_disk(stream, suffix) as path:
        file: Any = OpenImageIO.ImageInput.open(path, hints)
        if file is None:
            raise ValueError(OpenImageIO.geterror())
        try:
            spec = OpenImageIO.ImageSpec(file.spec())
            check_header(spec.height, spec.width, spec.nchannels, name)
            if spec.deep or spec.depth > 1:
                raise InputError(f"{name} holds deep samples or a volume. Export a flat picture.")
            if spec.format.size() == 8 and (spec.tile_width or spec.height == 1):
                # OpenImageIO 3.2 reports success, and returns memory that it never wrote.
                raise InputError(
                    f"{name} holds 64-bit floats in tiles or in one row, which cannot be read. "
                    "Export it with 32-bit floats."
                )
            pixels = file.read_image(spec.format)
            if pixels is None or file.has_error:
                raise ValueError(file.geterror())
            more_pages = file.seek_subimage(1, 0)
        finally:
            file.close()
            file.geterror()  # OpenImageIO prints unfetched errors at exit.
    return pixels[..., 0] if spec.nchannels == 1 else pixels, spec, more_pages


@contextmanager
def scratch_file(suffix: str) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="texture-studio-") as folder:
        yield Path(folder, f"picture{suffix}")


@contextmanager
def _path_on_disk(stream: BinaryIO, suffix: str) -> Iterator[str]:
    """Yield the stream's path, or that of a temporary copy if OpenImageIO would misread it."""
    path = getattr(stream, "name", "")
    # OpenImageIO parses whatever follows a question mark as options.
    is_plain = isinstance(path, str) and path.isprintable() and "?" not in path
    if is_plain and Path(path).suffix.lower().startswith(suffix):
        yield path
        return
    with scratch_file(suffix) as copy:
        stream.seek(0)
        with copy.open("wb") as target:
            shutil.copyfileobj(stream, target)
        yield str(copy)
