"""Decodes and encodes with OpenImageIO, whose Python API needs a file on disk."""

import io
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from texstudio.errors import InputError
from texstudio.files.formats.decoding import decoding
from texstudio.numerics.arrays import Array

_NOT_UNICODE = re.compile("[\ud800-\udfff]")
"""OpenImageIO cannot be given a name with such stand-ins for bytes."""


def decode(stream: BinaryIO, suffix: str, name: str) -> tuple[Array, Any, bool]:
    """Return the first page's pixels, its ``ImageSpec``, and whether more pages follow."""
    with opened(stream, suffix, name) as file:
        spec = file.spec(0, 0)
        pixels = read_channels(file, name, range(spec.nchannels), spec.format)
        return pixels[..., 0] if spec.nchannels == 1 else pixels, spec, file.seek_subimage(1, 0)


@contextmanager
def opened(stream: BinaryIO, suffix: str, name: str) -> Iterator[Any]:
    """Yield an ``ImageInput`` for the stream."""
    import OpenImageIO

    hints = OpenImageIO.ImageSpec()
    hints.attribute("oiio:UnassociatedAlpha", 1)  # By default it premultiplies the colours.
    with _path_on_disk(stream, suffix, name) as path:
        file: Any = OpenImageIO.ImageInput.open(path, hints)
        if file is None:
            raise ValueError(OpenImageIO.geterror())
        try:
            yield file
        finally:
            file.close()
            file.geterror()  # OpenImageIO prints unfetched errors at exit.


def read_channels(file: Any, name: str, channels: range, dtype: Any) -> Array:
    """Return a range of the current page's channels, as ``(height, width, channels)``."""
    spec = file.spec()
    if spec.deep or spec.depth > 1:
        raise InputError(f"{name} holds deep samples or a volume. Export a flat picture.")
    with decoding(spec.height, spec.width, name, len(channels)):
        pixels = file.read_image(file.current_subimage(), 0, channels.start, channels.stop, dtype)
        if pixels is None or file.has_error:
            raise ValueError(file.geterror())
    return pixels


def icc_profile(spec: Any) -> bytes | None:
    profile = spec.getattribute("ICCProfile")
    return None if profile is None else bytes(profile)


def spec_for(pixels: Array) -> Any:
    try:
        import OpenImageIO
    except ModuleNotFoundError as error:
        raise InputError("This format needs OpenImageIO. Install it, or save as TIFF.") from error

    height, width, channels = np.atleast_3d(pixels).shape
    depth = {"e": "half", "f": "float"}.get(pixels.dtype.char, pixels.dtype.name)
    return OpenImageIO.ImageSpec(width, height, channels, OpenImageIO.TypeDesc(depth))


def encode(pixels: Array, spec: Any, suffix: str, stream: BinaryIO) -> int:
    """Replace the contents of the file that ``stream`` has open, and return its size."""
    import OpenImageIO

    # Only Linux allows a name that is not Unicode, and there the open file has another name.
    path = f"/proc/self/fd/{stream.fileno()}" if _NOT_UNICODE.search(stream.name) else stream.name
    file: Any = OpenImageIO.ImageOutput.create(suffix)
    # OpenImageIO rejects a dtype that spells out its byte order, even the native one.
    pixels = np.ascontiguousarray(np.atleast_3d(pixels)).view(pixels.dtype.char)
    written = file.open(path, spec) and file.write_image(pixels)
    written, cause = file.close() and written, file.geterror()
    # OpenImageIO may miss a full disk. Writing one more byte raises the system's own error.
    size = stream.seek(0, io.SEEK_END)
    stream.write(b"\0")
    stream.flush()
    stream.truncate(size)
    if not written:
        raise OSError(cause)
    return size


@contextmanager
def _path_on_disk(stream: BinaryIO, suffix: str, name: str) -> Iterator[str]:
    """Yield the stream's path, or that of a temporary copy if OpenImageIO would misread it."""
    path = getattr(stream, "name", "")
    # OpenImageIO parses whatever follows a question mark as options.
    is_plain = isinstance(path, str) and not _NOT_UNICODE.search(path) and "?" not in path
    if is_plain and Path(path).suffix.lower().startswith(suffix):
        yield path
        return
    with ExitStack() as stack:
        stream.seek(0)
        try:
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="texture-studio-"))
            with Path(folder, f"picture{suffix}").open("wb") as copy:
                shutil.copyfileobj(stream, copy)
        except OSError as error:
            raise InputError(
                f"Cannot copy {name} to the temporary folder: {str(error.strerror).lower()}. "
                f"Free some space there, or give the file a plain name that ends in {suffix}."
            ) from error
        yield copy.name
