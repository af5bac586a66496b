"""The contents of a project. docs/project-format.md describes the file that stores them."""

from collections.abc import Sequence
from dataclasses import dataclass

from texstudio.errors import InputError
from texstudio.limits import check_size
from texstudio.numerics.arrays import Shape
from texstudio.records.marks import PackedMarks
from texstudio.records.picture import Picture
from texstudio.records.recipe import Recipe
from texstudio.records.retouch import Retouch
from texstudio.records.saved_result import SavedResult

SUFFIX = ".texstudio"
FORMAT = "texture-studio-project"
VERSION = 3
MANIFEST = "project.json"

MAX_MAPS = 32
MAX_RESULTS = 24
MAX_MEGAPIXELS = 4000


@dataclass(frozen=True, eq=False)
class Contents:
    names: tuple[str, ...]
    """The name of the file that each map came from."""
    pictures: tuple[Picture, ...]
    """The maps, without the retouches."""
    marks: PackedMarks
    recipe: Recipe | None = None
    results: tuple[SavedResult, ...] = ()
    shown: int | None = None
    retouches: tuple[Retouch, ...] = ()
    detection: PackedMarks | None = None
    """Which pixels of a mask were found, and which the user added or erased."""


def check_extent(
    maps: int, shape: Shape, results: Sequence[Shape], retouches: Sequence[Shape] = ()
) -> None:
    """Raise InputError for a project over the limits. Call it before decoding any image."""
    shapes = shape, *results, *retouches
    for height, width in shapes:
        check_size(height, width, "A picture in the project")
    megapixels = maps * sum(height * width for height, width in shapes) // 10**6
    for count, limit, what in (
        (maps, MAX_MAPS, "maps"),
        (len(results), MAX_RESULTS, "results"),
        (megapixels, MAX_MEGAPIXELS, "megapixels in all"),
    ):
        if count > limit:
            raise InputError(
                f"The project has {count} {what}, and the limit is {limit}. "
                "Remove some results, retouches or maps."
            )
