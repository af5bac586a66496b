"""Runs a batch on a Dask cluster, whose workers see the same files at the same paths."""

import logging
import time
from collections.abc import Generator, Sequence
from concurrent.futures import CancelledError
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from texstudio.errors import InputError
from texstudio.jobs.job import Outcome
from texstudio.jobs.journal import attempt_once
from texstudio.jobs.paths import Paths, Work
from texstudio.jobs.processes import HEARTBEAT_SECONDS

_CONNECT_SECONDS = 10
_SECONDS_WITHOUT_WORKERS = 60


def on_cluster(
    work: Work, jobs: Sequence[Paths], address: str
) -> Generator[Outcome | None, None, None]:
    """Each job's outcome as it ends, with None at each heartbeat between.

    The scheduler gives the jobs of a worker that dies to the others.
    """
    work = work.absolute() if isinstance(work, Path) else work
    with _connect(address) as client:
        futures = client.map(_attempt, list(map(_absolute, jobs)), work=work, pure=False)
        waiting = dict(zip(futures, jobs, strict=True))
        last_worked = time.monotonic()
        while waiting:
            for future in [each for each in waiting if each.done()]:
                yield _outcome(future, waiting.pop(future), address)
            if _has_workers(client):
                last_worked = time.monotonic()
            elif time.monotonic() - last_worked > _SECONDS_WITHOUT_WORKERS:
                raise InputError(f"{address} has no workers. Start some, and run the batch again.")
            time.sleep(HEARTBEAT_SECONDS)
            yield None


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError(
            "--scheduler needs Dask. Install Texture Studio with its extra, as in "
            'pip install ".[dask]".'
        ) from error
    for name in ("distributed", "distributed.client"):  # They log a traceback for each fault.
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address}. Check the address, and that it is running."
        ) from error


def _has_workers(client: Any) -> bool:
    try:
        return client.status == "running" and bool(client.nthreads())
    except OSError:
        return False


def _attempt(job: Paths, work: Work) -> Outcome:
    return attempt_once(work, job, threads=1)  # Dask runs a job on each of a worker's threads.


def _outcome(future: Any, job: Paths, address: str) -> Outcome:
    try:
        return replace(future.result(), paths=job)
    except (CancelledError, OSError) as error:
        raise InputError(
            f"The scheduler at {address} is gone. Start it, and run the batch again to resume."
        ) from error
    except Exception as error:  # It killed several workers in turn, or they lack Texture Studio.
        return Outcome(job, error=f"The cluster could not run it: {error!r}.")


def _absolute(job: Paths) -> Paths:
    """``job`` with absolute paths, since each worker has its own working folder."""

    def convert(value: Any) -> Any:
        if isinstance(value, tuple):
            return tuple(map(convert, value))
        return value.absolute() if isinstance(value, Path) else value

    return Paths(*(convert(getattr(job, field.name)) for field in fields(job)))
