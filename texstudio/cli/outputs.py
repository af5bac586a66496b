"""Runs a command on one picture in this process, or on many as a batch, and reports on it."""

import os
from argparse import Namespace
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from texstudio.cli import terminal
from texstudio.cli.parser import Parser
from texstudio.errors import InputError
from texstudio.files import load
from texstudio.files.atomic import prepare_folder
from texstudio.files.formats import READ_SUFFIXES
from texstudio.files.saving import check_quality
from texstudio.jobs.batch import Report, run_batch
from texstudio.jobs.folders import expand_wildcards, passed_over, plan
from texstudio.jobs.job import perform
from texstudio.jobs.paths import Paths, Work, check_inputs_are_kept, check_output_name
from texstudio.jobs.sequence import run_sequence

SOME_FAILED = 1


def add_output_arguments(parser: Parser, result: str) -> None:
    """Add the pictures to work on, and the flags that :func:`run_jobs` reads."""
    add = parser.add_argument
    many = "a picture; for a batch, several or a folder"
    add("images", nargs="+", type=Path, metavar="IMAGE", help=many)
    add("-o", "--output", required=True, metavar="OUT", help=f"a file for {result}, or a folder")
    quality = "1 to 100, for JPEG, WebP, AVIF or JPEG XL (default: keep the file's size)"
    add("--quality", type=int, metavar="N", help=quality)
    add("--overwrite", action="store_true", help="allow replacing an input file")
    add = parser.add_argument_group("when OUT is a folder").add_argument
    add("--format", metavar="SUFFIX", help="write png, tif... (default: as read)")
    add("--redo", action="store_true", help="run again the files that a batch has done")
    add("--workers", type=int, metavar="N", help="use N processes (default: one a core)")
    add("--scheduler", metavar="ADDRESS", help="run a batch on this Dask cluster")


def run_jobs(work: Work, shared: Paths, options: Namespace) -> int:
    """Apply ``work`` to each picture of ``options``, with the other inputs of ``shared``."""
    check_quality(options.quality)
    if options.workers is not None and (options.workers < 1 or options.scheduler):
        raise InputError("--workers must be 1 or more, and is not for a Dask cluster.")
    images = expand_wildcards(options.images)
    is_batch = len(images) > 1 or os.path.isdir(images[0]) or options.scheduler is not None
    is_sequence = getattr(options, "sequence", False)
    if is_sequence and not is_batch:
        raise InputError("--sequence needs the frames. Name their folder, or all of their files.")
    if is_sequence and shared.select:
        raise InputError("A sequence needs exact masks. Make them first, with texstudio select.")
    jobs = _plan(work, images, shared, options, is_batch)
    if not options.overwrite:
        check_inputs_are_kept(work, jobs)
    if not is_batch:
        return _run_one(work, jobs[0], options.output)
    for path in shared.inputs:  # A bad mask or exemplar is one mistake, not one for every file.
        if not os.path.isdir(path):
            load(path)
    for line in passed_over(images):
        terminal.warn(line)
    run: Callable[..., Generator[Report, None, None]] = run_sequence if is_sequence else run_batch
    reports = run(
        work, jobs, redo=options.redo, scheduler=options.scheduler, workers=options.workers
    )
    return _report(reports, options.output)


def _names_folder(output: str) -> bool:
    return output.endswith(("/", os.sep)) or os.path.isdir(output) or not Path(output).suffix


def _plan(
    work: Work, images: list[Path], shared: Paths, options: Namespace, is_batch: bool
) -> list[Paths]:
    if not options.output:
        raise InputError("The output's name is empty. Name a file or a folder.")
    shared = replace(shared, output=Path(options.output), quality=options.quality)
    if is_batch and shared.maps:
        raise InputError("--with names the maps of one material. Run each material by itself.")
    if is_batch and shared.metrics:
        raise InputError("--metrics saves the run of one picture. Run each picture by itself.")
    is_folder = _names_folder(options.output)
    if is_batch and not is_folder and shared.output.suffix.lower() in READ_SUFFIXES:
        raise InputError(f"{shared.output} is one file, but a batch makes many. Name a folder.")
    if is_batch or is_folder:
        suffix = options.format and f".{options.format.removeprefix('.')}"
        if suffix:
            check_output_name(work, Path(f"result{suffix}"))
        return plan(work, images, shared, suffix)
    if options.format:
        raise InputError(f"--format is for a folder. The name {shared.output} sets its format.")
    return [replace(plan(work, images, shared)[0], output=shared.output)]


def _run_one(work: Work, job: Paths, output: str) -> int:
    if _names_folder(output):
        prepare_folder(job.output.parent)
    with terminal.progress_bar() as show:
        outcome = perform(work, job, on_progress=lambda done: show(done, job.maps[0].name))
    for notice in outcome.notices:
        terminal.warn(notice)
    for note in outcome.notes:
        terminal.tell(note)
    if (written := job.outputs(work)) != [Path(output)]:  # The user did not name them all.
        terminal.tell(f"Written: {', '.join(map(str, written))}")
    return 0


def _report(reports: Generator[Report, None, None], folder: str) -> int:
    done = failed = skipped = 0
    told: set[str] = set()
    with closing(reports), terminal.progress_bar() as show:
        for report in reports:
            show(report.done / report.total, f"{report.done} of {report.total}")
            if not (outcome := report.outcome):
                continue
            done += 1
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
    summary = f"{done - failed - skipped} written to {folder}"
    summary += f", {skipped} skipped as already there (--redo runs them again)" if skipped else ""
    terminal.tell(summary + (f", {failed} failed." if failed else "."))
    return SOME_FAILED if failed else 0
