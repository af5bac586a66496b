"""Exports a material with the names, packing and direction of green that a game engine expects."""

import base64
import json
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

import numpy as np

from texstudio.errors import InputError
from texstudio.files.atomic import atomic_write, check_writable
from texstudio.files.depths import to_depth
from texstudio.files.loading import as_path
from texstudio.files.materials import encoding, has_green_up, map_roles
from texstudio.files.saving import save
from texstudio.numerics.arrays import Array
from texstudio.numerics.normals import inverted, with_green_flipped
from texstudio.records.checks import as_maps
from texstudio.records.picture import Picture, colour_count, has_transparency, white

_GREY_ROLES = ("height", "roughness", "occlusion", "metalness", "opacity")
_ROLES = ("colour", "normal", "emission", *_GREY_ROLES)
_USUAL = {"occlusion": 255, "roughness": 179, "metalness": 0, "": 0}
_ORM = ("occlusion", "roughness", "metalness")
_WRITTEN = ("colour", "normal", "packed", "height", "emission")
_FLOAT, _VERTICES, _TRIANGLE_STRIP = 5126, 34962, 5

Names = Mapping[str, str]
"""The file name of each map that is written, by its role."""


def _godot_material(names: Names, colour: Picture) -> str:
    slots = {"colour": "albedo", "packed": "orm", "height": "heightmap"}
    lines = ['[gd_resource type="ORMMaterial3D" format=3]', ""]
    for role, name in names.items():
        path = json.dumps(name, ensure_ascii=False)
        lines.append(f'[ext_resource type="Texture2D" path={path} id="{role}"]')
    lines += ["", "[resource]", "ao_enabled = true"]
    lines += [f"{role}_enabled = true" for role in ("normal", "emission") if role in names]
    lines += [f'{slots.get(role, role)}_texture = ExtResource("{role}")' for role in names]
    lines += ["transparency = 1"] * has_transparency(colour)
    return "\n".join([*lines, ""])


def _gltf_scene(names: Names, colour: Picture) -> str:
    """Return a scene of one rectangle, 1 m high, that faces the viewer and wears the material."""
    height, width = colour.pixels.shape[:2]
    uv, flat = np.array([(0, 0), (0, 1), (1, 0), (1, 1)]), np.tile((0, 0, 0, 1, 1, 0, 0, 1), (4, 1))
    vertices = np.hstack([(uv - 0.5) * (width / height, -1), flat, uv]).astype("<f4")
    columns = {"POSITION": (0, 3), "NORMAL": (3, 6), "TANGENT": (6, 10), "TEXCOORD_0": (10, 12)}
    accessors = [
        {"bufferView": 0, "byteOffset": 4 * start, "componentType": _FLOAT, "count": 4}
        | {"type": f"VEC{stop - start}"}
        | {end: getattr(vertices[:, start:stop], end)(axis=0).tolist() for end in ("min", "max")}
        for start, stop in columns.values()
    ]
    mesh = {"attributes": {name: index for index, name in enumerate(columns)}, "material": 0}
    size = {"byteLength": vertices.nbytes}
    data = f"data:application/octet-stream;base64,{base64.b64encode(vertices.tobytes()).decode()}"
    texture = {role: {"index": i} for i, role in enumerate(r for r in names if r != "height")}
    material = {
        "pbrMetallicRoughness": {
            "baseColorTexture": texture["colour"],
            "metallicRoughnessTexture": texture["packed"],
        },
        "occlusionTexture": texture["packed"],
        "normalTexture": texture.get("normal"),
        "emissiveTexture": texture.get("emission"),
        "emissiveFactor": [1, 1, 1] if "emission" in texture else None,
        "alphaMode": "BLEND" if has_transparency(colour) else None,
    }
    scene = {
        "asset": {"version": "2.0", "generator": "Texture Studio"},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [mesh | {"mode": _TRIANGLE_STRIP}]}],
        "materials": [{key: value for key, value in material.items() if value}],
        "textures": [{"source": each["index"]} for each in texture.values()],
        "images": [{"uri": quote(os.fsencode(names[role]))} for role in texture],
        "accessors": accessors,
        "bufferViews": [
            size | {"buffer": 0, "byteStride": vertices[0].nbytes, "target": _VERTICES}
        ],
        "buffers": [size | {"uri": data}],
    }
    return json.dumps(scene, indent=1)


class Engine(NamedTuple):
    label: str
    words: str
    """The last word in the names of the colour, normal, packed, height and emission maps."""
    packing: tuple[str, ...] = _ORM
    prefix: str = ""
    green_up: bool = True
    suffix: str = ""
    describe: Callable[[Names, Picture], str] | None = None
    """Returns the text of the file with that suffix, which ties the maps together."""


ENGINES = {
    "gltf": Engine(
        "glTF",
        "baseColor normal occlusionRoughnessMetallic height emissive",
        suffix=".gltf",
        describe=_gltf_scene,
    ),
    "godot": Engine(
        "Godot", "albedo normal orm height emission", suffix=".tres", describe=_godot_material
    ),
    "unity": Engine(
        "Unity",
        "BaseMap Normal MaskMap Height Emission",
        ("metalness", "occlusion", "", "smoothness"),
    ),
    "unreal": Engine("Unreal", "BC N ORM H E", prefix="T_", green_up=False),
}


def export_material(
    maps: Mapping[str, Array | Picture], path: str | os.PathLike[str], engine: str
) -> list[Path]:
    """Write a material for "gltf", "godot", "unity" or "unreal", and return the files' paths.

    ``maps`` are named as :func:`make_material` returns them, with OpenGL's normals. There may also
    be "metalness", "opacity" and "emission". The files are named after ``path``, and go beside it.
    """
    if not isinstance(maps, Mapping) or "colour" not in maps or maps.keys() - _ROLES:
        raise InputError(
            f'A material needs a "colour", and its other maps are among {", ".join(_ROLES[1:])}. '
            "Pass a dictionary of them, as make_material returns."
        )
    paths = engine_paths(maps, as_path(path), engine)
    for each in paths.values():
        check_writable(each)
    as_maps([*maps.values()])
    pictures = {
        role: each if isinstance(each, Picture) else Picture(np.asarray(each), is_data=True)
        for role, each in maps.items()
    }
    pictures = _converted(pictures, chosen := ENGINES[engine])
    for role, picture in pictures.items():
        save(picture, paths[role])
    if chosen.describe:
        text = chosen.describe({role: paths[role].name for role in pictures}, pictures["colour"])
        with atomic_write(paths["material"]) as stream:
            stream.write(text.encode(errors="surrogateescape"))
    return list(paths.values())


def engine_paths(roles: Iterable[str | None], path: Path, engine: str) -> dict[str, Path]:
    """Return the file for each map that is written, after any that describes the material."""
    if not isinstance(engine, str) or engine not in ENGINES:
        raise InputError(f"There is no engine {engine!r}. Choose from {', '.join(ENGINES)}.")
    if not path.stem:
        raise InputError(f"{path} names no material. Add a name, as in {path / 'wall'}.")
    chosen = ENGINES[engine]
    name = chosen.prefix + path.stem.removeprefix(chosen.prefix)
    words = dict(zip(_WRITTEN, chosen.words.split(), strict=True))
    kept = (role for role in _WRITTEN if role in (*roles, "packed"))
    paths = {role: path.with_name(f"{name}_{words[role]}.png") for role in kept}
    return {"material": path.with_name(name + chosen.suffix), **paths} if chosen.describe else paths


def _converted(maps: Mapping[str, Picture], engine: Engine) -> dict[str, Picture]:
    pixels = {role: np.atleast_3d(each.pixels) for role, each in maps.items()}
    colour, data = pixels["colour"], {}
    levels = {role: np.full(colour.shape[:2], level, np.uint8) for role, level in _USUAL.items()}
    levels |= {role: to_depth(pixels[role][..., 0], np.uint8) for role in _USUAL if role in maps}
    levels["smoothness"] = 255 - levels["roughness"]
    data["packed"] = np.dstack([levels[role] for role in engine.packing])
    if "normal" in maps:
        if (normal := pixels["normal"][..., :3]).shape[2] < 3:
            raise InputError("The normal map is grey, but needs three channels.")
        data["normal"] = normal if engine.green_up else with_green_flipped(normal)
    if "height" in maps:
        height = pixels["height"][..., 0]
        if not 0 <= height.min() <= height.max() <= white(height):
            height = (height - height.min()) / (np.ptp(height) or 1)
        data["height"] = to_depth(height, np.uint16)
    result = {role: maps[role] for role in ("colour", "emission") if role in maps}
    if "opacity" in maps:
        channels = colour[..., : colour_count(colour)], to_depth(pixels["opacity"], colour.dtype)
        result["colour"] = maps["colour"].with_pixels(np.dstack([channels[0], channels[1][..., 0]]))
    return result | {role: Picture(each, is_data=True) for role, each in data.items()}


def standard_maps(names: Sequence[str | Path], pictures: Sequence[Picture]) -> dict[str, Picture]:
    """Return a set of files as :func:`export_material` takes it: unpacked, and with green up."""
    maps: dict[str, Picture] = {}
    for name, role, picture in zip(names, map_roles(names), pictures, strict=True):
        if role == "normal" and not has_green_up(name, picture.pixels):
            picture = picture.with_pixels(with_green_flipped(picture.pixels))
        if role in ("colour", "normal", "emission"):
            maps.setdefault(role, picture)
            continue
        planes = np.moveaxis(np.atleast_3d(picture.pixels), 2, 0)
        for part, plane in zip(encoding(name), planes, strict=False):
            if part == "smoothness":
                maps.setdefault("roughness", Picture(inverted(plane)))
            elif part in _GREY_ROLES:
                maps.setdefault(part, Picture(plane))
    return maps
