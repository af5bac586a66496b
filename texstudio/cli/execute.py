"""Runs a task's command: on one picture in this process, or on many as a batch."""

import os
from argparse import Namespace
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from texstudio.cli import terminal
from texstudio.cli.points import geometry_from
from texstudio.errors import InputError
from texstudio.files import load
from texstudio.files.atomic import prepare_folder
from texstudio.files.formats import SUFFIXES
from texstudio.files.saving import check_quality
from texstudio.jobs.batch import run_batch
from texstudio.jobs.folders import expand_wildcards, fixed_suffix, passed_over, plan
from texstudio.jobs.job import Paths, check_inputs_are_kept, check_output_name, perform
from texstudio.records.recipe import Recipe
from texstudio.tasks.registry import TASKS

SOME_FAILED = 1


def execute(options: Namespace) -> int:
    recipe = recipe_from(options)
    check_quality(options.quality)
    if options.workers is not None and (options.workers < 1 or options.scheduler):
        raise InputError("--workers must be 1 or more, and is not for a Dask cluster.")
    for name in ("images", "maps", "exemplars", "scribbles", "frames"):
        setattr(options, name, expand_wildcards(getattr(options, name)))
    is_batch = len(options.images) > 1 or os.path.isdir(options.images[0])
    is_batch |= options.scheduler is not None
    jobs = _jobs_from(recipe, options, is_batch)
    if not options.overwrite:
        check_inputs_are_kept(jobs)
    if is_batch:
        _check_shared_inputs(options)
        for line in passed_over(options.images):
            terminal.warn(line)
        return _run_many(recipe, jobs, options)
    if _names_folder(options.output):
        prepare_folder(jobs[0].output.parent)
    with terminal.progress_bar() as show:
        outcome = perform(recipe, jobs[0], on_progress=lambda done: show(done, recipe.method))
    for notice in outcome.notices:
        terminal.warn(notice)
    for note in outcome.notes:
        terminal.tell(note)
    if jobs[0].outputs != [Path(options.output)]:  # The user did not name them all.
        terminal.tell(f"Written: {', '.join(map(str, jobs[0].outputs))}")
    return 0


def recipe_from(options: Namespace) -> Recipe:
    task = TASKS[options.task]
    method = task.method(options.method)
    typed = {key: task.parameter(method, key).parse(text) for key, text in options.settings}
    parameters = options.fixed | typed | {"preset": options.preset}
    return task.recipe(method.name, parameters, options.seed)


def _names_folder(output: str) -> bool:
    return output.endswith(("/", os.sep)) or os.path.isdir(output) or not Path(output).suffix


def _jobs_from(recipe: Recipe, options: Namespace, is_batch: bool) -> list[Paths]:
    if not options.output:
        raise InputError("The output's name is empty. Name a file or a folder.")
    shared = Paths(
        maps=tuple(options.maps),
        output=Path(options.output),
        mask=options.mask,
        invert=options.invert,
        source=options.source,
        exemplars=tuple(options.exemplars),
        scribbles=tuple(options.scribbles),
        frames=tuple(options.frames),
        geometry=geometry_from(options),
        quality=options.quality,
    )
    if is_batch and options.maps:
        raise InputError("--with names the maps of one material. Run each material by itself.")
    is_folder = _names_folder(options.output)
    if is_batch and not is_folder and shared.output.suffix.lower() in SUFFIXES:
        raise InputError(f"{shared.output} is one file, but a batch makes many. Name a folder.")
    if is_batch or is_folder:
        suffix = options.format and f".{options.format.removeprefix('.')}"
        if suffix:
            check_output_name(recipe, Path(f"result{suffix}"))
        return plan(options.images, shared, suffix or fixed_suffix(recipe))
    if options.format:
        raise InputError(f"--format is for a folder. The name {shared.output} sets its format.")
    return [replace(plan(options.images, shared)[0], output=shared.output)]


def _check_shared_inputs(options: Namespace) -> None:
    """A bad mask or exemplar is one mistake, not a failure of every file."""
    masks = [each for each in (options.mask, options.source) if each and not os.path.isdir(each)]
    for path in (*masks, *options.exemplars, *options.scribbles, *options.frames):
        load(path)


def _run_many(recipe: Recipe, jobs: Sequence[Paths], options: Namespace) -> int:
    failed = skipped = 0
    told: set[str] = set()
    reports = run_batch(
        recipe, jobs, redo=options.redo, scheduler=options.scheduler, workers=options.workers
    )
    with closing(reports), terminal.progress_bar() as show:
        for report in reports:
            show(report.done / report.total, f"{report.done} of {report.total}")
            if not (outcome := report.outcome):
                continue
            failed += bool(outcome.error)
            skipped += outcome.skipped
            for notice in outcome.notices:
                if notice not in told:  # A shared mask's notice comes with every picture.
                    told.add(notice)
                    terminal.warn(notice)
            for note in outcome.notes:
                terminal.tell(f"{outcome.paths.maps[0].name}: {note}")
            if outcome.error:
                terminal.warn(f"texstudio: {outcome.paths.maps[0].name} failed: {outcome.error}")
    summary = f"{len(jobs) - failed - skipped} written to {options.output}"
    summary += f", {skipped} skipped as already there (--redo runs them again)" if skipped else ""
    terminal.tell(summary + (f", {failed} failed." if failed else "."))
    return SOME_FAILED if failed else 0
