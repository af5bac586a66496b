"""Runs many jobs, as a generator that the command line and the window both drive."""

from collections.abc import Generator, Sequence
from contextlib import closing
from dataclasses import dataclass

from texstudio.files.atomic import prepare_folder, remove_drafts
from texstudio.jobs.job import Outcome, Paths
from texstudio.jobs.processes import on_processes
from texstudio.records.recipe import Recipe


@dataclass(frozen=True)
class Report:
    done: int
    """How many jobs have ended, including those that failed."""
    total: int
    outcome: Outcome | None
    """The outcome of the job that just ended, or None in the reports sent while waiting."""


def run_batch(
    recipe: Recipe,
    jobs: Sequence[Paths],
    *,
    redo: bool = False,
    scheduler: str | None = None,
    workers: int | None = None,
) -> Generator[Report, None, None]:
    """Run ``jobs`` on ``workers`` processes or all cores, or on Dask's ``scheduler``.

    Close the generator to stop. Saves are atomic, so an output that exists is done. Its job is
    skipped, unless ``redo``.
    """
    for folder in {job.output.parent for job in jobs}:
        prepare_folder(folder)
    finished = set() if redo else {job for job in jobs if _is_done(job)}
    waiting = [job for job in jobs if job not in finished]
    done = 0
    for job in jobs:
        if job in finished:
            done += 1
            yield Report(done, len(jobs), Outcome(job, notes=("Already there.",), skipped=True))
    if scheduler is None:
        outcomes = on_processes(recipe, waiting, workers)
    else:
        from texstudio.jobs.cluster import on_cluster

        outcomes = on_cluster(recipe, waiting, scheduler)
    try:
        with closing(outcomes):
            for outcome in outcomes:
                done += outcome is not None
                yield Report(done, len(jobs), outcome)
    finally:
        remove_drafts(output for job in waiting for output in job.outputs)


def _is_done(job: Paths) -> bool:
    """A picture that is to be replaced in place always exists, and is never done."""
    try:
        in_place = job.maps[0].exists() and job.output.samefile(job.maps[0])
        return job.output.is_file() and job.output.stat().st_size > 0 and not in_place
    except OSError:
        return False
