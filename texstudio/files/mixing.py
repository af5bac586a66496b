"""Reads and writes what Mix takes from files: its layout, and its exemplars' other maps."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from texstudio.errors import InputError
from texstudio.files.depths import to_depth
from texstudio.files.engines import standard_maps
from texstudio.files.loading import load, load_maps
from texstudio.files.materials import encoding, find_maps, has_green_up, map_roles
from texstudio.numerics.arrays import Array, Ints
from texstudio.numerics.normals import inverted, with_green_flipped
from texstudio.records.inputs import KEEP
from texstudio.records.picture import Picture, has_transparency, white


def load_layout(path: Path, count: int) -> Ints:
    """Return the labels of ``count`` textures, from the even steps of grey that segment writes.

    Transparency keeps the picture, and so does black if there is only one texture.
    """
    picture = load(path)
    values = np.nan_to_num(np.atleast_3d(picture.pixels) / white(picture.pixels)).clip(0, 1)
    grey = values[..., : 3 if values.shape[2] > 2 else 1].mean(axis=2)
    labels = np.rint(grey * max(count - 1, 1)).astype(np.int32) - (count == 1)
    return np.where(values[..., -1] > 0.5, labels, KEEP) if has_transparency(picture) else labels


def layout_picture(layout: Ints, count: int) -> Picture:
    grey = 255 * layout // (count - 1) if count > 1 else 255 + 0 * layout
    return Picture(
        np.dstack([grey, np.full_like(grey, 255)]).astype("u1") * (layout != KEEP)[..., None]
    )


def maps_to_match(
    exemplar: Path, names: Sequence[str | Path], pictures: Sequence[Picture]
) -> tuple[Array, ...]:
    """Load the maps beside ``exemplar`` that match a material's other maps, in role and coding."""
    if len(names) < 2:
        return ()
    paths = find_maps(exemplar)
    own, matched = standard_maps(paths, load_maps(paths)), []
    if "roughness" in own:
        own["smoothness"] = Picture(inverted(own["roughness"].pixels))
    for name, role, picture in [*zip(names, map_roles(names), pictures, strict=True)][1:]:
        parts = [role] if role in ("colour", "normal", "emission") else encoding(name)
        if not any(part in own for part in parts):
            raise InputError(
                f"{exemplar.name} has no map to match {Path(name).name}. Make a material of it "
                "first, or open the picture without its other maps."
            )
        blank = np.zeros(own["colour"].pixels.shape[:2], np.float32)
        planes = [
            to_depth(own[part].pixels, np.float32) if part in own else blank for part in parts
        ]
        pixels = np.dstack(planes)
        is_flipped = role == "normal" and not has_green_up(name, picture.pixels)
        matched.append(with_green_flipped(pixels) if is_flipped else pixels)
    return tuple(matched)
