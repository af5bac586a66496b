"""Indexed and 1-bit files keep their kind, as Pillow and tifffile read them."""

import numpy as np
import pytest
import tifffile
from PIL import Image

from texstudio import load, save
from texstudio.records.picture import missing

RANDOM = np.random.default_rng(0)
INDICES = RANDOM.integers(0, 6, (9, 13), np.uint8)
PALETTE = RANDOM.integers(0, 256, (8, 3), np.uint8)


@pytest.mark.parametrize(
    ("suffix", "transparency"),
    [
        *((each, None) for each in (".png", ".gif", ".tif", ".bmp", ".tga")),
        (".png", b"\xff\0\x80"),
        (".gif", 3),
    ],
)
def test_an_indexed_file_keeps_its_indices(suffix, transparency, tmp_path):
    image = Image.fromarray(INDICES)
    image.putpalette(PALETTE.tobytes())
    options = {} if transparency is None else {"transparency": transparency}
    image.save(tmp_path / f"in{suffix}", optimize=False, **options)
    picture = load(tmp_path / f"in{suffix}")
    assert save(picture.with_pixels(picture.pixels[::-1]), tmp_path / f"out{suffix}") == ()
    with Image.open(tmp_path / f"out{suffix}") as again:
        np.testing.assert_array_equal(again, INDICES[::-1])
    np.testing.assert_array_equal(load(tmp_path / f"out{suffix}").pixels, picture.pixels[::-1])


@pytest.mark.parametrize("suffix", [".png", ".tif", ".bmp"])
@pytest.mark.parametrize("mode", ["1", "P"])
def test_values_that_the_kind_cannot_hold_are_not_rounded(suffix, mode, tmp_path):
    Image.fromarray(PALETTE[INDICES]).convert(mode).save(tmp_path / f"in{suffix}")
    picture = load(tmp_path / f"in{suffix}")
    save(picture, tmp_path / f"out{suffix}")
    with (
        Image.open(tmp_path / f"out{suffix}") as again,
        Image.open(tmp_path / f"in{suffix}") as old,
    ):
        assert again.mode == mode
        np.testing.assert_array_equal(again, old)
    picture.pixels[0, 0] = 77
    save(picture, tmp_path / f"out{suffix}")
    np.testing.assert_array_equal(load(tmp_path / f"out{suffix}").pixels, picture.pixels)


@pytest.mark.parametrize("marker", [0, 4])
def test_a_palettes_no_data_is_an_index_even_if_its_colour_is_shared(marker, tmp_path):
    colours = np.zeros((3, 256), np.uint16)
    colours[:, :6] = PALETTE[:6].T * np.uint16(257)
    colours[:, marker] = colours[:, 1]
    tags = [(42113, "s", 0, str(marker))]
    tifffile.imwrite(tmp_path / "in.tif", INDICES, colormap=colours, extratags=tags)
    save(load(tmp_path / "in.tif"), tmp_path / "out.tif")
    for name in ("in.tif", "out.tif"):
        np.testing.assert_array_equal(missing(load(tmp_path / name)), marker == INDICES)
    np.testing.assert_array_equal(tifffile.imread(tmp_path / "out.tif"), INDICES)
