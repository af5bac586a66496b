"""Finds the maps of a PBR material, which are files whose names differ in one word."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from texstudio.errors import InputError
from texstudio.files.formats import SUFFIXES
from texstudio.files.loading import load
from texstudio.records.picture import Picture

_ROLES = {
    "colour": "base[_ -]?colou?r|colou?r|albedo|diffuse|diff|col",
    "normal": "(?:normal|nor)[_ -]?(?:gl|dx|opengl|directx)|normals?|nor|nrm",
    "roughness": "roughness|rough|glossiness|gloss",
    "height": "height|displacement|disp|bump",
    "occlusion": "ambient[_ -]?occlusion|occlusion|ao",
    "metalness": "metalness|metallic|metal",
    "specular": "specular|spec",
    "emission": "emission|emissive",
    "opacity": "opacity",
    "packed": "arm|orm",
}
_ANY_ROLE = "|".join(f"(?P<{role}>{words})" for role, words in _ROLES.items())
# The last role word in a name decides, so "metal_plate_diff_2k" is a colour map.
_NAME = re.compile(
    rf"(?P<before>.*(?:[_ .-]|(?-i:(?<=[a-z0-9])(?=[A-Z])))|)(?P<word>{_ANY_ROLE})"
    r"(?P<after>[_ .-].*|)",
    re.IGNORECASE | re.DOTALL,
)
_SPLIT_ROLE = re.compile(r"(base|ambient)[_ -]?$", re.IGNORECASE)


@dataclass(frozen=True)
class _MapName:
    before: str
    word: str
    after: str
    role: str

    @property
    def material(self) -> tuple[str, str]:
        return self.before.lower(), self.after.lower()


def _parse(path: Path) -> _MapName | None:
    if not (match := _NAME.fullmatch(path.stem)):
        return None
    role = next(role for role in _ROLES if match[role])
    before = _SPLIT_ROLE.sub("", match["before"])
    return _MapName(before, path.stem[len(before) : match.end("word")], match["after"], role)


def map_role(path: Path) -> str | None:
    """Return a map's role by its file name: "colour", "normal", "roughness" and so on."""
    name = _parse(path)
    return name.role if name else None


def find_maps(path: Path) -> list[Path]:
    """Return all maps of the material of ``path``, colour first, or ``[path]`` if it is no map."""
    own = _parse(path)
    if own is None:
        return [path]
    try:
        siblings = sorted(path.parent.iterdir())
    except OSError:
        return [path]
    found = {own.word.lower(): (own.role, path)}
    # If a map exists in two formats, prefer the format of this file.
    for sibling in sorted(siblings, key=lambda each: each.suffix != path.suffix):
        name = _parse(sibling) if sibling.suffix.lower() in SUFFIXES else None
        if name and name.material == own.material:
            found.setdefault(name.word.lower(), (name.role, sibling))
    order = list(_ROLES)
    return [each for _, each in sorted(found.values(), key=lambda pair: order.index(pair[0]))]


def load_maps(paths: Sequence[Path]) -> tuple[Picture, ...]:
    """Load a material's maps, and check that they have the same size."""
    pictures = tuple(load(path) for path in paths)
    sizes = [f"{each.pixels.shape[1]}×{each.pixels.shape[0]}" for each in pictures]
    for path, size in zip(paths, sizes, strict=True):
        if size != sizes[0]:
            raise InputError(
                f"{path} is {size}, but {paths[0]} is {sizes[0]}. "
                "Resize a material's maps to one size."
            )
    return pictures


def map_outputs(maps: Sequence[Path], output: Path) -> list[Path]:
    """Return an output path for each of ``maps``, given that the first is saved to ``output``.

    With ``new.png`` or ``new_colour.png``, ``rock_normal.tif`` goes to ``new_normal.tif``: it
    keeps its format, and so its depth. If the first map keeps its name, all of them do.
    """
    target = _parse(output)
    if target is None or target.role != map_role(maps[0]):
        target = _MapName(f"{output.stem}_", "", "", "")
    outputs = [output]
    for number, path in enumerate(maps[1:], start=2):
        word = name.word if (name := _parse(path)) else path.stem
        suffix = path.suffix if path.suffix.lower() in SUFFIXES else output.suffix
        stem = path.stem if output.stem == maps[0].stem else target.before + word + target.after
        candidate = output.with_name(stem + suffix)
        taken = candidate.name.lower() in (each.name.lower() for each in outputs)
        outputs.append(candidate.with_stem(f"{candidate.stem}_{number}") if taken else candidate)
    return outputs
