"""One job: load files, run a recipe, save the result. A batch is many such jobs."""

import os
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from texstudio.errors import InputError, explain_known
from texstudio.files import Picture, load, save
from texstudio.files.arrays import check_arrays_name, save_arrays
from texstudio.files.atomic import check_writable
from texstudio.files.formats import format_for
from texstudio.files.loading import load_maps
from texstudio.files.masks import load_mask, transparency_mask
from texstudio.files.materials import map_outputs
from texstudio.files.saving import check_savable
from texstudio.numerics.arrays import Array, Mask
from texstudio.records.findings import Dust, Labels, Model, Texton
from texstudio.records.geometry import Geometry
from texstudio.records.inputs import Inputs
from texstudio.records.recipe import Recipe
from texstudio.records.step import Step
from texstudio.tasks.contract import Gives, Takes
from texstudio.tasks.registry import TASKS
from texstudio.tasks.run import run


@dataclass(frozen=True)
class Paths:
    """The files of one job, and the geometry that the user gave with them."""

    maps: tuple[Path, ...]
    """The picture, then the other maps of its material."""
    output: Path
    """Where the picture is saved. The other maps go beside it."""
    mask: Path | None = None
    """Without a mask, a fill takes the transparent pixels as its hole."""
    invert: bool = False
    source: Path | None = None
    exemplars: tuple[Path, ...] = ()
    scribbles: tuple[Path, ...] = ()
    """Masks that serve as more exemplars."""
    frames: tuple[Path, ...] = ()
    geometry: Geometry = field(default_factory=Geometry)
    quality: int | None = None
    """The quality of a lossy output, if the user asked for one."""

    @property
    def inputs(self) -> list[Path]:
        masks = [each for each in (self.mask, self.source) if each]
        return [*self.maps, *masks, *self.exemplars, *self.scribbles, *self.frames]

    @property
    def outputs(self) -> list[Path]:
        return map_outputs(self.maps, self.output)


@dataclass(frozen=True)
class Outcome:
    """How a job ended."""

    paths: Paths
    notes: tuple[str, ...] = ()
    """What the run found or chose."""
    notices: tuple[str, ...] = ()
    """What was converted or lost in loading and saving."""
    error: str = ""
    skipped: bool = False


def check_inputs_are_kept(jobs: Iterable[Paths]) -> None:
    """Refuse to write over any input, under whatever name or link."""
    jobs = list(jobs)
    inputs = {_identity(path) for path in {path for job in jobs for path in job.inputs}} - {None}
    for output in (path for job in jobs for path in job.outputs):
        if _identity(output) in inputs:
            raise InputError(
                f"{output} is an input. Choose another output, or allow it with --overwrite."
            )


def check_output_name(recipe: Recipe, output: Path) -> None:
    (check_arrays_name if TASKS[recipe.task].gives is Gives.MODEL else format_for)(output)


def _identity(path: Path) -> object:
    with suppress(OSError):
        status = path.stat()
        return (status.st_dev, status.st_ino) if status.st_ino else os.path.realpath(path)
    return None


def perform(
    recipe: Recipe,
    paths: Paths,
    threads: int | None = None,
    on_progress: Callable[[float], None] | None = None,
) -> Outcome:
    """Load, run and save. An output that cannot be saved is reported before the run."""
    for output in paths.outputs:
        check_output_name(recipe, output)
        check_writable(output)
    pictures = load_maps(paths.maps)
    notices = [notice for picture in pictures for notice in picture.notices]
    inputs = _load_inputs(recipe, paths, pictures, notices)
    with closing(run(recipe, inputs, threads=threads)) as steps:
        _check_formats(recipe, pictures, paths)
        for step in steps:
            if on_progress:
                on_progress(step.fraction)
    if isinstance(step.finding, Model):
        save_arrays(step.finding.arrays, paths.output)
        shapes = [f"{name}: {np.shape(each)}" for name, each in step.finding.arrays.items()]
        return Outcome(paths, tuple(filter(None, [step.note, *shapes])), tuple(notices))
    textures = (*paths.exemplars, *paths.scribbles)
    results = output_pictures(step, pictures, len(textures))
    if TASKS[recipe.task].gives is Gives.MAP:  # The picture's colour profile does not describe it.
        results = [Picture(step.image)]
    # The picture is saved last, so a batch that finds it knows that all the maps were saved.
    for result, output in reversed(list(zip(results, paths.outputs, strict=True))):
        notices += save(result, output, quality=paths.quality)
    legend = _legend(step.finding, textures) if isinstance(step.finding, Labels) else []
    return Outcome(paths, tuple(filter(None, [step.note, *legend])), tuple(notices))


def attempt(
    recipe: Recipe, paths: Paths, threads: int, on_progress: Callable[[float], None] | None = None
) -> Outcome:
    """:func:`perform`, with any error put in the outcome, so that a batch can go on."""
    try:
        return perform(recipe, paths, threads, on_progress)
    except Exception as error:
        bug = f"Texture Studio hit a bug: {error!r}. Run this file alone."
        return Outcome(paths, error=explain_known(error) or bug)


def _load_inputs(
    recipe: Recipe, paths: Paths, pictures: tuple[Picture, ...], notices: list[str]
) -> Inputs:
    pixels = pictures[0].pixels

    def mask_in(path: Path, invert: bool = False) -> Mask:
        mask, lines = load_mask(path, pictures[0], invert=invert)
        notices.extend(lines)
        return mask

    def pixels_in(path: Path) -> Array:
        picture = load(path)
        notices.extend(picture.notices)
        return picture.pixels

    mask, fills = None, Takes.HOLE in TASKS[recipe.task].takes
    if paths.mask:
        mask = mask_in(paths.mask, paths.invert)
    elif fills:
        mask = transparency_mask(pixels) != paths.invert
    if fills and mask is not None and 2 * np.count_nonzero(mask) > mask.size:
        notices.append("The hole is most of the picture. If that is not meant, invert the mask.")
    return Inputs(
        maps=tuple(picture.pixels for picture in pictures),
        mask=mask,
        source=mask_in(paths.source) if paths.source else None,
        exemplars=(*map(pixels_in, paths.exemplars), *map(mask_in, paths.scribbles)),
        frames=tuple(map(pixels_in, paths.frames)),
        metadata=pictures,
        **vars(paths.geometry),
    )


def _check_formats(recipe: Recipe, pictures: tuple[Picture, ...], paths: Paths) -> None:
    if TASKS[recipe.task].gives not in (Gives.PATCHES, Gives.PICTURE, Gives.TEXTURE):
        return
    for picture, output in zip(pictures, paths.outputs, strict=True):
        height = int(recipe.parameters.get("height", picture.pixels.shape[0]))
        width = int(recipe.parameters.get("width", picture.pixels.shape[1]))
        check_savable(picture, (height, width), output)


def output_pictures(step: Step, pictures: Sequence[Picture], textures: int) -> list[Picture]:
    """The pictures to save: a tile, labels in one grey for each of ``textures``, or each map."""
    if isinstance(step.finding, Texton):
        return [pictures[0].with_pixels(step.finding.tile)]
    if isinstance(step.finding, Dust):
        return [Picture(step.finding.mask * np.uint8(255))]
    if isinstance(step.finding, Labels):
        return [Picture(_greys(textures)[step.finding.indices])]
    return [each.with_pixels(pixels) for each, pixels in zip(pictures, step.maps, strict=True)]


def _greys(count: int) -> Array:
    return (np.arange(count) * 255 // (count - 1)).astype(np.uint8)


def _legend(labels: Labels, textures: Sequence[Path]) -> list[str]:
    shares = np.bincount(labels.indices.ravel(), minlength=len(textures)) / labels.indices.size
    return [
        f"Grey {grey} is {path.name}: {share:.1%} of the picture."
        for grey, path, share in zip(_greys(len(textures)), textures, shares, strict=True)
    ]
