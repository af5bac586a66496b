"""The files that a job reads and writes."""

import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from texstudio.errors import InputError
from texstudio.files.arrays import ARRAYS_SUFFIX, check_arrays_name
from texstudio.files.formats import format_for
from texstudio.files.layers import LAYERED_SUFFIXES
from texstudio.files.materials import made_names, map_outputs, variation_paths
from texstudio.records.geometry import Geometry, Point
from texstudio.records.recipe import Recipe
from texstudio.tasks.contract import Gives, Takes, Task
from texstudio.tasks.registry import TASKS

Work = Recipe | Path
"""What a job does to its picture: run a recipe, or apply the retouches of a project file."""


class FileInput(NamedTuple):
    """A field of :class:`Paths` that a task may take, with its flag on the command line."""

    takes: Takes
    field: str
    flag: str
    help: str

    @property
    def is_list(self) -> bool:
        return getattr(Paths, self.field) == ()


FILE_INPUTS = (
    FileInput(Takes.HOLE, "mask", "--mask", "white is the hole; or a folder, one mask a picture"),
    FileInput(Takes.EXCLUSION, "mask", "--mask", "learn nothing from where this mask is white"),
    FileInput(Takes.SOURCE, "source", "--source", "learn and copy only where this mask is white"),
    FileInput(Takes.MAPS, "maps", "--with", "the material's other maps, to keep aligned"),
    FileInput(Takes.EXEMPLARS, "exemplars", "--exemplar", "a picture of each texture"),
    FileInput(Takes.EXEMPLARS, "scribbles", "--scribble", "a mask over some of each texture"),
    FileInput(Takes.LAYOUT, "layout", "--layout", "where each texture goes, in steps of grey"),
    FileInput(Takes.FRAMES, "frames", "--frame", "more pictures of the texture or by the camera"),
)


@dataclass(frozen=True)
class Paths:
    """The files of one job, and the geometry that the user gave with them."""

    maps: tuple[Path, ...] = ()
    """The picture, then the other maps of its material."""
    output: Path = Path()
    """Where the picture is saved. The other maps go beside it."""
    mask: Path | None = None
    """Without a mask, a fill takes the transparent pixels as its hole."""
    invert: bool = False
    select: bool = False
    """Whether the mask is only a rough mark on the objects to fill."""
    dots: tuple[Point, ...] = ()
    """Points on objects, which serve as the mark in place of a mask."""
    source: Path | None = None
    exemplars: tuple[Path, ...] = ()
    scribbles: tuple[Path, ...] = ()
    """Masks that serve as more exemplars."""
    layout: Path | None = None
    frames: tuple[Path, ...] = ()
    geometry: Geometry = field(default_factory=Geometry)
    quality: int | None = None
    """The quality of a lossy output, if the user asked for one."""
    metrics: Path | None = None
    """Where to save the run's metrics, as CSV."""

    @property
    def inputs(self) -> list[Path]:
        """Every file that the job reads, the picture first."""
        names = dict.fromkeys(["maps", *(each.field for each in FILE_INPUTS)])
        return [path for name in names for path in self.files(name)]

    def files(self, name: str) -> tuple[Path, ...]:
        given = getattr(self, name) or ()
        return (given,) if isinstance(given, Path) else given

    def outputs(self, work: Work) -> list[Path]:
        return output_paths(work, self.maps, self.output)

    def taken_by(self, task: Task) -> "Paths":
        """Return these paths without the inputs that ``task`` does not take."""
        taken = {each.field for each in FILE_INPUTS if each.takes in task.takes}
        dropped: dict[str, Any] = {
            each.field: self.maps[:1] if each.field == "maps" else getattr(Paths, each.field)
            for each in FILE_INPUTS
            if each.field not in taken
        }
        return replace(self, geometry=task.taken_from(self.geometry), **dropped)


def result_kind(work: Work) -> Gives:
    if isinstance(work, Path):
        return Gives.PATCHES
    return TASKS[work.task].gives_with(work.parameters)


def output_paths(work: Work, maps: Sequence[str | Path], output: Path) -> list[Path]:
    """Return a path for each picture that ``work`` makes of ``maps``, if the user names one."""
    if isinstance(work, Recipe) and (roles := TASKS[work.task].makes):
        maps = made_names(maps[0], roles)
    if not result_kind(work).has_maps:
        return [output]
    outputs = variation_paths(output, variation_count(work))
    return [path for each in outputs for path in map_outputs(maps, each)]


def variation_count(work: Work) -> int:
    """Return how many tiles the result holds in a row, each of which is saved by itself."""
    return int(work.parameters.get("variations", 1)) if isinstance(work, Recipe) else 1


def fixed_suffix(work: Work) -> str | None:
    """Return the format for results that a photo's own would spoil, as JPEG does a mask."""
    suffixes = {Gives.MODEL: ARRAYS_SUFFIX, Gives.MASK: ".png", Gives.MAP: ".tif"}
    return suffixes.get(result_kind(work))


def check_output_name(work: Work, output: Path) -> None:
    if result_kind(work) is Gives.MODEL:
        check_arrays_name(output)
    elif isinstance(work, Recipe) or output.suffix.lower() not in LAYERED_SUFFIXES:
        format_for(output)


def check_inputs_are_kept(work: Work, jobs: Iterable[Paths]) -> None:
    """Refuse to write over any input, under whatever name or link."""
    jobs = list(jobs)
    inputs = {identity(path) for path in {path for job in jobs for path in job.inputs}} - {None}
    for output in (path for job in jobs for path in (*job.outputs(work), *job.files("metrics"))):
        if identity(output) in inputs:
            raise InputError(
                f"{output} is an input. Choose another output, or allow it with --overwrite."
            )


def identity(path: Path) -> object:
    """Return a value that all names of one file share, or None if there is no such file."""
    with suppress(OSError):
        status = path.stat()
        return (status.st_dev, status.st_ino) if status.st_ino else os.path.realpath(path)
    return None
