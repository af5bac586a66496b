"""Runs many jobs, as a generator that the command line and the window both drive."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial

from texstudio.files.atomic import prepare_folder, remove_drafts
from texstudio.jobs.job import Outcome
from texstudio.jobs.journal import attempt_once, forget, is_done, skipped
from texstudio.jobs.paths import Paths, Work
from texstudio.jobs.processes import Attempt, Ending, Job, on_processes


@dataclass(frozen=True)
class Report:
    done: int
    """How many jobs have ended, including those that failed."""
    total: int
    outcome: Outcome | None
    """The outcome of the job that just ended, or None in the reports sent while waiting."""


def run_batch(
    work: Work,
    jobs: Sequence[Paths],
    *,
    redo: bool = False,
    scheduler: str | None = None,
    workers: int | None = None,
) -> Generator[Report, None, None]:
    """Run ``jobs`` on ``workers`` processes or all cores, or on Dask's ``scheduler``.

    Close the generator to stop. Jobs that are done are skipped, unless ``redo``.
    """
    for folder in {job.output.parent for job in jobs}:
        prepare_folder(folder)
    done, waiting = 0, []
    for job in jobs:
        if redo:
            forget(job)
        if redo or not is_done(work, job):
            waiting.append(job)
        else:
            done += 1
            yield Report(done, len(jobs), skipped(job))
    outcomes = on_workers(partial(attempt_once, work), waiting, _failure, scheduler, workers)
    try:
        with closing(outcomes):
            for outcome in outcomes:
                done += outcome is not None
                yield Report(done, len(jobs), outcome)
    finally:
        remove_drafts(output for job in waiting for output in job.outputs(work))


def on_workers(
    attempt: Attempt[Job, Ending],
    jobs: Sequence[Job],
    failure: Callable[[Job, str], Ending],
    scheduler: str | None,
    workers: int | None,
) -> Generator[Ending | None, None, None]:
    """Run ``jobs`` on Dask's ``scheduler`` if there is one, or else on this machine."""
    if scheduler is None:
        return on_processes(attempt, jobs, failure, workers)
    from texstudio.jobs.cluster import on_cluster

    return on_cluster(attempt, jobs, failure, scheduler)


def _failure(job: Paths, error: str) -> Outcome:
    return Outcome(job, error=error)
