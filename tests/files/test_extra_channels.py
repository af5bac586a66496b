"""A fourth channel that is smoothness, depth or infrared is not taken for transparency."""

import numpy as np
import pytest
import tifffile
from PIL import Image

from tests.support import grain
from texstudio import Picture, load, save
from texstudio.records.picture import has_transparency, infrared

FOUR = grain((16, 24), 4)


@pytest.mark.parametrize("names", ["RGBZ", "RGBAZ", "YZ"])
def test_depth_does_not_change_the_colours_of_a_png(names, tmp_path):
    levels = {"A": 1, "Z": 40} | dict.fromkeys("RGBY", 0.25)
    pixels = np.full((4, 4, len(names)), [levels[name] for name in names], np.float32)
    save(Picture(pixels, channel_names=tuple(names)), tmp_path / "a.exr")
    assert "Z channel" in save(load(tmp_path / "a.exr"), tmp_path / "b.png")[0]
    expected = {"RGBZ": [35199] * 3, "RGBAZ": [35199] * 3 + [65535], "YZ": [16384]}  # RGB is sRGB.
    pixel = np.atleast_3d(load(tmp_path / "b.png").pixels)[0, 0].tolist()
    assert pixel == pytest.approx(expected[names], abs=1)


def test_an_infrared_channel_stays_unspecified_and_out_of_the_colours(tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", FOUR, photometric="rgb", extrasamples=["unspecified"])
    picture = load(tmp_path / "a.tif")
    np.testing.assert_array_equal(infrared(picture), FOUR[..., 3])
    assert save(picture, tmp_path / "b.tif") == ()
    with tifffile.TiffFile(tmp_path / "b.tif") as file:
        assert file.pages[0].extrasamples == (0,)
        np.testing.assert_array_equal(file.asarray(), FOUR)
    for suffix in (".png", ".jpg"):
        assert "extra channel" in save(picture, tmp_path / f"c{suffix}")[0]
        assert abs(load(tmp_path / f"c{suffix}").pixels.astype(int) - FOUR[..., :3]).mean() < 3


@pytest.mark.parametrize(
    ("names", "is_transparent"),
    [
        (["Panel_MaskMap.png"], False),
        (["Door_MetallicSmoothness.tga"], False),
        (["Door_Metallic.png", "Door_Albedo.png"], False),
        (["Door_AlbedoTransparency.png", "Door_Normal.png"], True),
        (["robot_arm.png"], True),
        (["scrap_metal.png"], True),
    ],
)
def test_alpha_is_data_in_a_map_that_is_not_colour(names, is_transparent, tmp_path):
    for name in names:
        Image.fromarray(FOUR).save(tmp_path / name)
    picture = load(tmp_path / names[0])
    assert has_transparency(picture) == is_transparent
    assert infrared(picture) is None
    for suffix in (".png", ".tif"):
        assert save(picture, tmp_path / f"saved{suffix}") == ()
        with Image.open(tmp_path / f"saved{suffix}") as image:
            np.testing.assert_array_equal(image, FOUR)


@pytest.mark.parametrize("count", [3, 4, 6])
def test_grey_bands_do_not_become_rgb(count, tmp_path):
    bands = grain((6, 8), count).astype("u2")
    tifffile.imwrite(tmp_path / "a.tif", bands, photometric="minisblack", planarconfig="contig")
    assert save(load(tmp_path / "a.tif"), tmp_path / "b.tif") == ()
    with tifffile.TiffFile(tmp_path / "b.tif") as file:
        page = file.pages.first
        assert (page.photometric, page.extrasamples) == (1, (0,) * (count - 1))
        np.testing.assert_array_equal(page.asarray(), bands)
