"""The checks around every decoder."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from texstudio.errors import InputError, can_allocate
from texstudio.limits import MAX_PIXELS, check_size

MAX_CHANNELS = 64
_MAX_VALUES = 4 * MAX_PIXELS
_BYTES_PER_PIXEL, _BYTES_PER_DECODER = 16, 64 << 20

# These log each oddity that they skip, which Python would print if nothing handled it.
for _library in ("tifffile", "imagecodecs", "PIL"):
    logging.getLogger(_library).addHandler(logging.NullHandler())


def raw_file_error(name: str) -> InputError:
    return InputError(f"{name} is a camera's raw file. Develop it to a TIFF first.")


@contextmanager
def decoding(height: int, width: int, name: str, channels: int = 1) -> Iterator[None]:
    """Refuse a size over the limits, and raise MemoryError if the block fails for lack of memory.

    Most decoders report a failed allocation as they report a damaged file.
    """
    check_size(height, width, name)
    most = min(MAX_CHANNELS, _MAX_VALUES // max(height * width, 1))
    if channels > most:
        raise InputError(
            f"{name} has {channels} channels, and the limit at its size is {most}. Export fewer."
        )
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        if not can_allocate(max(height * width, 0) * _BYTES_PER_PIXEL + _BYTES_PER_DECODER):
            raise MemoryError from error
        raise
