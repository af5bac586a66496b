import io

import numpy as np
import pytest
from PIL import Image, ImageCms
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColorSpace

from tests.support import SHARED, grain, needs_shared
from texstudio import Picture, load
from texstudio.gui.display.colours import DisplayTransform


def drawn(picture, exposure=0.0):
    """As RGBA."""
    colours = DisplayTransform(picture, exposure).colours(picture.pixels)
    return np.stack([colours >> shift & 255 for shift in (16, 8, 0, 24)], axis=-1).astype(int)


def srgb(light):
    return 255 * np.where(light <= 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)


@pytest.mark.parametrize("channels", [1, 3, 5])
@pytest.mark.parametrize(
    ("dtype", "scale"), [("u1", 1), ("u2", 257), ("f2", 1 / 255), ("f8", 1 / 255)]
)
def test_every_depth_draws_alike(channels, dtype, scale):
    levels = grain((9, 11), channels)
    pixels = (levels.astype(float) * scale).astype(dtype)
    rgba = drawn(Picture(pixels[..., 0] if channels == 1 else pixels))
    np.testing.assert_array_equal(rgba[..., :3], np.broadcast_to(levels[..., :3], (9, 11, 3)))
    assert (rgba[..., 3] == 255).all()


@pytest.mark.parametrize("name", ["AdobeRgb", "DisplayP3", "ProPhotoRgb"])
@pytest.mark.parametrize("scale", [np.uint8(1), np.uint16(257)])
def test_colours_go_through_the_profile_as_little_cms_takes_them(name, scale):
    profile = bytes(QColorSpace(QColorSpace.NamedColorSpace[name]).iccProfile().data())
    pixels = grain((20, 20))
    expected = ImageCms.profileToProfile(
        Image.fromarray(pixels), io.BytesIO(profile), ImageCms.createProfile("sRGB")
    )
    assert np.abs(np.subtract(expected, pixels, dtype=int)).max() > 4
    np.testing.assert_allclose(
        drawn(Picture(pixels * scale, icc_profile=profile))[..., :3], expected, atol=2
    )


def test_a_grey_profile_is_used_and_a_damaged_one_is_ignored():
    linear = QColorSpace(QPointF(0.3457, 0.3585), QColorSpace.TransferFunction.Linear)
    ramp = np.arange(256, dtype=np.uint8)[None]
    shown = drawn(Picture(ramp, icc_profile=bytes(linear.iccProfile().data())))
    np.testing.assert_allclose(shown[..., 1], srgb(ramp / 255), atol=1.5)
    np.testing.assert_array_equal(drawn(Picture(ramp, icc_profile=b"junk"))[..., 1], ramp)


@pytest.mark.parametrize("stops", [-4, 0, 2])
def test_a_stop_of_exposure_doubles_linear_light(stops):
    light = np.geomspace(0.004, 30, 40, dtype=np.float32)[None]
    shown = drawn(Picture(light, gamma=1.0), stops)
    np.testing.assert_allclose(shown[..., 0], srgb((light * 2.0**stops).clip(0, 1)), atol=1.5)


def test_alpha_is_premultiplied_once():
    straight = Picture(np.array([[[200, 100, 0, 51]]], np.uint8))
    stored = Picture(np.array([[[40, 20, 0, 51]]], np.float32) / 255, premultiplied=True)
    assert drawn(straight).tolist() == drawn(stored).tolist() == [[[40, 20, 0, 51]]]


def test_heights_and_values_that_are_no_numbers_can_be_seen():
    heights = np.linspace(0, 3000, 400).reshape(20, 20)
    heights[0, :3] = np.nan, np.inf, -1e300
    shown = drawn(Picture(heights))[..., 0]
    assert shown[0, :3].tolist() == [0, 255, 0]
    assert shown[10, 0] == pytest.approx(128, abs=3)


@needs_shared
def test_every_sample_format_draws():
    for path in (SHARED / "formats").iterdir():
        if path.suffix not in (".md", ".json"):
            assert drawn(load(path))[..., :3].any(), path
