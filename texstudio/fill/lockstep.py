"""Fills a few distant holes in step, so that their iterations can be watched together."""

from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

from texstudio.records.step import Step

MOST_IN_STEP = 8
"""All of their models are in memory at once."""


def in_step(
    runs: Sequence[Iterator[Step]], threads: int
) -> Generator[tuple[dict[int, Step], int], None, None]:
    """Advance only the runs that have made the fewest iterations, on any number of threads.

    Yields the newest step of each run, with the index of the one that is furthest behind.
    """
    newest: dict[int, Step] = {}
    counts = dict.fromkeys(range(len(runs)), 0)
    with ThreadPoolExecutor(threads, thread_name_prefix="texstudio-hole") as pool:
        while counts:
            behind = [index for index, count in counts.items() if count == min(counts.values())]
            steps = list(pool.map(lambda index: next(runs[index], None), behind))
            for index, step in zip(behind, steps, strict=True):
                if step is None:
                    del counts[index]
                else:
                    newest[index], counts[index] = step, sum(each.count for each in step.traces)
            if any(steps):
                yield newest, min(counts, key=counts.__getitem__)
