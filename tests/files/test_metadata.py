"""Metadata is written and read back by Pillow, so that our reader cannot excuse our writer."""

import numpy as np
import pytest
import tifffile
from PIL import Image, ImageCms, ImageOps, IptcImagePlugin, PngImagePlugin
from PIL.ExifTags import GPS, IFD, Base

from tests.support import grain
from texstudio import Picture, load, save

COLOUR = grain((24, 32))
PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
XMP = b'<x:xmpmeta xmlns:x="adobe:ns:meta/"><a tiff:Orientation="6"/></x:xmpmeta>'
RICH = [".jpg", ".png", ".tif", ".webp"]


@pytest.fixture
def photo(tmp_path):
    exif = Image.Exif()
    exif.update({Base.Artist: "Zoë".encode(), Base.Orientation: 6})
    exif[IFD.Exif] = {Base.DateTimeOriginal: "2020:01:02 03:04:05", Base.ExifImageWidth: 32}
    exif[IFD.GPSInfo] = {GPS.GPSLatitudeRef: "N"}
    path = tmp_path / "photo.jpg"
    Image.fromarray(COLOUR).save(path, exif=exif, icc_profile=PROFILE, dpi=(300, 150), xmp=XMP)
    return load(path)


@pytest.mark.parametrize("suffix", RICH)
@pytest.mark.parametrize("orientation", range(1, 9))
def test_rotation_is_applied_once(suffix, orientation, tmp_path):
    exif = Image.Exif()
    exif[Base.Orientation] = orientation
    Image.fromarray(COLOUR).save(tmp_path / f"a{suffix}", exif=exif)
    with Image.open(tmp_path / f"a{suffix}") as image:
        upright = np.asarray(ImageOps.exif_transpose(image))
    save(load(tmp_path / f"a{suffix}"), tmp_path / "b.png")
    with Image.open(tmp_path / "b.png") as image:
        np.testing.assert_array_equal(ImageOps.exif_transpose(image), upright)


@pytest.mark.parametrize("suffix", RICH)
@pytest.mark.parametrize("dtype", ["uint8", "uint16"])
def test_a_photos_metadata_is_kept(photo, suffix, dtype, tmp_path):
    path = tmp_path / f"saved{suffix}"
    save(photo.with_pixels(photo.pixels[:, :20].astype(dtype)), path)
    save(load(path), path)
    with Image.open(path) as image:
        exif = image.getexif()
        assert image.info["icc_profile"] == PROFILE
        assert image.info["xmp"] == XMP.replace(b'"6"', b'"1"')
        assert exif.get(Base.Orientation, 1) == 1
        assert exif[Base.Artist].encode("latin-1").decode() == "Zoë"
        assert (exif[Base.XResolution], exif[Base.YResolution]) == (150, 300)
        assert exif.get_ifd(IFD.Exif)[Base.DateTimeOriginal] == "2020:01:02 03:04:05"
        assert exif.get_ifd(IFD.Exif)[Base.ExifImageWidth] == 20
        assert exif.get_ifd(IFD.GPSInfo)[GPS.GPSLatitudeRef] == "N"


def test_big_endian_exif_does_not_swap_a_tiffs_pixels(photo, tmp_path):
    assert photo.exif.startswith(b"Exif\0\0MM")
    pixels = COLOUR.astype(np.float32) / 7
    save(photo.with_pixels(pixels), tmp_path / "a.tif")
    np.testing.assert_array_equal(tifffile.imread(tmp_path / "a.tif"), pixels)


def test_a_description_of_the_old_files_shape_is_not_passed_on(tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", COLOUR)
    save(load(tmp_path / "a.tif").with_pixels(COLOUR[:5]), tmp_path / "b.tif")
    with tifffile.TiffFile(tmp_path / "b.tif") as file:
        assert not file.is_shaped


def test_metadata_that_a_format_cannot_hold_is_named(photo, tmp_path):
    (notice,) = save(photo, tmp_path / "a.tga")
    assert all(word in notice for word in ("a.tga", "ICC", "EXIF", "XMP", "resolution"))


@pytest.mark.parametrize("suffix", [*RICH, ".bmp", ".exr"])
def test_resolution_is_kept_and_never_invented(suffix, tmp_path):
    for dpi in ((300, 300), None):
        save(Picture(COLOUR, dpi=dpi, text={"Author": "A"}), tmp_path / f"a{suffix}")
        assert load(tmp_path / f"a{suffix}").dpi == dpi


def test_png_text_of_any_script_and_length_is_kept(tmp_path):
    text = {"Title": "著作", "dpi": "many", "History": "long " * 300_000}
    chunks = PngImagePlugin.PngInfo()
    for key, value in text.items():
        chunks.add_text(key, value, zip=True)
    Image.fromarray(COLOUR).save(tmp_path / "a.png", pnginfo=chunks)
    picture = load(tmp_path / "a.png")
    assert save(picture.with_pixels(COLOUR.astype(np.uint16)), tmp_path / "b.png") == ()
    with Image.open(tmp_path / "b.png") as image:
        assert image.text == text
    assert "text (History, dpi)" in save(picture, tmp_path / "c.tif")[0]


@pytest.mark.parametrize("suffix", [".jpg", ".tif"])
def test_an_iptc_caption_is_kept(suffix, tmp_path):
    path = tmp_path / f"a{suffix}"
    save(Picture(COLOUR, iptc=b"\x1c\x02\x78\x00\x04Wall"), path)
    save(load(path), path)
    with Image.open(path) as image:
        assert IptcImagePlugin.getiptcinfo(image)[2, 120] in (b"Wall", [b"Wall"])


def test_an_exrs_channels_primaries_and_text_are_kept(tmp_path):
    primaries = (0.713, 0.293, 0.165, 0.83, 0.128, 0.044, 0.32168, 0.33767)
    names = ("R", "G", "B", "A", "Z")
    pixels = np.ones((2, 2, 5), np.float32)
    save(
        Picture(pixels, channel_names=names, chromaticities=primaries, text={"shot": "7"}),
        tmp_path / "a.exr",
    )
    picture = load(tmp_path / "a.exr")
    assert (picture.channel_names, picture.text) == (names, {"shot": "7"})
    save(picture.with_pixels(pixels[..., :3]), tmp_path / "b.png")
    with Image.open(tmp_path / "b.png") as image:
        assert image.info["gamma"] == 1
        assert image.info["chromaticity"] == pytest.approx(primaries[6:] + primaries[:6])


def test_nonsense_about_storage_in_exif_does_not_cost_the_rotation(tmp_path):
    exif = Image.Exif()
    exif.update({Base.Orientation: 6, Base.BitsPerSample: (0, 0, 0), Base.SamplesPerPixel: 0})
    Image.fromarray(COLOUR).save(tmp_path / "a.jpg", exif=exif)
    assert load(tmp_path / "a.jpg").pixels.shape == (32, 24, 3)


def test_damaged_exif_does_not_cost_the_picture(tmp_path):
    Image.fromarray(COLOUR).save(tmp_path / "a.jpg", exif=b"Exif\0\0nonsense")
    picture = load(tmp_path / "a.jpg")
    assert picture.pixels.shape == COLOUR.shape
    assert "EXIF data is damaged" in picture.notices[0]


def test_exif_too_long_for_jpeg_is_left_out_and_told(tmp_path):
    (notice,) = save(Picture(COLOUR, text={"Description": "long " * 20_000}), tmp_path / "a.jpg")
    assert "too long" in notice
