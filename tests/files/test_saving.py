import numpy as np
import pytest
import tifffile
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from PIL import Image

from tests.support import grain
from texstudio import InputError, Picture, load, save

COLOUR = grain((24, 32))


def pictures(dtypes, channels):
    shapes = st.tuples(st.integers(1, 9), st.integers(1, 9), st.sampled_from(channels))
    return arrays(st.sampled_from(dtypes), shapes)


@pytest.mark.parametrize(
    ("suffix", "held"),
    [
        (".png", pictures(["u1", "u2", ">u2"], [1, 2, 3, 4])),
        (".tif", pictures(["u1", "u2", "f2", "f4", "f8"], [1, 2, 3, 4, 7])),
        (".exr", pictures(["f2", "f4"], [1, 2, 3, 4, 7])),
        (".tga", pictures(["u1"], [1, 2, 3, 4])),
        (".bmp", pictures(["u1"], [1, 3, 4])),
        (".webp", pictures(["u1"], [3])),
        (".dds", pictures(["u1"], [3, 4])),
        (".jxl", pictures(["u1", "u2"], [1, 3, 4])),
        (".gif", pictures(["u1"], [3])),
    ],
)
@given(data=st.data())
def test_what_a_format_holds_comes_back_exactly(suffix, held, data, tmp_path_factory):
    pixels = data.draw(held)[::-1]
    path = tmp_path_factory.getbasetemp() / f"exact{suffix}"
    save(pixels, path)
    again = np.atleast_3d(load(path).pixels)
    assert again.dtype.name == pixels.dtype.name
    np.testing.assert_array_equal(again, pixels)


def test_other_readers_agree_on_pictures_of_many_bands(tmp_path):
    pixels = np.random.default_rng(0).integers(0, 65536, (700, 600, 3), np.uint16)
    save(pixels, tmp_path / "deep.tif")
    np.testing.assert_array_equal(tifffile.imread(tmp_path / "deep.tif"), pixels)
    save(pixels, tmp_path / "deep.png")
    with Image.open(tmp_path / "deep.png") as image:
        np.testing.assert_array_equal(image, pixels >> 8)


def test_webp_keeps_the_colour_of_clear_pixels(tmp_path):
    pixels = np.dstack([COLOUR, np.zeros_like(COLOUR[..., 0])])
    assert save(pixels, tmp_path / "a.webp") == ()
    np.testing.assert_array_equal(load(tmp_path / "a.webp").pixels, pixels)


def test_jpeg_keeps_colour_at_full_resolution(tmp_path):
    stripes = np.zeros((32, 32, 3), np.uint8)
    stripes[:, ::2, 0] = stripes[:, 1::2, 2] = 200
    save(stripes, tmp_path / "a.JPG")
    assert abs(load(tmp_path / "a.JPG").pixels.astype(int) - stripes).mean() < 2


@pytest.mark.parametrize(
    ("pixel", "dtype", "suffix", "expected", "notice"),
    [
        ([0x8080, 65535, 0], "u2", ".bmp", [128, 255, 0], "rounded to 8 bits"),
        ([-1, 0.5, 7], "f4", ".png", [0, 32768, 65535], "clipped"),
        ([np.nan, 0.5, 1], "f4", ".png", [0, 32768, 65535], "clipped"),
        ([0, 51, 255], "u1", ".exr", [0, np.float32(0.2), 1], "became floats"),
        ([0, 0, 0, 51], "u1", ".jpg", [204, 204, 204], "no transparency"),
        ([9, 8, 7, 200], "u1", ".gif", [9, 8, 7], "no partial transparency"),
    ],
)
def test_each_loss_is_told(pixel, dtype, suffix, expected, notice, tmp_path):
    (told,) = save(np.full((8, 8, len(pixel)), pixel, dtype), tmp_path / f"a{suffix}")
    assert notice in told
    assert load(tmp_path / f"a{suffix}").pixels[0, 0].tolist() == expected


def test_premultiplied_floats_are_divided_only_for_a_format_that_needs_it(tmp_path):
    picture = Picture(np.full((2, 2, 4), (0.5, 0.25, 0, 0.5), "f4"), premultiplied=True)
    for suffix, expected in {".tif": [0.5, 0.25, 0, 0.5], ".png": [65535, 32768, 0, 32768]}.items():
        save(picture, tmp_path / f"a{suffix}")
        assert load(tmp_path / f"a{suffix}").pixels[0, 0].tolist() == expected


def test_new_colours_in_a_full_gif_leave_the_old_ones_alone(tmp_path):
    Image.fromarray(grain((48, 48))).quantize(256).save(tmp_path / "a.gif")
    picture = load(tmp_path / "a.gif")
    filled = picture.pixels.copy()
    filled[:12] = grain((12, 48), seed=1)
    assert "256 colours" in save(picture.with_pixels(filled), tmp_path / "b.gif")[0]
    again = load(tmp_path / "b.gif").pixels
    np.testing.assert_array_equal(again[12:], filled[12:])
    assert abs(again[:12].astype(int) - filled[:12]).mean() < 4


@pytest.mark.parametrize(
    ("pixels", "name", "cause"),
    [
        (COLOUR, "a.xyz", "Cannot tell a format"),
        (COLOUR, "a.psd", "PSD is read but not written"),
        (COLOUR.astype(int), "a.png", "int64"),
        (np.zeros((0, 4), "u1"), "a.png", "shape"),
        (np.zeros((2, 2, 5), "u1"), "a.png", "5 channels"),
        (np.zeros((1, 17_000), "u1"), "a.webp", "at most 16383"),
        (COLOUR, "missing/a.png", "folder does not exist"),
    ],
)
def test_what_cannot_be_saved_is_refused_and_leaves_nothing(pixels, name, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        save(pixels, tmp_path / name)
    assert not list(tmp_path.iterdir())
