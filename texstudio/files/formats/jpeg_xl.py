"""Reads and writes JPEG XL through OpenImageIO, which applies the file's rotation."""

import ctypes
import importlib
import re
import struct
from ctypes import byref, c_size_t, c_void_p
from typing import BinaryIO

import imagecodecs
import numpy as np

from texstudio.files.colour_spaces import has_linear_profile, transform
from texstudio.files.depths import to_depth
from texstudio.files.formats import lossy, openimageio, pillow
from texstudio.files.formats.decoding import decoding
from texstudio.numerics.arrays import Array, Floats
from texstudio.records.picture import Picture, channel_count, left_out, noted

_HEADER = re.compile(rb"(?:^|jxlc|jxlp....)\xff\x0a(.{1,24})", re.DOTALL)
# Boxes under 32 bytes are empty. OpenImageIO writes such a one.
_METADATA_BOX = re.compile(rb"\0\0(?!\0[\0-\x1f])..(?:brob)?(?:Exif|xml )", re.DOTALL)
_ASPECT_RATIOS = (1, 6 / 5, 4 / 3, 3 / 2, 16 / 9, 5 / 4, 2)
# From libjxl's decode.h and types.h.
_NEEDS_BUFFER, _COLOUR_ENCODING, _FULL_IMAGE, _ORIGINAL_PROFILE, _FLOAT = 5, 0x100, 0x1000, 0, 0
_SHORTEST_FOR_OPENIMAGEIO = 128


def read(stream: BinaryIO, name: str) -> Picture:
    data = stream.read()
    header = _Header(data)
    with decoding(*header.size, name):  # OpenImageIO decodes every pixel as it opens the file.
        if header.is_animated or len(data) < _SHORTEST_FOR_OPENIMAGEIO:
            picture = Picture(imagecodecs.jpegxl_decode(data, index=0))
            return noted(picture, pillow.ANIMATED) if header.is_animated else picture
        pixels, spec, _ = openimageio.decode(stream, ".jxl", name)
        picture = Picture(pixels, icc_profile=openimageio.icc_profile(spec))
        if header.is_xyb and has_linear_profile(picture):
            picture = _in_own_profile(picture, data)
    if data[0] == 0 and _METADATA_BOX.search(data):
        picture = left_out(picture, "EXIF and XMP data")
    was_jpeg = data[0] == 0 and b"jbrd" in data[: 1 << 16]
    return lossy.with_bit_rate(picture, "JPEG XL", stream) if header.is_xyb or was_jpeg else picture


def _in_own_profile(linear: Picture, data: bytes) -> Picture:
    """Decode a lossy file again, since libjxl gave linear sRGB in place of its own profile."""
    try:
        light, profile = _decode_floats(data, np.atleast_3d(linear.pixels).shape)
    except (AttributeError, OSError):  # This build of libjxl does not export its functions.
        return noted(linear, "It was decoded as linear sRGB, which may lose detail in shadows.")
    pixels = to_depth(transform(light, linear.icc_profile or b"", profile), linear.pixels.dtype)
    return Picture(pixels.reshape(linear.pixels.shape), icc_profile=profile)


def _decode_floats(data: bytes, shape: tuple[int, ...]) -> tuple[Floats, bytes]:
    """Return unclipped floats and the file's own profile, which no Python binding offers."""
    library = ctypes.CDLL(importlib.import_module("imagecodecs._jpegxl").__file__)
    library.JxlDecoderCreate.restype = c_void_p
    decoder, size = c_void_p(library.JxlDecoderCreate(None)), c_size_t()
    if not decoder:
        raise MemoryError
    pixels, layout = np.zeros(shape, np.float32), struct.pack("IiiN", shape[2], _FLOAT, 0, 0)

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
        call("SetImageOutBuffer", layout, *buffer)
        call("ProcessInput", expected=_FULL_IMAGE)
    finally:
        library.JxlDecoderDestroy(decoder)
    return pixels, profile.raw


class _Header:
    """The first fields of the codestream, which no decoder at hand reports before decoding."""

    def __init__(self, data: bytes) -> None:
        self._bits = int.from_bytes(_HEADER.findall(data)[0], "little")
        self.size, self.is_animated = self._size(), False
        self.is_xyb = bool(self._take(1)) or self._finds_xyb()
        """Whether colours are in XYB, as in every lossy file that was not made from a JPEG."""

    def _finds_xyb(self) -> bool:
        """Skip to the flag. Returns False for an unusual file, so that it is saved losslessly."""
        if self._take(1):  # The orientation, then an intrinsic size, a preview and an animation.
            has_other_images = self._take(5) >> 3
            self.is_animated = not has_other_images and bool(self._take(1))
            if has_other_images or self.is_animated:
                return False
        self._skip_depth()
        extra_channels = self._take(3) >> 1  # After a flag for 16-bit buffers.
        if extra_channels == 1 and not self._take(1):  # It is not plain 8-bit alpha.
            is_alpha = self._take(2) == 0
            self._skip_depth()
            if not is_alpha or self._take(5):  # It is subsampled, named or premultiplied.
                return False
        return extra_channels <= 1 and bool(self._take(1))

    def _skip_depth(self) -> None:
        is_float = self._take(1)
        self._take(6 * (self._take(2) == 3) + 4 * is_float)

    def _size(self) -> tuple[int, int]:
        def side() -> int:
            if is_small:
                return 8 * (self._take(5) + 1)
            return self._take((9, 13, 18, 30)[self._take(2)]) + 1

        is_small = self._take(1)
        height, ratio = side(), self._take(3)
        return height, int(height * _ASPECT_RATIOS[ratio - 1]) if ratio else side()

    def _take(self, count: int) -> int:
        self._bits, value = divmod(self._bits, 1 << count)
        return value


def write(picture: Picture, stream: BinaryIO) -> None:
    def encode(pixels: Array, quality: int, profile: bytes | None = None) -> int:
        pixels = pixels[..., [0, 0, 0, 1]] if channel_count(pixels) == 2 else pixels
        spec = openimageio.spec_for(pixels)
        spec.attribute("compression", f"jpegxl:{quality}")
        spec.attribute("oiio:UnassociatedAlpha", 1)
        if profile:
            spec.attribute("ICCProfile", f"uint8[{len(profile)}]", np.frombuffer(profile, "u1"))
        return openimageio.encode(pixels, spec, "jxl", stream)

    quality = lossy.choose_quality(picture, encode, lossy.LOSSLESS)
    encode(picture.pixels, quality, picture.icc_profile)
