"""Restores numbered files as a sequence, with its shots in parallel.

No one knows where the cuts are until the frames are read. So the frames are divided blindly into
stretches, and each worker restores, to their ends, the shots that begin in its stretch.
"""

import os
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import cycle, groupby, islice, takewhile
from pathlib import Path

from texstudio.analysis.motion import is_cut, thumbnail
from texstudio.errors import InputError, explain_known
from texstudio.files import load, save
from texstudio.files.atomic import prepare_folder, remove_drafts
from texstudio.files.sequences import natural_order
from texstudio.fill.sequence import key_frames
from texstudio.jobs.batch import Report, on_workers
from texstudio.jobs.job import OnProgress, Outcome, load_inputs, output_pictures
from texstudio.jobs.journal import is_done, skipped
from texstudio.jobs.paths import Paths, identity
from texstudio.numerics.arrays import Array
from texstudio.numerics.runtime.threads import core_count
from texstudio.records.inputs import Inputs
from texstudio.records.recipe import Recipe
from texstudio.tasks.api.sequences import CONTEXT, Shot, checked

_MOST_STRETCHES, _SHORTEST_STRETCH = 64, 6


@dataclass(frozen=True)
class _Stretch:
    """Frames ``start`` to ``end``, within a run of missing results that ends at ``stop``."""

    start: int
    end: int
    stop: int
    leads: bool
    """Whether it is the run's first stretch, and so must also finish the shot that it starts in."""


def run_sequence(
    recipe: Recipe,
    jobs: Sequence[Paths],
    *,
    redo: bool = False,
    scheduler: str | None = None,
    workers: int | None = None,
) -> Generator[Report, None, None]:
    """Run one job for each frame, and report as :func:`run_batch` does.

    A run that was interrupted resumes at the first missing result, and gives the same pixels.
    """
    jobs = sorted(jobs, key=lambda job: natural_order(job.maps[0]))
    folder = jobs[0].output.parent
    if identity(folder) in {identity(job.maps[0].parent) for job in jobs} - {None}:
        raise InputError("A sequence needs its frames unchanged. Write to another folder.")
    prepare_folder(folder)
    waiting = {index for index, job in enumerate(jobs) if redo or not is_done(recipe, job)}
    for done, index in enumerate(sorted(set(range(len(jobs))) - waiting), start=1):
        yield Report(done, len(jobs), skipped(jobs[index]))
    is_serial = scheduler is None and (workers or core_count()) == 1
    stretches = list(_stretches(sorted(waiting), 1 if is_serial else _MOST_STRETCHES))
    stamps = {index: _stamp(jobs[index].output) for index in waiting}
    unwritten, rounds = set(waiting), cycle(sorted(waiting))

    def failure(stretch: _Stretch, error: str) -> dict[int, Outcome]:
        return {stretch.start: Outcome(jobs[stretch.start], error=error)}

    endings = on_workers(partial(_attempt, recipe, jobs), stretches, failure, scheduler, workers)
    try:
        with closing(endings):
            for ending in endings:
                # A worker reports only when its shots are done, so progress is read off the disk.
                looked_at = unwritten.intersection(islice(rounds, _MOST_STRETCHES))
                unwritten -= {n for n in looked_at if _stamp(jobs[n].output) != stamps[n]}
                yield Report(len(jobs) - len(unwritten), len(jobs), None)
                for index, outcome in (ending or {}).items():
                    waiting.discard(index)
                    unwritten.discard(index)
                    yield Report(len(jobs) - len(unwritten), len(jobs), outcome)
        for index in sorted(waiting):
            is_written = _stamp(jobs[index].output) != stamps[index]
            error = "" if is_written else "Its shot was not finished. Run again to resume."
            yield Report(len(jobs), len(jobs), Outcome(jobs[index], error=error))
    finally:
        remove_drafts(job.output for job in jobs)


def _stretches(missing: list[int], most: int) -> Iterator[_Stretch]:
    length = max(-(-len(missing) // most), _SHORTEST_STRETCH)
    for _, pairs in groupby(enumerate(missing), lambda pair: pair[1] - pair[0]):
        run = [index for _, index in pairs]
        for start in run[::length]:
            yield _Stretch(start, min(start + length, run[-1] + 1), run[-1] + 1, start == run[0])


def _stamp(path: Path) -> int | None:
    with suppress(OSError):
        return path.stat().st_mtime_ns
    return None


def _attempt(
    recipe: Recipe, jobs: Sequence[Paths], stretch: _Stretch, threads: int, on_progress: OnProgress
) -> dict[int, Outcome]:
    """Restore a stretch's shots. A frame that fails is reported, and the rest go on."""
    reel, outcomes, at = _Reel(recipe, jobs, on_progress), {}, stretch.start
    while not stretch.leads and at < stretch.end and reel.continues(at):
        at += 1
    while at < stretch.end:
        try:
            with closing(reel.restore(at, threads)) as shot:
                for outcome in islice(shot, stretch.stop - at):
                    outcomes[at], at = outcome, at + 1
        except Exception as error:
            message = explain_known(error) or f"Texture Studio hit a bug: {error!r}."
            outcomes[at], at = Outcome(jobs[at], error=message), at + 1
            # The rest of the shot would most likely fail in the same way.
            while at < stretch.stop and reel.continues(at):
                outcomes[at], at = Outcome(jobs[at], error=message), at + 1
    return outcomes


class _Reel:
    """The files of a sequence, read as they are needed."""

    def __init__(self, recipe: Recipe, jobs: Sequence[Paths], on_progress: OnProgress) -> None:
        self._recipe, self._jobs, self._on_progress = recipe, jobs, on_progress
        self._notices: dict[int, list[str]] = {}
        self._read = lru_cache(3)(self._load)

    def continues(self, index: int) -> bool:
        """Whether a frame is in the shot of the one before. One that cannot be read is alone."""
        with suppress(InputError, OSError):
            if 0 < index < len(self._jobs):
                (before, small), (after, other) = self._read(index - 1), self._read(index)
                layouts = {(each.maps[0].shape, each.maps[0].dtype) for each in (before, after)}
                return len(layouts) == 1 and not is_cut(small, other)
        return False

    def restore(self, first: int, threads: int) -> Generator[Outcome, None, None]:
        """Restore and save each frame from ``first`` to the end of its shot."""
        start = first
        while self.continues(start):
            start -= 1
        keys = {
            index: load(path).pixels
            for index in key_frames(first - start)
            if os.path.isfile(path := self._jobs[start + index].output)
        }
        begin = max(start, first - CONTEXT)
        indices = takewhile(
            lambda n: n == begin or self.continues(n), range(begin, len(self._jobs))
        )
        shot = Shot(self._recipe, threads, self._on_progress, first - start, keys)
        results = shot.restore(self._read(index)[0] for index in indices)
        for index, (inputs, step) in enumerate(results, start=first):
            job = self._jobs[index]
            picture = output_pictures(step, inputs.metadata)[0]
            notices = [
                *self._notices.pop(index, ()),
                *save(picture, job.output, quality=job.quality),
            ]
            cut = ["A new shot starts here."] if index == start > 0 else []
            yield Outcome(job, (*cut, step.note), tuple(notices))

    def _load(self, index: int) -> tuple[Inputs, Array]:
        self._on_progress(0)
        inputs, self._notices[index] = load_inputs(self._recipe, self._jobs[index])
        inputs = checked(inputs, self._jobs[index].maps[0].name)
        return inputs, thumbnail(inputs.maps[0])
