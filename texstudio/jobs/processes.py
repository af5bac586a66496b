"""Runs a batch on this machine's cores.

The standard pools can neither stop a job that has begun, nor survive a worker that is killed for
lack of memory. Processes are spawned, since forking a process that has threads is unsafe.
"""

import multiprocessing
import signal
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection, wait
from typing import Any, Generic, TypeVar

from texstudio.numerics.runtime.threads import core_count

Job = TypeVar("Job")
Ending = TypeVar("Ending")
Attempt = Callable[[Job, int, Callable[[float], None]], Ending]
"""Does a job on so many threads, reporting its progress. It can be pickled, and never raises."""

HEARTBEAT_SECONDS = 0.1
_MOST_WORKERS_ON_WINDOWS = 60  # Windows cannot wait on more than 63 handles at once.
KILLED = "Its process was killed, perhaps for lack of memory. Run the batch again to retry it."


def on_processes(
    attempt: Attempt[Job, Ending],
    jobs: Sequence[Job],
    failure: Callable[[Job, str], Ending],
    most_workers: int | None = None,
) -> Generator[Ending | None, None, None]:
    """Yield each job's ending as it comes, with None at each heartbeat between.

    ``failure`` makes the ending of a job whose process has died, from a message.
    """
    waiting = deque(jobs)
    count = worker_count(len(jobs), most_workers)
    threads = max(core_count() // max(count, 1), 1)
    workers: list[_Worker[Job]] = []
    try:
        while waiting or workers:
            while waiting and len(workers) < count:
                with _interrupts_held():
                    workers.append(_Worker(attempt, waiting.popleft(), threads))
            ready = wait([worker.pipe for worker in workers], HEARTBEAT_SECONDS)
            if not ready:
                yield None
            for worker in [each for each in workers if each.pipe in ready]:
                try:
                    ending, is_alive = worker.pipe.recv(), True
                except (EOFError, OSError):
                    ending, is_alive = failure(worker.job, KILLED), False
                if waiting and is_alive:
                    worker.give(waiting.popleft())
                else:
                    worker.stop()
                    workers.remove(worker)
                yield ending
    finally:
        for worker in workers:
            worker.stop()


def worker_count(jobs: int, most_workers: int | None) -> int:
    count = min(most_workers or core_count(), jobs)
    return min(count, _MOST_WORKERS_ON_WINDOWS) if sys.platform == "win32" else count


class _Worker(Generic[Job]):
    def __init__(self, attempt: Attempt[Job, Any], job: Job, threads: int) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs, attempt, threads), daemon=True)
        self._process.start()
        theirs.close()
        self.give(job)

    def give(self, job: Job) -> None:
        self.job = job
        with suppress(OSError):  # If it has died, receiving from it will fail.
            self.pipe.send(job)

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()


def _serve(pipe: Connection, attempt: Attempt[Any, Any], threads: int) -> None:
    def leave_if_orphaned(_: float) -> None:
        if pipe.poll():  # Nothing is sent during a job, so this is the pipe's end.
            raise SystemExit

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(EOFError, OSError):
        while True:
            pipe.send(attempt(pipe.recv(), threads, leave_if_orphaned))


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A terminal sends Ctrl+C to workers too. One started in this block never sees it."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    resource_tracker.ensure_running()  # Starting it lets the signal through again.
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
