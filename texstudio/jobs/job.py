"""One job: load files, run a recipe or apply a project, and save the result."""

import os
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from texstudio.errors import InputError
from texstudio.files import Picture, load, save
from texstudio.files.arrays import save_arrays
from texstudio.files.atomic import check_writable
from texstudio.files.loading import load_maps
from texstudio.files.masks import load_mask, transparency_mask
from texstudio.files.materials import split_variations
from texstudio.files.mixing import load_layout, maps_to_match
from texstudio.files.saving import check_savable
from texstudio.jobs.metrics import save_metrics
from texstudio.jobs.paths import Paths, Work, check_output_name, result_kind, variation_count
from texstudio.numerics.arrays import Array, Mask
from texstudio.records.findings import Model
from texstudio.records.geometry import Point
from texstudio.records.inputs import Inputs
from texstudio.records.recipe import Recipe
from texstudio.records.step import Step
from texstudio.tasks.contract import Gives, Takes
from texstudio.tasks.registry import TASKS
from texstudio.tasks.run import run
from texstudio.tasks.select import for_removal

if TYPE_CHECKING:
    from texstudio.project.api import Project

OnProgress = Callable[[float], None]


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


def perform(
    work: Work, paths: Paths, threads: int | None = None, on_progress: OnProgress = lambda _: None
) -> Outcome:
    """Load, run and save. An output that cannot be saved is reported before the run."""
    outputs = check_outputs(work, paths)
    if isinstance(work, Path):
        (picture,) = load_maps(paths.maps)
        project = open_to_apply(work).applied_to(picture)
        losses = project.export(paths.output, quality=paths.quality)
        return Outcome(paths, notices=(*picture.notices, *losses))
    inputs, notices = load_inputs(work, paths, on_progress)
    with closing(run(work, inputs, threads=threads, previews=False)) as steps:
        _check_formats(work, inputs.metadata, outputs)
        for step in steps:
            on_progress(step.fraction)
    if isinstance(step.finding, Model):
        save_arrays(step.finding.arrays, paths.output)
    else:
        # A photo's colour profile does not describe a map of some measure.
        is_measure = result_kind(work) is Gives.MAP
        results = [Picture(step.image)] if is_measure else output_pictures(step, inputs.metadata)
        results = [*chain(*split_variations(results, variation_count(work)))]
        # The first is saved last, so a batch that finds it knows that all were saved.
        for result, output in reversed(list(zip(results, outputs, strict=True))):
            notices += save(result, output, quality=paths.quality)
    if paths.metrics:
        save_metrics({"": step}, paths.metrics)
    textures = [path.name for path in (*paths.exemplars, *paths.scribbles)]
    notes = [step.note, *(step.finding.describe(textures) if step.finding else [])]
    return Outcome(paths, tuple(filter(None, notes)), tuple(notices))


def open_to_apply(path: Path) -> "Project":
    from texstudio.project.api import Project  # A task's command starts sooner without it.

    project = Project.open(path)
    if not any(retouch.visible for retouch in project.retouches):
        raise InputError(f"{path.name} has no retouch to apply. Keep a fill or heal a spot in it.")
    return project


def check_outputs(work: Work, paths: Paths) -> list[Path]:
    """Return the outputs, once sure that they and the metrics can be written."""
    outputs = paths.outputs(work)
    for output in outputs:
        check_output_name(work, output)
        check_writable(output)
    if paths.metrics:
        check_writable(paths.metrics)
        if os.path.realpath(paths.metrics) in map(os.path.realpath, outputs):
            raise InputError(f"{paths.metrics} is the result too. Name another file for metrics.")
    return outputs


def load_inputs(
    recipe: Recipe, paths: Paths, on_progress: OnProgress = lambda _: None
) -> tuple[Inputs, list[str]]:
    """Return the arrays of a job's files, and the notices of what loading converted or lost."""
    pictures = load_maps(paths.maps)
    notices = [notice for picture in pictures for notice in picture.notices]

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
    elif paths.dots:
        mask = _dotted(paths.dots, pictures[0])
    elif fills:
        mask = transparency_mask(pictures[0].pixels) != paths.invert
    is_mark = paths.select or result_kind(recipe) is Gives.MASK
    if fills and not is_mark and mask is not None and 2 * np.count_nonzero(mask) > mask.size:
        notices.append("The hole is most of the picture. If that is not meant, invert the mask.")
    inputs = Inputs(
        maps=tuple(picture.pixels for picture in pictures),
        mask=mask,
        source=mask_in(paths.source) if paths.source else None,
        exemplars=(*map(pixels_in, paths.exemplars), *map(mask_in, paths.scribbles)),
        frames=tuple(map(pixels_in, paths.frames)),
        metadata=pictures,
        **vars(paths.geometry),
    )
    if paths.layout:
        others = tuple(maps_to_match(each, paths.maps, pictures) for each in paths.exemplars)
        layout = load_layout(paths.layout, len(inputs.exemplars))
        inputs = replace(inputs, layout=layout, exemplar_maps=others)
    if paths.select:
        inputs, note = for_removal(inputs, on_progress)
        notices += filter(None, [note])
    return inputs, notices


def _dotted(dots: Sequence[Point], picture: Picture) -> Mask:
    height, width = picture.pixels.shape[:2]
    mask = np.zeros((height, width), bool)
    for row, column in np.rint(dots).astype(int):
        if not (0 <= row < height and 0 <= column < width):
            raise InputError(
                f"The point {column},{row} is outside the picture, which is {width}×{height}."
            )
        mask[row, column] = True
    return mask


def _check_formats(recipe: Recipe, pictures: Sequence[Picture], outputs: Sequence[Path]) -> None:
    if result_kind(recipe).has_maps:
        for picture, output in zip(pictures, outputs, strict=False):
            height = int(recipe.parameters.get("height") or picture.pixels.shape[0])
            width = int(recipe.parameters.get("width") or picture.pixels.shape[1])
            check_savable(picture, (height, width), output)


def output_pictures(step: Step, pictures: Sequence[Picture]) -> list[Picture]:
    """Return what a step exports: its finding, or else each map with its file's metadata."""
    if step.finding and step.finding.noun:
        return step.finding.as_pictures(pictures)
    maps = step.maps
    return [*map(Picture.with_pixels, pictures, maps), *map(Picture, maps[len(pictures) :])]
