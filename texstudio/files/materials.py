"""Finds the maps of a PBR material, which are files whose names differ in one word."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

import numpy as np
from PIL import Image, ImageStat

from texstudio.files.formats import READ_SUFFIXES, SUFFIXES
from texstudio.numerics.arrays import Array
from texstudio.numerics.normals import is_green_up
from texstudio.records.picture import PACKED, Picture, has_transparency, with_extra_channels

_PARTS = "ambient|occlusion|ao|roughness|rough|metallic|metalness|metal|smoothness|gloss|specular"
_ROLES = {
    "colour": "base[_ -]?(?:colou?r|map)|colou?r|albedo(?:transparency)?|diffuse|diff|base|alb"
    r"|col(?:[_ -]?var\d)?|alphamasked(?:[_ -]?var\d)?|bca?|[bcd]",
    "normal": "(?:normal|nor)[_ -]?(?:gl|dx|opengl|directx)|normal(?:s|map)?|nor|nrm(?:16)?|n",
    "roughness": "roughness|rough|glossiness|gloss|smoothness|smooth|r",
    "height": "height(?:map)?|displacement|(?:disp|bump)(?:16)?|h",
    "occlusion": "(?:ambient|mixed)[_ -]?(?:occlusion|ao)|occlusion|occ|ao|o",
    "metalness": "metalness|metallic|metal|mt|m",
    "specular": "specular(?:[_ -]?(?:level|colou?r))?|spec|reflection|refl|ior|f0|s",
    "emission": "emiss(?:ion|ive)(?:[_ -]?colou?r)?|emis|e",
    "opacity": "opacity|opac|a",
    "packed": f"(?:{_PARTS}){{2,4}}(?:map)?|mask_?map|arm|orm|ordp?|rma|mra|[mr]{{2}}ao|mos|mer|sh",
    "other": "(?:scattering|sheen)(?:colou?r|roughness|opacity)?|subsurface|subs|sss|cavity|fuzz"
    "|transmissi(?:on|ve)|translucency|anisotropy[_ -]?(?:angle|level)|curvature|thickness",
}
_CHANNEL_ROLES = {role[0]: role for role in ("occlusion", "roughness", "metalness", "smoothness")}
_CHANNEL_ROLES |= {"a": "occlusion", "g": "smoothness", "d": "height"}
_PACKINGS = {
    "maskmap": "mo-s",
    "mos": "mo-s",
    "metallicsmoothness": "m--s",
    "specularsmoothness": "---s",
    "metallicroughness": "-rm",
}
"""The initials of each channel's role, where the name does not spell them in order."""
_FOR_ALL = (".dds", ".ora", ".psb", ".psd")
"""A set is never partly in these formats."""
_ANY_ROLE = "|".join(f"(?P<{role}>{words})" for role, words in _ROLES.items())
_WORD = re.compile(rf"(?:{_ANY_ROLE})(?=[_ .-]|$)", re.IGNORECASE)
_WORD_START = re.compile(r"^|(?<=[_ .-])|(?<=[a-z0-9])(?=[A-Z][a-zA-Z])")
# Poliigon ends every name in its workflow, which is no map's role.
_WORKFLOW = re.compile(r"(?<=\dK_)(METALNESS|SPECULAR)$")
# Substance may end each name in its own map's colour space.
_COLOUR_SPACE = re.compile(r"_(srgb|raw|linear|acescg|(aces|utility) - [^.]*)(?=\.|$)")


@dataclass(frozen=True)
class _MapName:
    before: str
    word: str
    after: str
    role: str

    @property
    def material(self) -> tuple[str, str]:
        return self.before.lower(), _COLOUR_SPACE.sub("", self.after.lower())

    @property
    def is_doubtful(self) -> bool:
        """A single letter may just number a series, unless the name has Unreal's prefix."""
        return len(self.word) == 1 and not self.before.startswith(("T_", "TX_"))


@lru_cache(maxsize=256)
def _readings(path: Path) -> list[_MapName]:
    """Return each way to read a name as a map's, the likeliest first.

    That is the last role word, so "metal_plate_diff_2k" is a colour map, at its longest.
    """
    stem, searched = path.stem, _WORKFLOW.sub("", path.stem)
    words = (_WORD.match(searched, start.end()) for start in _WORD_START.finditer(searched))
    names = [
        _MapName(stem[: word.start()], word[0], stem[word.end() :], str(word.lastgroup))
        for word in words
        if word
    ]
    return sorted(names, key=lambda name: (name.is_doubtful, len(name.after), -len(name.word)))


def _parse(path: Path) -> _MapName | None:
    return next(iter(_readings(path)), None)


def map_role(path: Path) -> str | None:
    """Return a map's role by its file name: "colour", "normal", "roughness" and so on."""
    name = _parse(path)
    return name.role if name else None


def holds_data(path: Path) -> bool:
    """Return True if the name ends as that of a map with no colours, such as a normal map."""
    name = _parse(path)
    if name is None or name.is_doubtful or name.role in ("colour", "emission"):
        return False
    return not re.search("[a-z]{3}", name.material[1])  # Not "metal_plate" or "rough_sea".


def map_roles(names: Sequence[str | Path]) -> list[str | None]:
    """Return the role of each map of a material. The colour may go by the material's bare name."""
    if not names:
        return []
    first, *others = map(Path, names)
    role = map_role(first)
    if role is None or any(each.stem.startswith(f"{first.stem}_") for each in others):
        role = "colour"
    return [role, *map(map_role, others)]


def encoding(name: str | Path) -> list[str]:
    """Return what the channels of a grey or packed map hold. Gloss is "smoothness"."""
    if (parsed := _parse(Path(name))) is None:
        return []
    word = parsed.word.lower().replace("_", "")
    if parsed.role != "packed":
        return ["smoothness" if re.match("gloss|smooth", word) else parsed.role]
    parts = re.findall(_PARTS, word.replace("ambient", ""))
    initials = "".join(each[0] for each in parts) if len(parts) > 1 else word.replace("ao", "o")
    return [_CHANNEL_ROLES.get(letter, "") for letter in _PACKINGS.get(word, initials)]


def has_green_up(name: str | Path, normals: Array) -> bool:
    """Whether a normal map is OpenGL's, by its name or else by its slopes."""
    word = parsed.word.lower() if (parsed := _parse(Path(name))) else ""
    if word.endswith(("gl", "dx", "directx")):
        return word.endswith("gl")
    return normals.shape[2:] in ((), (1,)) or is_green_up(normals)


def find_maps(path: Path) -> list[Path]:
    """Return all maps of the material of ``path``, colour first, or ``[path]`` if it is no map."""
    try:
        siblings = sorted(path.parent.iterdir())
    except OSError:
        return [path]
    # If a map exists in two formats, prefer the format of this file.
    siblings.sort(key=lambda each: each.suffix != path.suffix)
    pictures = [each for each in siblings if each.suffix.lower() in READ_SUFFIXES]
    for own in (*_readings(path), _bare(path)):
        found = {own.word.lower(): (own, path)}
        for sibling in pictures:
            if sibling.name.lower().startswith(own.before.lower()[:-1]):
                for name in (*_readings(sibling), _bare(sibling)):
                    if name.material == own.material:
                        found.setdefault(name.word.lower(), (name, sibling))
        if "" in found and not _is_colour_of(list(found.values())):
            del found[""]
        maps = sorted(found.values(), key=lambda pair: list(_ROLES).index(pair[0].role))
        if not {"colour", "normal"} <= {name.role for name, _ in maps}:
            maps = [] if own.is_doubtful else [pair for pair in maps if not pair[0].is_doubtful]
        if len({name.role for name, _ in maps}) > 1 and own.word.lower() in found:
            return [each for _, each in maps]
    return [path]


def _bare(path: Path) -> _MapName:
    """Read ``new.png`` as the colour of ``new_normal.png``."""
    return _MapName(f"{path.stem}_", "", "", "colour")


def _is_colour_of(maps: Sequence[tuple[_MapName, Path]]) -> bool:
    """Whether the bare name among ``maps`` is their colour, and not a photo beside a copy of it."""
    named = [(name, path) for name, path in maps if name.word]
    if any(name.role == "colour" for name, _ in named):
        return False
    return len(named) > 1 or any(_looks_like_data(path) for _, path in named)


def _looks_like_data(path: Path) -> bool:
    """Whether a file is grey, or has the blue of a normal map, or is in a format for such maps."""
    try:
        with Image.open(path) as image:
            image.thumbnail((32, 32))
            red, green, blue = ImageStat.Stat(image.convert("RGB")).mean
    except (OSError, ValueError, Image.DecompressionBombError):
        return path.suffix.lower() not in (".jpg", ".jpeg")
    return red == green == blue or max(abs(red - 128), abs(green - 128), 255 - blue) < 48


def with_packed_alpha(picture: Picture, path: Path) -> Picture:
    """Mark alpha as data in a map that is not a colour map, where engines keep smoothness.

    A short word may belong to a cut-out, as in "robot_arm", so it needs its material beside it.
    """
    name = _parse(path) if has_transparency(picture) else None
    if name is None or name.role in ("colour", "emission", "opacity"):
        return picture
    is_certain = name.role == "packed" and name.word.lower() != "arm"
    if not is_certain and len(find_maps(path)) == 1:
        return picture
    return with_extra_channels(picture, PACKED)


def map_outputs(maps: Sequence[str | Path], output: Path) -> list[Path]:
    """Return an output path for each of ``maps``, given that the first is saved to ``output``.

    With ``new.png`` or ``new_colour.png``, ``rock_normal.tif`` goes to ``new_normal.tif``: it
    keeps its format, and so its depth, unless the output is DDS or has layers. If the first map
    keeps its name, all of them do.
    """
    target = _parse(output)
    if target is None or target.role != map_roles(maps)[0]:
        target = _bare(output)
    outputs = [output]
    for number, path in enumerate(map(Path, maps[1:]), start=2):
        word = name.word if (name := _parse(path)) else path.stem
        keeps_format = path.suffix.lower() in SUFFIXES and output.suffix.lower() not in _FOR_ALL
        suffix = path.suffix if keeps_format else output.suffix
        stem = (
            path.stem if output.stem == Path(maps[0]).stem else target.before + word + target.after
        )
        candidate = output.with_name(stem + suffix)
        taken = candidate.name.lower() in (each.name.lower() for each in outputs)
        outputs.append(candidate.with_stem(f"{candidate.stem}_{number}") if taken else candidate)
    return outputs


@cache
def made_names(photo: str | Path, roles: tuple[str, ...]) -> tuple[str, ...]:
    """Return the file names of maps in these ``roles`` that are made from ``photo``."""
    paths = map_outputs([Path(f"{role}.png") for role in roles], Path(photo))
    return tuple(path.name for path in paths)


def split_variations(maps: Sequence[Picture], count: int) -> list[list[Picture]]:
    """Cut a row of ``count`` tiles apart, and return the maps of each."""
    parts = (map(each.with_pixels, np.split(each.pixels, count, axis=1)) for each in maps)
    return [*map(list, zip(*parts, strict=True))]


def variation_paths(output: Path, count: int) -> list[Path]:
    """Number a material's name, so that ``new.png`` becomes ``new_1.png`` and ``new_2.png``."""
    name = _parse(output)
    if not (name and name.role == "colour" and name.before and not name.is_doubtful):
        name = _bare(output)
    ending = f"_{name.word}{name.after}" if name.word else ""
    numbered = [output.with_stem(f"{name.before}{n}{ending}") for n in range(1, count + 1)]
    return numbered if count > 1 else [output]
