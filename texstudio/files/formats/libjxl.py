"""Calls the libjxl that comes with imagecodecs, for what its Python bindings leave out."""

import ctypes
import importlib
from ctypes import byref, c_size_t, c_void_p

import numpy as np

from texstudio.numerics.arrays import Floats

# From libjxl's decode.h and types.h.
_NEEDS_BUFFER, _COLOUR_ENCODING, _FULL_IMAGE = 5, 0x100, 0x1000
_ORIGINAL_PROFILE, _FLOAT, _NATIVE_ORDER = 0, 0, 0


class _PixelFormat(ctypes.Structure):
    _fields_ = (
        ("channels", ctypes.c_uint32),
        ("type", ctypes.c_int),
        ("order", ctypes.c_int),
        ("align", c_size_t),
    )


def decode_floats(data: bytes, shape: tuple[int, ...]) -> tuple[Floats, bytes]:
    """Return unclipped floats in ``(height, width, channels)``, and the file's own ICC profile."""
    library = ctypes.CDLL(importlib.import_module("imagecodecs._jpegxl").__file__)
    library.JxlDecoderCreate.restype = c_void_p
    decoder, size = c_void_p(library.JxlDecoderCreate(None)), c_size_t()
    if not decoder:
        raise MemoryError
    pixels, layout = np.zeros(shape, np.float32), _PixelFormat(shape[2], _FLOAT, _NATIVE_ORDER, 0)

    def call(function: str, *arguments: object, expected: int = 0) -> None:
        if getattr(library, f"JxlDecoder{function}")(decoder, *arguments) != expected:
            raise ValueError(f"libjxl failed in {function}.")

    try:
        call("SubscribeEvents", _COLOUR_ENCODING | _FULL_IMAGE)
        call("SetInput", data, c_size_t(len(data)))
        call("ProcessInput", expected=_COLOUR_ENCODING)
        call("GetICCProfileSize", _ORIGINAL_PROFILE, byref(size))
        profile = ctypes.create_string_buffer(size.value)
        call("GetColorAsICCProfile", _ORIGINAL_PROFILE, profile, size)
        call("ProcessInput", expected=_NEEDS_BUFFER)
        buffer = c_void_p(pixels.ctypes.data), c_size_t(pixels.nbytes)
        call("SetImageOutBuffer", byref(layout), *buffer)
        call("ProcessInput", expected=_FULL_IMAGE)
    finally:
        library.JxlDecoderDestroy(decoder)
    return pixels, profile.raw
