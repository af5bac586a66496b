"""Runs a batch on a Dask cluster, whose workers see the same files at the same paths."""

import logging
import time
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError
from dataclasses import fields, is_dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from texstudio.errors import InputError
from texstudio.jobs.processes import HEARTBEAT_SECONDS, Attempt, Ending, Job

_CONNECT_SECONDS = 10
_SECONDS_WITHOUT_WORKERS = 60


def on_cluster(
    attempt: Attempt[Job, Ending],
    jobs: Sequence[Job],
    failure: Callable[[Job, str], Ending],
    address: str,
) -> Generator[Ending | None, None, None]:
    """Yield each job's ending as it comes, as :func:`on_processes` does.

    The scheduler gives the jobs of a worker that dies to the others.
    """
    with _connect(address) as client:
        futures = client.map(
            partial(_run, _absolute(attempt)), list(map(_absolute, jobs)), pure=False
        )
        waiting = dict(zip(futures, jobs, strict=True))
        last_worked = time.monotonic()
        while waiting:
            for future in [each for each in waiting if each.done()]:
                yield _ending(future, partial(failure, waiting.pop(future)), address)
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
    # These log a traceback for each fault, and for any call that Ctrl+C cuts short.
    for name in ("asyncio", "distributed", "distributed.client", "tornado", "tornado.application"):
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


def _run(attempt: Attempt[Job, Ending], job: Job) -> Ending:
    return attempt(job, 1, lambda _: None)  # Dask runs one job on each of a worker's threads.


def _ending(future: Any, failure: Callable[[str], Ending], address: str) -> Ending:
    try:
        return future.result()
    except (CancelledError, OSError) as error:
        raise InputError(
            f"The scheduler at {address} is gone. Start it, and run the batch again to resume."
        ) from error
    except Exception as error:  # It killed several workers in turn, or they lack Texture Studio.
        return failure(f"The cluster could not run it: {error!r}.")


def _absolute(value: Any) -> Any:
    """Return ``value`` with every path in it absolute, since each worker has its own folder."""
    if isinstance(value, partial):
        return partial(value.func, *map(_absolute, value.args), **value.keywords)
    if is_dataclass(value) and not isinstance(value, type):
        parts = {each.name: _absolute(getattr(value, each.name)) for each in fields(value)}
        return replace(value, **parts)
    if type(value) in (tuple, list):
        return type(value)(map(_absolute, value))
    return value.absolute() if isinstance(value, Path) else value
