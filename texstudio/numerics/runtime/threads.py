"""Runs generators on all cores, with the same result on any number of them."""

import os
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import closing
from functools import cache
from heapq import heappop, heappush
from typing import TypeVar

from threadpoolctl import LibController, ThreadpoolController

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class _SerialBlas:
    """Holds BLAS to one thread while any run is computing: its sums depend on the count."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = 0
        self._usual: list[int] = []

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                self._usual = [library.get_num_threads() for library in _blas_libraries()]
                self._set([1] * len(self._usual))
            self._users += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                self._set(self._usual)

    def _set(self, counts: list[int]) -> None:
        for library, count in zip(_blas_libraries(), counts, strict=True):
            library.set_num_threads(count)


@cache
def _blas_libraries() -> list[LibController]:
    import scipy.linalg  # noqa: F401  (scipy brings a BLAS of its own, found only once loaded)

    return ThreadpoolController().select(user_api="blas").lib_controllers


_serial_blas = _SerialBlas()


def _advance(items: Iterator[_Item]) -> _Item | None:
    with _serial_blas:
        return next(items, None)


def reproducibly(items: Generator[_Item, None, None]) -> Generator[_Item, None, None]:
    """``items``, each computed with BLAS on one thread."""
    with closing(items):
        while (item := _advance(items)) is not None:
            yield item


def in_parallel(
    work: Callable[[_Item], _Result], items: Sequence[_Item], threads: int
) -> Iterator[_Result]:
    """Yield ``work`` of each item, in order. No thread is at work while the caller holds back."""
    if min(threads, len(items)) <= 1:
        yield from map(work, items)
        return
    with ThreadPoolExecutor(threads, thread_name_prefix="texstudio-band") as pool:
        for first in range(0, len(items), 2 * threads):
            yield from list(pool.map(work, items[first : first + 2 * threads]))


def side_by_side(
    runs: Sequence[Iterator[_Item]], threads: int
) -> Generator[tuple[dict[int, _Item], int], None, None]:
    """Advance ``runs`` on a pool, and yield at the pace of the earliest that is unfinished.

    Yields the newest item of each run that has moved since, with the index of that earliest run.
    No run starts another iteration while the caller holds back, so pausing pauses them all.
    """
    if min(threads, len(runs)) == 1:
        for index, run in enumerate(runs):
            for item in run:
                yield {index: item}, index
        return
    waiting = list(range(len(runs)))
    running: dict[Future[_Item | None], int] = {}
    moved: dict[int, _Item] = {}
    with ThreadPoolExecutor(threads, thread_name_prefix="texstudio-hole") as pool:
        while waiting or running:
            while waiting and len(running) < threads:
                index = heappop(waiting)
                running[pool.submit(_advance, runs[index])] = index
            leader = min(running.values())
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                index = running.pop(future)
                if (newest := future.result()) is not None:
                    moved[index] = newest
                    heappush(waiting, index)
            if leader in moved:
                yield moved, leader
                moved = {}
    if moved:
        yield moved, min(moved)
