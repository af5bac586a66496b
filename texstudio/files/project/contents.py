"""The contents of a project. docs/project-format.md describes the file that stores them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from texstudio.errors import InputError
from texstudio.limits import check_size
from texstudio.numerics.arrays import Array, Ints, Shape
from texstudio.records.findings import Choice
from texstudio.records.marks import PackedMarks
from texstudio.records.picture import Picture
from texstudio.records.recipe import Recipe

SUFFIX = ".texstudio"
FORMAT = "texture-studio-project"
VERSION = 2
MANIFEST = "project.json"

MAX_MAPS = 32
MAX_RESULTS = 24
MAX_TOTAL_PIXELS = 4 * 10**9


class Patch(NamedTuple):
    """Changed pixels, applied to each map as ``map[rows, columns] = values``."""

    rows: Ints
    columns: Ints
    values: tuple[Array, ...]


@dataclass(frozen=True, eq=False)
class SavedResult:
    recipe: Recipe
    marks: PackedMarks
    seconds: float
    note: str
    finished: bool
    choice: Choice | None
    base: tuple[Array, ...]
    """The result's own maps. It is empty if the patches apply to the project's maps."""
    patches: tuple[Patch, ...]
    retouched: bool = False


@dataclass(frozen=True, eq=False)
class Project:
    names: tuple[str, ...]
    """The name of the file that each map came from."""
    pictures: tuple[Picture, ...]
    marks: PackedMarks
    recipe: Recipe | None = None
    results: tuple[SavedResult, ...] = ()
    shown: int | None = None


def check_extent(maps: int, shape: Shape, result_shapes: Sequence[Shape]) -> None:
    """Raise InputError for a project over the limits. Call it before decoding any image."""
    for height, width in (shape, *result_shapes):
        check_size(height, width, "A picture in the project")
    pixels = maps * sum(height * width for height, width in (shape, *result_shapes))
    if maps > MAX_MAPS or len(result_shapes) > MAX_RESULTS or pixels > MAX_TOTAL_PIXELS:
        raise InputError(
            f"The project has {maps} maps, {len(result_shapes)} results and {pixels // 10**6} "
            f"megapixels in all. The limits are {MAX_MAPS}, {MAX_RESULTS} and "
            f"{MAX_TOTAL_PIXELS // 10**6}: remove some results or maps."
        )
