"""Lays the results of a sweep out as one captioned picture."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from texstudio.files.depths import over_white, to_depth
from texstudio.jobs.sweeps import METHOD, PRESET, Axis, nearest_preset
from texstudio.numerics.arrays import Array, Mask
from texstudio.numerics.regions import dilate
from texstudio.records.picture import Picture, has_transparency, white
from texstudio.records.recipe import Recipe
from texstudio.records.step import Step
from texstudio.tasks.registry import TASKS

_SMALLEST_TILE, _LARGEST_TILE = 256, 640
_GAP, _LINE = 14, 24
_OUTLINE = (255, 46, 196)


class Tile(NamedTuple):
    title: str
    detail: str
    image: Image.Image | None


def hole_error(step: Step, map_index: int = 0) -> str:
    """Say how far a fill is from the pixels that it replaced, which may have been sound."""
    if not step.changes:
        return ""
    base = step.base[map_index]
    with np.errstate(all="ignore"):  # A hole may have held anything.
        squares = [
            np.square(
                np.subtract(each.values[map_index], base[each.rows, each.columns], dtype="f8")
            )
            for each in step.changes
        ]
        colours = np.concatenate(squares).reshape(-1, np.atleast_3d(base).shape[2])
        error = np.sqrt(colours[:, : 3 if colours.shape[1] >= 3 else 1].mean()) / white(base)
    if not (np.isfinite(error) and error):
        return "" if error else "no error"
    return f"RMS error {error:.1%}, PSNR {-20 * np.log10(error):.1f} dB"


def heading(recipe: Recipe, axes: Sequence[Axis]) -> str:
    """Describe what all the results of a sweep share. ``recipe`` is any one of theirs."""
    names, task = [axis.name for axis in axes], TASKS[recipe.task]
    preset, differences = nearest_preset(recipe)
    words = [task.label] if METHOD in names else [task.method(recipe.method).label]
    words += [] if {METHOD, PRESET} & set(names) else [preset]
    swept = tuple(f"{name.replace('_', ' ')} " for name in names)
    return ", ".join(
        words + [e for e in (*differences, f"seed {recipe.seed}") if not e.startswith(swept)]
    )


def as_image(picture: Picture, pixels: Array) -> Image.Image:
    """Convert ``pixels``, which are in the format of ``picture``, to 8-bit RGB."""
    pixels = np.atleast_3d(over_white(pixels) if has_transparency(picture) else pixels)
    pixels = pixels[..., [0, 1, 2] if pixels.shape[2] >= 3 else [0, 0, 0]]
    if pixels.dtype.kind == "f":
        sample = np.nan_to_num(picture.pixels[::8, ::8], posinf=0, neginf=0)
        pixels = np.nan_to_num(pixels).clip(0) / max(float(np.percentile(sample, 99)), 1)
        pixels = pixels ** (1 / 2.2) if picture.gamma == 1 else pixels
    return Image.fromarray(to_depth(pixels, np.uint8))


def outlined(image: Image.Image, hole: Mask) -> Image.Image:
    """Ring the hole from outside. ``hole`` covers the same area as ``image``, at any size."""
    image = _fitted(image)
    inside = np.array(Image.fromarray(hole).resize(image.size))
    image.paste(_OUTLINE, mask=Image.fromarray(dilate(inside, 2) & ~inside))
    return image


def draw_sheet(title: str, rows: Sequence[Sequence[Tile]], original: Tile | None) -> Array:
    """Draw the rows under ``title``, with the ``original`` to the left of the first."""
    skipped = int(original is not None)
    places = {(r, c + skipped): tile for r, row in enumerate(rows) for c, tile in enumerate(row)}
    places |= {(0, 0): original} if original else {}
    images = {place: _fitted(tile.image) for place, tile in places.items() if tile.image}
    width, height = np.max([each.size for each in images.values()] or [(1, 1)], axis=0).tolist()
    pitch = max(width, _SMALLEST_TILE) + _GAP, height + 2 * _LINE + _GAP
    top, across = _LINE + 2 * _GAP, skipped + max(map(len, rows))
    page = Image.new("RGB", (_GAP + across * pitch[0], top + len(rows) * pitch[1]), "white")
    pen, large, small = ImageDraw.Draw(page), *map(ImageFont.load_default, (17, 14))
    pen.text((_GAP, _GAP), title, "black", large)
    for (row, column), tile in places.items():
        left, upper = _GAP + column * pitch[0], top + row * pitch[1]
        if image := images.get((row, column)):
            page.paste(image, (left, upper))
        for line, (text, ink, font) in enumerate(
            [(tile.title, "black", large), (tile.detail, "dimgrey", small)]
        ):
            while pen.textlength(text, font) > pitch[0] - _GAP:
                text = text[:-4] + "..."
            pen.text((left, upper + height + 5 + line * _LINE), text, ink, font)
    return np.array(page)


def _fitted(image: Image.Image) -> Image.Image:
    """Enlarge by a whole factor, which keeps the grain as it is, or else reduce to fit."""
    factor = -(-_SMALLEST_TILE // max(image.size))
    image = image.resize((image.width * factor, image.height * factor), Image.Resampling.NEAREST)
    image.thumbnail((_LARGEST_TILE, _LARGEST_TILE))
    return image
