from itertools import chain
from pathlib import Path

import pytest

from tests.support import grain
from texstudio import InputError, save
from texstudio.files.loading import load_maps
from texstudio.files.materials import find_maps, map_outputs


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


PRESETS = {
    "Unreal": "T_{}_BC T_{}_N T_{}_ORM T_{}_E",
    "Unreal, unpacked": "T_{}_D T_{}_R T_{}_M T_{}_AO T_{}_H",
    "single letters": "{}_d {}_n {}_s",
    "Substance for Unreal": "{}_BaseColor {}_Normal {}_OcclusionRoughnessMetallic {}_Emissive",
    "Substance for Unity": "{}_AlbedoTransparency {}_MetallicSmoothness {}_Normal {}_Emission",
    "Unity specular": "{}_AlbedoTransparency {}_SpecularSmoothness {}_Normal",
    "HDRP": "{}_BaseMap {}_MaskMap {}_Normal {}_Emissive",
    "Substance PBR": "{}_Base_Color {}_Height {}_Metallic {}_Mixed_AO {}_Normal_DirectX {}_Normal",
    "glTF": "{}_baseColor {}_occlusionRoughnessMetallic {}_normal",
    "UDIM and OCIO": "{}_BaseColor_sRGB.1001 {}_Roughness_Raw.1001 {}_Normal_Raw.1001",
    "Poliigon": "{}_COL_VAR1_2K {}_COL_VAR2_2K {}_NRM_2K {}_GLOSS_2K {}_DISP16_2K {}_REFL_2K",
    "Poliigon metal": "{}_COL_2K_METALNESS {}_METALNESS_2K_METALNESS {}_NRM16_2K_METALNESS",
    "ArmorPaint": "{}_base {}_nor {}_occ {}_rough {}_metal {}_height {}_opac {}_subs",
    "ArmorPaint for Unity": "{}_base {}_nor {}_mos",
}


@pytest.mark.parametrize("preset", PRESETS)
def test_a_makers_maps_find_each_other_and_no_neighbour(preset, tmp_path):
    materials = ["Rock", "Rock2", "RockMoss", "Rock_Wet", "Rock_Metal", "Metal_Plate", "Rock_A"]
    sets = [[f"{each.format(name)}.png" for each in PRESETS[preset].split()] for name in materials]
    for name in chain(*sets):
        (tmp_path / name).touch()
    for maps in sets:
        for name in maps:
            found = [path.name for path in find_maps(tmp_path / name)]
            assert sorted(found) == sorted(maps)
            assert found[0] == (name if "VAR2" in name else maps[0])


def test_a_lettered_series_is_no_material(tmp_path):
    paths = [tmp_path / f"scan_{letter}.png" for letter in "abcdehms"]
    for path in paths:
        path.touch()
    assert [find_maps(path) for path in paths] == [[path] for path in paths]
