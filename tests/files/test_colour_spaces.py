"""A picture looks the same in every format, as the window draws it through Qt's colour engine."""

import imagecodecs
import numpy as np
import pytest
from PIL import Image

from tests.files.builders import RAMP
from texstudio import Picture, load, save
from texstudio.files.formats import WRITABLE
from texstudio.gui.display.colours import DisplayTransform

P3 = imagecodecs.cms_profile(
    "rgb",
    whitepoint=(0.3127, 0.329, 1),
    primaries=(0.68, 0.32, 1, 0.265, 0.69, 1, 0.15, 0.06, 1),
    transferfunction=(np.linspace(0, 1, 256) ** 1.8 * 60000 + 500).astype("u2"),
)
LIGHT = ((RAMP / 255) ** 2.2).astype("f4")
PICTURES = {
    "sRGB": Picture(RAMP),
    "grey": Picture(RAMP[..., 1]),
    "deep": Picture(RAMP * np.uint16(257)),
    "linear": Picture(LIGHT, gamma=1.0),
    "linear grey": Picture(LIGHT[..., 1], gamma=1.0),
    "linear scan": Picture((LIGHT * 65535).astype("u2"), gamma=1.0),
}


def shown(picture):
    return DisplayTransform(picture).colours(picture.pixels)[..., None].view("u1").astype(int)


@pytest.mark.parametrize("kind", WRITABLE, ids=lambda kind: kind.name)
@pytest.mark.parametrize("name", PICTURES)
def test_a_saved_picture_looks_the_same(name, kind, tmp_path):
    path = tmp_path / f"saved{kind.suffixes[0]}"
    save(PICTURES[name], path)
    assert abs(shown(load(path)) - shown(PICTURES[name])).mean() < (3 if "GIF" in kind.name else 1)


def test_a_photo_becomes_the_linear_light_of_its_profile_in_exr(tmp_path):
    picture = Picture(RAMP // 2 + 60, icc_profile=P3)
    assert "linear" in save(picture, tmp_path / "photo.exr")[0]
    assert abs(shown(load(tmp_path / "photo.exr")) - shown(picture)).max() <= 2
    save(Picture(np.full((2, 2, 4), (188, 0, 255, 51), "u1")), tmp_path / "photo.exr")
    expected = np.array([0.5029, 0, 1, 1]) / 5  # Multiplied by alpha.
    np.testing.assert_allclose(load(tmp_path / "photo.exr").pixels[0, 0], expected, atol=1e-4)


def test_linear_floats_go_through_tiff_and_back_unchanged(tmp_path):
    assert save(Picture(LIGHT * 90, gamma=1.0), tmp_path / "sky.tif") == ()
    assert save(load(tmp_path / "sky.tif"), tmp_path / "sky.exr") == ()
    np.testing.assert_array_equal(load(tmp_path / "sky.exr").pixels, LIGHT * 90)


@pytest.mark.parametrize(
    ("name", "pixels"), [("rock_normal_2k", RAMP), ("terrain", RAMP[..., 0] * np.uint16(257))]
)
def test_maps_that_are_not_colours_keep_their_numbers(name, pixels, tmp_path):
    Image.fromarray(pixels).save(tmp_path / f"{name}.png")
    save(load(tmp_path / f"{name}.png"), tmp_path / "copy.exr")
    save(load(tmp_path / "copy.exr"), tmp_path / "copy.png")
    fractions = pixels / np.iinfo(pixels.dtype).max
    np.testing.assert_allclose(load(tmp_path / "copy.exr").pixels, fractions, atol=1e-6)
    np.testing.assert_allclose(load(tmp_path / "copy.png").pixels / 65535, fractions, atol=1e-6)


@pytest.mark.parametrize("channels", [[0, 1, 2], [0, 1, 2, 2]])
@pytest.mark.parametrize("scale", [np.uint8(1), np.uint16(257)])
def test_a_lossy_jpeg_xl_opens_in_its_own_profile(channels, scale, tmp_path):
    save(Picture(RAMP[..., channels] * scale, icc_profile=P3), tmp_path / "a.jxl", quality=95)
    picture = load(tmp_path / "a.jxl")
    assert (picture.icc_profile, picture.notices) == (P3, ())
    assert abs(picture.pixels / scale - RAMP[..., channels]).mean() < 2
