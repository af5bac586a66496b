"""Knows which jobs of a batch are done, so that a resumed batch does each file once.

Saves are atomic, so an output that exists is done. That tells nothing where results go into the
pictures' own folder. There, each result also gets an entry in a hidden subfolder. An entry is
written before its result, so no interruption can leave a result without one.
"""

import hashlib
import json
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from texstudio.errors import explain_known
from texstudio.files.atomic import atomic_write, prepare_folder
from texstudio.jobs.job import OnProgress, Outcome, perform
from texstudio.jobs.paths import Paths, Work, identity

FOLDER = ".texture-studio-results"


def attempt_once(
    work: Work, job: Paths, threads: int, on_progress: OnProgress = lambda _: None
) -> Outcome:
    """Perform a job and keep its entries. Any error goes in the outcome, so a batch can go on."""
    try:
        if not _is_in_place(job):
            for output in job.outputs(work):
                if identity(output.parent) == identity(job.maps[0].parent) and not output.exists():
                    _write(output, made_from=job.maps[0].name)
            return perform(work, job, threads, on_progress)
        if is_done(work, job):  # Dask runs a job again if its worker dies before reporting.
            return skipped(job)
        asked = _fingerprint(work, job)
        _write(job.output, work=asked, before=_digest(job.output))
        outcome = perform(work, job, threads, on_progress)
        _write(job.output, work=asked, after=_digest(job.output))
        return outcome
    except Exception as error:
        with suppress(OSError):  # If nothing was saved, a later file of that name is not ours.
            if not _has_changed(job):
                _entry(job.output).unlink()
        bug = f"Texture Studio hit a bug: {error!r}. Run this file alone."
        return Outcome(job, error=explain_known(error) or bug)


def is_done(work: Work, job: Paths) -> bool:
    try:
        if not _is_in_place(job):
            first = job.outputs(work)[0]
            return first.is_file() and first.stat().st_size > 0
        entry = _read(job.output)
        if entry.get("work") != _fingerprint(work, job):
            return False
        return entry["after"] == _digest(job.output) if "after" in entry else _has_changed(job)
    except OSError:
        return False


def is_own_result(path: Path) -> bool:
    """Return True if a batch made this file from another one in the same folder."""
    return "made_from" in _read(path)


def forget(job: Paths) -> None:
    """Let a job that replaces its picture run again."""
    with suppress(OSError):
        if _is_in_place(job):
            _entry(job.output).unlink()


def skipped(job: Paths) -> Outcome:
    return Outcome(job, notes=("Already there.",), skipped=True)


def _is_in_place(job: Paths) -> bool:
    return identity(job.output) is not None and identity(job.output) == identity(job.maps[0])


def _has_changed(job: Paths) -> bool:
    """Return True if the output is no longer what it was when its job began."""
    return job.output.exists() and _read(job.output).get("before") != _digest(job.output)


def _fingerprint(work: Work, job: Paths) -> str:
    """Return a digest of all that the user asked for, whatever its files are called."""
    asked = _digest(work) if isinstance(work, Path) else vars(work)
    facts = [
        asked,
        job.invert,
        job.select,
        job.dots,
        vars(job.geometry),
        *map(_digest, job.inputs[1:]),
    ]
    return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _entry(output: Path) -> Path:
    return output.parent / FOLDER / hashlib.sha256(os.fsencode(output.name)).hexdigest()[:32]


def _read(output: Path) -> dict[str, Any]:
    with suppress(OSError, TypeError, ValueError):
        return dict(json.loads(_entry(output).read_bytes()))
    return {}


def _write(output: Path, **facts: str) -> None:
    prepare_folder(_entry(output).parent)
    with atomic_write(_entry(output)) as file:
        file.write(json.dumps(facts).encode())
