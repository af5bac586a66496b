import numpy as np
import pytest
from PIL import Image
from scipy import ndimage
from skimage import data

from tests.support import grain, square
from texstudio import InputError, Picture, load, save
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


@pytest.mark.parametrize(
    "suffix", [".png", ".tif", ".bmp", ".gif", ".webp", ".tga", ".exr", ".jxl", ".dds"]
)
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
        load_mask(tmp_path / "mask.png", Picture(grain((10, 20))))


def test_a_pictures_transparency_includes_the_erasers_soft_edge():
    pixels = np.array([[[9, 0], [9, 200], [9, 255]]], np.uint8)
    assert transparency_mask(pixels).tolist() == [[True, True, False]]
    assert transparency_mask(pixels[:, :1]).all()
    with pytest.raises(InputError, match="no transparency"):
        transparency_mask(grain((4, 4)))


PHOTO = data.coffee()[100:260, 150:358]
PAINTED = square(PHOTO.shape, 50, 70, 30)


@pytest.mark.parametrize("colour", [(255, 0, 0), (255, 255, 255), (0, 0, 0), (40, 200, 90)])
@pytest.mark.parametrize(("suffix", "most_wrong"), [(".png", 0), (".jpg", 0.1)])
def test_the_paint_on_a_copy_of_the_picture_is_the_hole(colour, suffix, most_wrong, tmp_path):
    copy = np.where(PAINTED[..., None], np.uint8(colour), PHOTO)
    Image.fromarray(copy).save(tmp_path / f"copy{suffix}", quality=90)
    mask, (notice,) = load_mask(tmp_path / f"copy{suffix}", Picture(PHOTO))
    assert (mask != PAINTED).sum() <= most_wrong * PAINTED.sum()
    assert "painted copy" in notice


def test_another_photo_is_refused_as_a_mask(tmp_path):
    save(PHOTO[::-1], tmp_path / "other.png")
    with pytest.raises(InputError, match="colour photo"):
        load_mask(tmp_path / "other.png", Picture(PHOTO))


@pytest.mark.parametrize("name", AS_PEOPLE_MAKE_THEM)
def test_a_mask_is_not_taken_for_a_copy_of_a_picture_that_resembles_it(name, tmp_path):
    AS_PEOPLE_MAKE_THEM[name].save(tmp_path / name)
    scratch_at_night = np.where(HOLE[..., None], np.uint8(255), grain(HOLE.shape) // 24)
    scratch_at_night[2:5, 2:5] = 200
    np.testing.assert_array_equal(load_mask(tmp_path / name, Picture(scratch_at_night))[0], HOLE)


@pytest.mark.parametrize("orientation", [1, 5, 6, 7, 8])
def test_a_rotation_is_named_only_when_it_is_the_cause(orientation, tmp_path):
    exif = Image.Exif()
    exif[274] = orientation
    stored = HOLE if orientation > 1 else HOLE.T
    Image.fromarray(grain(stored.shape)).save(tmp_path / "photo.jpg", exif=exif)
    save(HOLE, tmp_path / "mask.png")
    with pytest.raises(InputError, match=r"48×40.*40×48") as caught:
        load_mask(tmp_path / "mask.png", load(tmp_path / "photo.jpg"))
    assert ("rotated" in str(caught.value)) == (orientation > 1)


@pytest.mark.parametrize(
    ("name", "levels"),
    [
        ("ids.png", np.array([0, 1, 2, 3], "u1")),
        ("ids.png", np.array([0, 5, 70, 1000], "u2")),
        ("ids.png", np.array([0, 40, 120, 255], "u1")),
        ("ids.png", np.array([(0, 0, 0), (64, 0, 0), (0, 128, 0), (224, 224, 192)], "u1")),
        ("ids.tif", np.array([0, 1, 2, 9], "f4")),
    ],
)
def test_every_numbered_object_is_in_the_hole(name, levels, tmp_path):
    objects = sum(number * square((40, 48), 9, 14 * number - 12, 12) for number in (1, 2, 3))
    save(levels[objects], tmp_path / name)
    np.testing.assert_array_equal(load_mask(tmp_path / name)[0], objects > 0)


@pytest.mark.parametrize("blur", [1, 8, 40])
def test_a_soft_edge_is_not_taken_for_numbered_objects(blur, tmp_path):
    soft = ndimage.gaussian_filter(square((500, 500), 150, 150, 200) * 255.0, blur).astype("u1")
    save(soft, tmp_path / "soft.png")
    np.testing.assert_array_equal(load_mask(tmp_path / "soft.png")[0], soft > soft.max() / 2)
