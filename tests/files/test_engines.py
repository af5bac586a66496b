import json
import os
import shutil
import subprocess
from urllib.parse import unquote

import numpy as np
import pytest
from PIL import Image

import texstudio
from tests.numerics.test_normals import HEIGHT, normal_map
from tests.support import grain
from texstudio import InputError, export_material
from texstudio.cli.main import main
from texstudio.files.engines import ENGINES, standard_maps
from texstudio.files.loading import load_maps
from texstudio.files.materials import encoding, find_maps

MAPS = {
    "colour": grain(HEIGHT.shape),
    "normal": np.uint8(np.rint(255 * normal_map(HEIGHT))),
    "height": np.uint16(30_000 + 2000 * HEIGHT),
    "roughness": grain(HEIGHT.shape, seed=1)[..., 0],
    "occlusion": grain(HEIGHT.shape, seed=2)[..., 0],
}
VALIDATE = """
const fs = require("fs"), path = require("path"), file = process.argv[1];
const read = async uri => fs.readFileSync(path.join(path.dirname(file), decodeURIComponent(uri)));
require("gltf-validator")
  .validateBytes(fs.readFileSync(file), {externalResourceFunction: read})
  .then(report => console.log(JSON.stringify(report)));
"""


def test_unreal_gets_orm_and_green_down_and_unity_a_mask_map(tmp_path):
    export_material(MAPS, tmp_path / "Wall", "unreal")
    export_material(MAPS, tmp_path / "Wall", "unity")
    files = {path.stem: np.asarray(Image.open(path)) for path in tmp_path.iterdir()}
    zero, ao, rough = np.zeros_like(MAPS["roughness"]), MAPS["occlusion"], MAPS["roughness"]
    assert np.array_equal(files["T_Wall_ORM"], np.dstack([ao, rough, zero]))
    assert np.array_equal(files["Wall_MaskMap"], np.dstack([zero, ao, zero, 255 - rough]))
    assert np.array_equal(files["T_Wall_N"][..., 1], 255 - MAPS["normal"][..., 1])
    assert np.array_equal(files["Wall_Normal"], MAPS["normal"])
    assert np.array_equal(files["T_Wall_H"], MAPS["height"])


@pytest.mark.parametrize("engine", ENGINES)
def test_an_engines_files_reopen_as_the_same_material(engine, tmp_path):
    paths = find_maps(export_material(MAPS, tmp_path / "wall", engine)[-1])
    reopened = standard_maps(paths, load_maps(paths))
    assert all(np.array_equal(reopened[role], pixels) for role, pixels in MAPS.items())


@pytest.mark.parametrize(
    ("word", "parts"),
    [
        ("arm", "occlusion roughness metalness"),
        ("rmao", "roughness metalness occlusion"),
        ("AmbientOcclusionRoughnessMetallic", "occlusion roughness metalness"),
        ("MetallicSmoothness", "metalness   smoothness"),
        ("metallicRoughness", " roughness metalness"),
        ("Gloss", "smoothness"),
    ],
)
def test_a_packed_maps_channels_follow_its_name(word, parts):
    assert encoding(f"rock_{word}.png") == parts.split(" ")


def test_godots_material_names_its_textures(tmp_path):
    material, *maps = export_material(MAPS, tmp_path / "wall.png", "godot")
    assert material.name == "wall.tres"
    assert all(f'path="{each.name}"' in material.read_text() for each in maps)


@pytest.mark.parametrize("roles", [[*MAPS], ["colour"], ["colour", "opacity", "emission"]])
def test_khronos_validator_accepts_the_gltf(roles, tmp_path):
    maps = MAPS | {"opacity": MAPS["height"], "emission": MAPS["colour"] / 255}
    scene, *_ = export_material({role: maps[role] for role in roles}, tmp_path / "é #1%", "gltf")
    images = json.loads(scene.read_text())["images"]
    assert all((tmp_path / unquote(each["uri"])).is_file() for each in images)
    node = shutil.which("node")
    done = node and subprocess.run([node, "-e", VALIDATE, scene], capture_output=True, text=True)
    if not os.environ.get("CI") and (not done or "Cannot find module" in done.stderr):
        pytest.skip("Needs node, with npm's gltf-validator in NODE_PATH.")
    report = json.loads(done.stdout)
    assert report["issues"]["numErrors"] == report["issues"]["numWarnings"] == 0
    assert sum("image" in each for each in report["info"]["resources"]) == len(images)


@pytest.mark.parametrize(
    ("maps", "engine", "message"),
    [
        (MAPS, "blender", "Choose from"),
        (MAPS["colour"], "unity", "dictionary"),
        (MAPS | {"bump": HEIGHT}, "unity", "among"),
        (MAPS | {"height": HEIGHT[:5]}, "unity", "one size"),
        (MAPS | {"normal": HEIGHT}, "unity", "three channels"),
    ],
)
def test_bad_input_is_explained_before_anything_is_written(maps, engine, message, tmp_path):
    with pytest.raises(InputError, match=message):
        export_material(maps, tmp_path / "wall", engine)
    assert not [*tmp_path.iterdir()]


def test_the_command_finds_the_maps_and_spares_them(tmp_path):
    for role, pixels in MAPS.items():
        texstudio.save(pixels, tmp_path / f"rock_{role}.png")
    command = ["export", str(tmp_path / "rock_normal.png"), "--engine", "godot", "-o"]
    assert main([*command, str(tmp_path / "rock")], None) == 2
    assert main([*command, str(tmp_path / "game" / "rock")], None) == 0
    assert len([*(tmp_path / "game").iterdir()]) == 5
