import imagecodecs
import numpy as np
import pytest
from PIL import Image
from PIL.JpegImagePlugin import get_sampling
from skimage import data

from texstudio import InputError, load, save

PHOTO = data.coffee()[100:260, 150:358]


def retouched(path):
    picture = load(path)
    pixels = picture.pixels.copy()
    pixels[40:50, 40:50] = pixels[60:70, 60:70]
    return picture.with_pixels(pixels)


@pytest.mark.parametrize("quality", [30, 75, 98])
@pytest.mark.parametrize(
    "options",
    [
        {"subsampling": 2},
        {"subsampling": 1, "optimize": True},
        {"subsampling": 0, "progressive": True},
    ],
)
def test_a_jpeg_keeps_its_tables_sampling_and_size(quality, options, tmp_path):
    source, output = tmp_path / "a.jpg", tmp_path / "b.jpg"
    Image.fromarray(PHOTO).save(source, quality=quality, **options)
    assert save(retouched(source), output) == ()
    assert output.stat().st_size <= 1.05 * source.stat().st_size
    with Image.open(source) as before, Image.open(output) as after:
        assert after.quantization == before.quantization
        assert get_sampling(after) == get_sampling(before)


def test_a_jpeg_of_pure_noise_at_the_best_quality_can_be_saved(tmp_path):
    noise = np.random.default_rng(0).integers(0, 256, (300, 300, 3), np.uint8)
    Image.fromarray(noise).save(tmp_path / "a.jpg", quality=100, subsampling=0)
    save(load(tmp_path / "a.jpg"), tmp_path / "b.jpg")
    assert abs(load(tmp_path / "b.jpg").pixels.astype(int) - noise).mean() < 2


@pytest.mark.parametrize("suffix", [".webp", ".avif", ".jxl"])
@pytest.mark.parametrize("quality", [40, 85])
def test_other_lossy_files_keep_about_their_size(suffix, quality, tmp_path):
    source, output = tmp_path / f"a{suffix}", tmp_path / f"b{suffix}"
    if suffix == ".jxl":
        source.write_bytes(imagecodecs.jpegxl_encode(PHOTO.copy(), level=quality, lossless=False))
    else:
        Image.fromarray(PHOTO).save(source, quality=quality)
    save(retouched(source), output)
    assert 0.8 <= output.stat().st_size / source.stat().st_size <= 1.2


def test_a_webp_is_lossless_unless_it_was_a_lossy_webp(tmp_path):
    Image.fromarray(PHOTO).save(tmp_path / "a.webp", lossless=True)
    Image.fromarray(PHOTO).save(tmp_path / "a.jpg")
    for picture in map(retouched, (tmp_path / "a.webp", tmp_path / "a.jpg")):
        save(picture, tmp_path / "b.webp")
        np.testing.assert_array_equal(load(tmp_path / "b.webp").pixels, picture.pixels)


@pytest.mark.parametrize("suffix", [".jpg", ".webp", ".avif", ".jxl"])
def test_a_quality_that_is_asked_for_wins(suffix, tmp_path):
    save(PHOTO, tmp_path / f"a{suffix}", quality=30)
    save(load(tmp_path / f"a{suffix}"), tmp_path / f"b{suffix}", quality=97)
    low, high = ((tmp_path / f"{stem}{suffix}").stat().st_size for stem in "ab")
    assert high > 1.5 * low


def test_a_quality_that_cannot_apply_is_named(tmp_path):
    assert "no quality" in save(PHOTO, tmp_path / "a.png", quality=50)[0]
    for quality in (0, 101, 7.5, "high", True):
        with pytest.raises(InputError, match="1 to 100"):
            save(PHOTO, tmp_path / "a.jpg", quality=quality)
