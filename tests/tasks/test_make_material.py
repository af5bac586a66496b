import numpy as np
import pytest
from scipy import fft, ndimage

import texstudio
from tests.support import grain, seam_ratio
from texstudio import InputError
from texstudio.cli.main import main
from texstudio.files.materials import find_maps
from texstudio.tasks.api.pictures import inputs_of, result_of

SIDE = 192


def surface(seed=0):
    """A fractal that wraps, with a root mean square slope of 0.3."""
    frequency = np.hypot(fft.fftfreq(SIDE)[:, None], fft.rfftfreq(SIDE))
    noise = fft.rfft2(np.random.default_rng(seed).normal(size=(SIDE, SIDE)))
    height = fft.irfft2(noise / (frequency**2 + 0.02**2))
    return 0.3 * height / np.hypot(*map(np.std, np.gradient(height)))


def photograph(height, light, paint=(0.5, 0.4, 0.3)):
    down, across = (
        ndimage.correlate1d(height, [-0.5, 0, 0.5], axis, mode="wrap") for axis in (0, 1)
    )
    angle = np.radians(light)
    facing = (1 - across * np.cos(angle) + down * np.sin(angle)) / np.sqrt(
        2 + 2 * down**2 + 2 * across**2
    )
    return np.uint8(255 * ((0.05 + facing.clip(0))[..., None] * paint).clip(0, 1) ** (1 / 2.2))


def correlation(first, second):
    return np.corrcoef(np.ravel(first), np.ravel(second))[0, 1]


@pytest.mark.parametrize("light", [0, 60, 135, 250, -45])
def test_height_is_recovered_from_shading_and_not_from_brightness(light):
    photo = photograph(surface(), light)
    assert abs(correlation(photo.mean(axis=2), surface())) < 0.15
    assert correlation(texstudio.make_material(photo, light)["height"], surface()) > 0.85


@pytest.mark.parametrize("light", [35, 90, 140])
def test_a_light_from_above_is_found(light):
    note = result_of("material", inputs_of(photograph(surface(light), light)), {}).note
    assert abs(int(note.split()[-1].strip("°.")) - light) <= 6


def test_paint_of_another_hue_is_not_relief_and_stays_in_the_colour():
    is_moss = ndimage.gaussian_filter(surface(1), 2, mode="wrap") > 0
    paint = np.where(is_moss[..., None], (0.1, 0.25, 0.05), (0.5, 0.4, 0.3))
    photo = photograph(surface(), 120, paint)
    maps = texstudio.make_material(photo, 120, crevices=0, delight=1)
    assert correlation(maps["height"], surface()) > 0.75
    assert maps["colour"][is_moss, 0].std() < 0.5 * photo[is_moss, 0].std()
    assert maps["colour"][is_moss, 0].mean() == pytest.approx(photo[is_moss, 0].mean(), abs=5)


def test_normals_are_opengls_and_agree_with_the_height():
    maps = texstudio.make_material(photograph(surface(), 90), depth=0.5)
    right, up, out = np.moveaxis(maps["normal"] / 127.5 - 1, 2, 0)
    down, across = np.gradient(maps["height"].astype(float))
    assert np.abs(right**2 + up**2 + out**2 - 1).max() < 0.03
    assert correlation([right / out, up / out], [-across, down]) > 0.98
    assert np.hypot((right / out).std(), (up / out).std()) == pytest.approx(0.5, abs=0.02)
    assert maps["height"].dtype == np.uint16
    assert len(np.unique(maps["height"])) > 10_000
    assert correlation(maps["occlusion"], maps["height"]) > 0.3


def test_every_map_of_a_tile_tiles():
    for pixels in texstudio.make_material(photograph(surface(), 135)[:, :, ::-1]).values():
        assert max(seam_ratio(pixels, 0), seam_ratio(pixels, 1)) < 1.4


@pytest.mark.parametrize(("crevices", "sign"), [(1, -1), (-1, 1)])
def test_mortar_can_be_made_deep_whether_dark_or_pale(crevices, sign):
    is_mortar = (np.indices((96, 96)) % 16 < 2).any(axis=0)
    height = texstudio.make_material(0.5 + 0.3 * sign * is_mortar, crevices=crevices)["height"]
    assert height[is_mortar].mean() < height[~is_mortar].mean() - 10_000


@pytest.mark.parametrize(
    "photo",
    [
        np.zeros((8, 9), np.uint8),
        np.full((20, 9, 3), 0.5, np.float16),
        grain((31, 17), 4).astype(np.uint16) * 257,
        grain((16, 40), 2),
        grain((16, 16)) * 40.0 - 3000,
    ],
)
def test_the_colour_keeps_the_photos_depth_and_alpha(photo):
    maps = texstudio.make_material(photo)
    assert (maps["colour"].dtype, maps["colour"].shape) == (photo.dtype, photo.shape)
    assert all(
        each.shape[:2] == photo.shape[:2] and np.isfinite(each).all() for each in maps.values()
    )
    if photo.shape[2:] in ((2,), (4,)):
        assert np.array_equal(maps["colour"][..., -1], photo[..., -1])


@pytest.mark.parametrize("light", ["left", np.nan, True])
def test_a_light_that_is_no_angle_is_refused(light):
    with pytest.raises(InputError, match="angle in degrees"):
        texstudio.make_material(grain((16, 16)), light)


@pytest.mark.parametrize("output", ["wall.png", "wall_colour.jpg", "wall_metal.tif", "wall.dds"])
def test_the_command_writes_a_set_that_reopens_from_any_map(output, tmp_path):
    texstudio.save(photo := grain((32, 32)), tmp_path / "photo.png")
    arguments = [
        "material",
        str(tmp_path / "photo.png"),
        "--light",
        "0",
        "-o",
        str(tmp_path / output),
    ]
    assert main(arguments, None) == 0
    maps = find_maps(tmp_path / output)
    assert len(maps) == 5
    assert maps[0].name == output
    assert all(find_maps(each) == maps for each in maps)
    assert np.array_equal(texstudio.load(maps[1]), texstudio.make_material(photo, 0)["normal"])
    assert not output.endswith("dds") or {each.suffix for each in maps} == {".dds"}
