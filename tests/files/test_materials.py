from pathlib import Path

import pytest

from tests.support import grain
from texstudio import InputError, save
from texstudio.files.materials import find_maps, load_maps, map_outputs


@pytest.mark.parametrize(
    ("maps", "strangers"),
    [
        (
            ["rock_colour.png", "rock_normal.tif", "rock_ao.png"],
            ["rock2_normal.png", "rock_ao.txt"],
        ),
        (["Tiles_2K_Color.jpg", "Tiles_2K_NormalGL.jpg"], ["Tiles_4K_Color.jpg", "Tiles_2K.jpg"]),
        (["metal_plate_diff_1k.png", "metal_plate_nor_gl_1k.exr"], ["metal_plate_rough_2k.png"]),
        (["wood_Base_Color.png", "wood_Height.png", "wood_Ambient_Occlusion.png"], []),
        (["BarkAlbedo.tga", "BarkRoughness.tga"], []),
        (["albedo.png", "normal.png"], ["abnormal.png", "cacao.png"]),
        (["photo.jpg"], ["photo_normal.jpg"]),
    ],
)
def test_any_map_finds_its_material_colour_first(maps, strangers, tmp_path):
    for name in maps + strangers:
        (tmp_path / name).touch()
    for name in maps:
        assert [path.name for path in find_maps(tmp_path / name)] == maps


def test_maps_of_different_sizes_are_named(tmp_path):
    paths = [tmp_path / "a_colour.png", tmp_path / "a_normal.png"]
    save(grain((8, 8)), paths[0])
    save(grain((4, 6)), paths[1])
    with pytest.raises(InputError, match=r"a_normal.png is 6×4, but .*a_colour.png is 8×8"):
        load_maps(paths)


@pytest.mark.parametrize(
    ("maps", "outputs"),
    [
        (["rock_colour.png", "rock_normal.tif"], ["new.jpg", "new_normal.tif"]),
        (["rock_colour.png", "rock_normal.tif"], ["out/rock_colour.png", "out/rock_normal.tif"]),
        (["a_diff_1k.png", "a_nor_gl_1k.exr"], ["b_diff_2k.png", "b_nor_gl_2k.exr"]),
        (["a.png", "b.png", "other/b.png"], ["c.png", "c_b.png", "c_b_3.png"]),
    ],
)
def test_each_map_gets_its_own_output(maps, outputs):
    assert map_outputs(list(map(Path, maps)), Path(outputs[0])) == list(map(Path, outputs))
