"""Runs a batch on this machine's cores.

The standard pools can neither stop a job that has begun, nor survive a worker that is killed for
lack of memory. Processes are spawned, since forking a process that has threads is unsafe.
"""

import multiprocessing
import signal
import sys
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection, wait

from texstudio.jobs.job import Outcome
from texstudio.jobs.journal import attempt_once
from texstudio.jobs.paths import Paths, Work
from texstudio.numerics.threads import core_count

HEARTBEAT_SECONDS = 0.1
_MOST_WORKERS_ON_WINDOWS = 60  # Windows cannot wait on more than 63 handles at once.
KILLED = "Its process was killed, perhaps for lack of memory. Run the batch again to retry it."


def on_processes(
    work: Work, jobs: Sequence[Paths], most_workers: int | None = None
) -> Generator[Outcome | None, None, None]:
    """Each job's outcome as it ends, with None at each heartbeat between."""
    waiting = deque(jobs)
    count = worker_count(len(jobs), most_workers)
    threads = max(core_count() // max(count, 1), 1)
    workers: list[_Worker] = []
    try:
        while waiting or workers:
            while waiting and len(workers) < count:
                with _interrupts_held():
                    workers.append(_Worker(work, waiting.popleft(), threads))
            ready = wait([worker.pipe for worker in workers], HEARTBEAT_SECONDS)
            if not ready:
                yield None
            for worker in [each for each in workers if each.pipe in ready]:
                outcome = worker.receive()
                if waiting and outcome.error != KILLED:
                    worker.give(waiting.popleft())
                else:
                    worker.stop()
                    workers.remove(worker)
                yield outcome
    finally:
        for worker in workers:
            worker.stop()


def worker_count(jobs: int, most_workers: int | None) -> int:
    count = min(most_workers or core_count(), jobs)
    return min(count, _MOST_WORKERS_ON_WINDOWS) if sys.platform == "win32" else count


class _Worker:
    def __init__(self, work: Work, job: Paths, threads: int) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs, work, threads), daemon=True)
        self._process.start()
        theirs.close()
        self.give(job)

    def give(self, job: Paths) -> None:
        self._job = job
        with suppress(OSError):  # If it has died, `receive` says so.
            self.pipe.send(job)

    def receive(self) -> Outcome:
        try:
            return self.pipe.recv()
        except (EOFError, OSError):
            return Outcome(self._job, error=KILLED)

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()


def _serve(pipe: Connection, work: Work, threads: int) -> None:
    def leave_if_orphaned(_: float) -> None:
        if pipe.poll():  # Nothing is sent during a job, so this is the pipe's end.
            raise SystemExit

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(EOFError, OSError):
        while True:
            pipe.send(attempt_once(work, pipe.recv(), threads, leave_if_orphaned))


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
