"""HEIC, AVIF, JPEG XL, DDS, Radiance HDR and PSD, in files that our own writers did not make."""

import struct
import sys

import imagecodecs
import numpy as np
import pytest
from PIL import Image
from PIL.ExifTags import Base

from tests.files.builders import HEIC, PROFILE, RAMP, by_pillow, opened, psd
from tests.support import grain
from texstudio import InputError, Picture, load, save


def radiance(axes, values):
    return b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n" + axes + b"\n" + bytes(values)


def test_a_heic_has_its_depth_and_profile_and_is_turned_once(tmp_path):
    picture = load(HEIC)
    assert picture.pixels.dtype == np.uint16
    assert abs(picture.pixels / 257 - np.rot90(RAMP, -1)).mean() < 2
    assert picture.icc_profile[36:40] == b"acsp"
    save(picture, tmp_path / "a.jpg")
    with Image.open(tmp_path / "a.jpg") as image:
        assert (image.getexif()[Base.Artist], image.getexif().get(Base.Orientation)) == ("A", None)


@pytest.mark.parametrize("bits", [10, 12])
def test_a_deep_avif_keeps_every_bit(bits):
    levels = np.random.default_rng(0).integers(0, 2**bits, (16, 24, 3), np.uint16)
    picture = opened(imagecodecs.avif_encode(levels, level=100, bitspersample=bits, speed=10))
    np.testing.assert_array_equal(np.rint(picture.pixels / 65535 * (2**bits - 1)), levels)


def test_an_avif_has_its_profile_and_is_turned_once():
    exif = Image.Exif()
    exif[Base.Orientation] = 8
    picture = opened(by_pillow(RAMP, "AVIF", quality=95, exif=exif, icc_profile=PROFILE))
    assert abs(picture.pixels - np.rot90(RAMP).astype(int)).mean() < 3
    assert picture.icc_profile == PROFILE


def test_wide_primaries_are_kept_and_an_hdr_curve_is_named():
    picture = opened(imagecodecs.avif_encode(RAMP, level=80, primaries=9, transfer=16, speed=10))
    assert picture.chromaticities[:2] == (0.708, 0.292)
    assert "PQ" in picture.notices[0]


@pytest.mark.parametrize("dtype", ["uint8", "uint16", "float32"])
@pytest.mark.parametrize("channels", [2, 3, 4])
def test_a_lossless_jpeg_xl_opens_exactly_and_stays_lossless(dtype, channels, tmp_path):
    pixels = (grain((20, 24), channels) * 0.9).astype(dtype)
    picture = opened(imagecodecs.jpegxl_encode(pixels, lossless=True, effort=3))
    np.testing.assert_array_equal(picture.pixels, pixels, strict=True)
    save(picture, tmp_path / "a.jxl")
    expected = pixels[..., [0, 0, 0, 1]] if channels == 2 else pixels
    np.testing.assert_array_equal(
        imagecodecs.jpegxl_decode((tmp_path / "a.jxl").read_bytes()), expected
    )


def test_a_jpeg_xl_is_turned_as_its_header_says():
    exif = Image.Exif()
    exif[Base.Orientation] = 6
    picture = opened(imagecodecs.jpegxl_encode_jpeg(by_pillow(RAMP, "JPEG", quality=98, exif=exif)))
    assert abs(picture.pixels - np.rot90(RAMP, -1).astype(int)).mean() < 3
    assert "EXIF" in picture.notices[0]


@pytest.mark.parametrize("suffix", [".avif", ".jxl"])
def test_a_profile_is_written(suffix, tmp_path):
    assert save(Picture(RAMP, icc_profile=PROFILE), tmp_path / f"a{suffix}") == ()
    assert load(tmp_path / f"a{suffix}").icc_profile == PROFILE


@pytest.mark.parametrize(
    ("channels", "coding"),
    [(0, None), ([0, 1], None), ([0, 1, 2], "DXT1"), ([0, 1, 2, 0], "DXT5"), ([0, 1, 2], "BC5")],
)
def test_a_dds_has_the_channels_that_were_stored(channels, coding):
    pixels = np.ascontiguousarray(RAMP[..., channels])
    options = {"pixel_format": coding} if coding else {}
    picture = opened(by_pillow(pixels, "DDS", **options))
    expected = pixels * ((1, 1, 0) if coding == "BC5" else 1)  # The ramp is no normal map.
    assert abs(picture.pixels - expected.astype(int)).mean() <= (8 if coding else 0)


def test_radiance_is_linear_light_in_any_row_order(tmp_path):
    dim, bright = (128, 64, 32, 127), (128, 64, 32, 132)
    picture = opened(radiance(b"+Y 2 +X 1", dim + bright))
    assert picture.pixels.tolist() == [[[8, 4, 2]], [[0.25, 0.125, 0.0625]]]
    assert picture.gamma == 1
    save(picture, tmp_path / "a.hdr")
    np.testing.assert_array_equal(load(tmp_path / "a.hdr").pixels, picture.pixels)


@pytest.mark.parametrize("dtype", ["uint8", "uint16", "float32"])
def test_a_flat_psd_has_its_depth_and_metadata(dtype):
    resources = [(1039, PROFILE), (1060, b"<x/>"), (1028, b"\x1c\x02\x78\0\1A"), (2000, b"path")]
    picture = opened(psd(RAMP.astype(dtype), resources=resources))
    np.testing.assert_array_equal(picture.pixels, RAMP.astype(dtype), strict=True)
    assert (picture.icc_profile, picture.xmp, picture.iptc) == tuple(dict(resources[:3]).values())
    assert "paths" in picture.notices[0]


def test_a_cmyk_psd_is_converted_and_says_so():
    picture = opened(psd(np.full((4, 4, 4), (255, 0, 0, 204), np.uint8), mode=4))
    assert picture.pixels[0, 0].tolist() == [204, 0, 0]
    assert "CMYK" in picture.notices[0]


def oversize(kind, side):
    return {
        "PSD": b"8BPS" + struct.pack(">H6xHIIHH", 1, 3, side, side, 8, 3) + bytes(14),
        "HEIC": HEIC.read_bytes().replace(
            b"ispe\0\0\0\0", b"ispe\0\0\0\0" + struct.pack(">II", side, side)
        ),
        # Not small, a height of 18 bits, and square.
        "JPEG XL": b"\xff\x0a" + (2 << 1 | side - 1 << 3 | 1 << 21).to_bytes(200, "little"),
        "WebP": b"RIFF\0\1\0\0WEBPVP8X\x0a\0\0\0\0\0\0\0" + (side - 1).to_bytes(3, "little") * 2,
    }[kind]


@pytest.mark.parametrize("kind", ["PSD", "HEIC", "JPEG XL", "WebP"])
@pytest.mark.parametrize("side", [16_000, 65_000])
def test_a_size_over_the_limit_is_refused_from_the_header(kind, side):
    with pytest.raises(InputError, match=f"{side}×{side}.*250 megapixels"):
        opened(oversize(kind, side))


@pytest.mark.parametrize("whole", [HEIC.read_bytes(), psd(RAMP)], ids=["HEIC", "PSD"])
def test_a_truncated_file_is_refused_with_nothing_printed(whole, capfd):
    for length in (20, len(whole) // 2, len(whole) - 40):
        with pytest.raises(InputError, match="truncated"):
            opened(whole[:length])
    assert capfd.readouterr() == ("", "")


def test_a_deep_heic_is_scaled_to_the_full_range():
    pixels = load(HEIC).pixels
    np.testing.assert_array_equal(pixels, np.rint(np.rint(pixels / 65535 * 1023) / 1023 * 65535))


def test_heic_without_its_library_names_the_package(monkeypatch):
    for name in ("pi_heif", "pillow_heif"):
        monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(InputError, match=r"pillow-heif\. Install it"):
        load(HEIC)


def test_an_avif_is_cropped_as_its_header_says():
    whole = by_pillow(RAMP, "AVIF", quality=100, xmp=b"<x/>")
    crop = struct.pack(">I4s8i", 40, b"clap", 20, 1, 10, 1, -8, 2, 6, 1)
    picture = opened(whole + crop)
    np.testing.assert_array_equal(picture.pixels, opened(whole).pixels[17:27, 10:30])


def test_radiance_keeps_its_exposure_and_pixel_aspect(tmp_path):
    settings = b"EXPOSURE=8\nPIXASPECT=2\n"
    picture = opened(radiance(b"-Y 1 +X 1", (128,) * 4).replace(b"FORMAT", settings + b"FORMAT"))
    save(picture, tmp_path / "a.hdr")
    assert settings in (tmp_path / "a.hdr").read_bytes().partition(b"\n\n")[0]
    assert "EXPOSURE" in save(picture, tmp_path / "a.exr")[0]
