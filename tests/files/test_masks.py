import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

from tests.support import grain, square
from texstudio import InputError, save
from texstudio.files.masks import load_mask, save_mask, transparency_mask

HOLE = square((40, 48), 9, 13, 14)


def paint(hole, ground, dtype=np.uint8):
    return Image.fromarray(np.array([ground, hole], dtype)[HOLE.astype(int)])


AS_PEOPLE_MAKE_THEM = {
    "1-bit.png": Image.fromarray(HOLE),
    "1-bit.tif": Image.fromarray(HOLE),
    "0 and 1.png": paint(1, 0),
    "16-bit.png": paint(65535, 0, np.uint16),
    "16-bit, 0 and 255.png": paint(255, 0, np.uint16),
    "float.tif": paint(1, 0, np.float32),
    "blue on black.png": paint((0, 0, 255), (0, 0, 0)),
    "white on red.png": paint((255, 255, 255), (255, 0, 0)),
    "palette.gif": paint((128, 0, 0), (0, 0, 0)).quantize(2),
    "opaque alpha.png": paint((255, 255, 255, 255), (0, 0, 0, 255)),
    "antialiased.png": Image.fromarray(ndimage.gaussian_filter(HOLE * np.uint8(255), 0.6)),
    "compressed.jpg": paint((255, 255, 255), (0, 0, 0)),
}


@pytest.mark.parametrize("name", AS_PEOPLE_MAKE_THEM)
def test_white_is_the_hole(name, tmp_path):
    AS_PEOPLE_MAKE_THEM[name].save(tmp_path / name)
    np.testing.assert_array_equal(load_mask(tmp_path / name)[0], HOLE, strict=True)
    np.testing.assert_array_equal(load_mask(tmp_path / name, invert=True)[0], ~HOLE)


@pytest.mark.parametrize(
    ("image", "part"),
    [
        (paint((0, 0, 0, 255), (255, 255, 255, 0)), "painted"),
        (paint((255, 0, 0, 90), (0, 0, 0, 0)), "painted"),
        (paint((0, 0), (255, 255)), "clear"),
    ],
)
def test_with_transparency_the_smaller_part_is_the_hole(image, part, tmp_path):
    image.save(tmp_path / "layer.png")
    mask, (notice,) = load_mask(tmp_path / "layer.png")
    np.testing.assert_array_equal(mask, HOLE)
    assert part in notice
    mask, (notice,) = load_mask(tmp_path / "layer.png", invert=True)
    np.testing.assert_array_equal(mask, ~HOLE)
    assert part not in notice


@pytest.mark.parametrize("suffix", [".png", ".tif", ".bmp", ".gif", ".webp", ".tga", ".exr"])
def test_a_saved_mask_comes_back_exactly(suffix, tmp_path):
    for mask in (grain((9, 11))[..., 0] > 128, ~HOLE, HOLE & False, HOLE | True):
        save_mask(mask, tmp_path / f"mask{suffix}")
        np.testing.assert_array_equal(load_mask(tmp_path / f"mask{suffix}")[0], mask)


def test_a_mask_is_not_saved_as_jpeg(tmp_path):
    with pytest.raises(InputError, match=r"mask\.png"):
        save_mask(HOLE, tmp_path / "mask.jpg")


def test_a_mask_of_another_size_is_named(tmp_path):
    save(HOLE, tmp_path / "mask.png")
    with pytest.raises(InputError, match=r"mask.png is 48×40, but the picture is 20×10"):
        load_mask(tmp_path / "mask.png", (10, 20, 3))


def test_a_pictures_transparency_includes_the_erasers_soft_edge():
    pixels = np.array([[[9, 0], [9, 200], [9, 255]]], np.uint8)
    assert transparency_mask(pixels).tolist() == [[True, True, False]]
    assert transparency_mask(pixels[:, :1]).all()
    with pytest.raises(InputError, match="no transparency"):
        transparency_mask(grain((4, 4)))
