"""Writes a file whole or not at all."""

import errno
import hashlib
import os
import secrets
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from texstudio.errors import InputError

_MENDS = {
    errno.ENOSPC: "the disk is full. Free some space, or save to another disk",
    errno.ENOENT: "its folder does not exist. Create it, or choose another",
    errno.ENAMETOOLONG: "the name is too long. Choose a shorter one",
}


@contextmanager
def atomic_write(path: Path) -> Iterator[BinaryIO]:
    """A stream that becomes ``path`` if the block ends well, and leaves no trace if not.

    A fault of the disk or the folder is raised as :class:`InputError`.
    """
    with _explained(path), _draft(path) as (draft, target):
        with draft.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        with suppress(OSError):  # There is no older file, or the disk keeps no permissions.
            shutil.copymode(target, draft)
        draft.replace(target)


def check_writable(path: Path) -> None:
    """Raise now what :func:`atomic_write` would raise after the work."""
    with _explained(path), _draft(path) as (draft, _), draft.open("xb") as stream:
        stream.write(b"\0")


def prepare_folder(folder: Path) -> None:
    """Make ``folder`` if it is missing, and check that it takes files."""
    with _explained(folder):
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()


def remove_drafts(paths: Iterable[Path]) -> None:
    """Clear what a killed process left while it was writing any of ``paths``."""
    targets = [Path(os.path.realpath(path)) for path in paths]
    prefixes = {_draft_prefix(target) for target in targets}
    for folder in {target.parent for target in targets}:
        for draft in folder.glob(".*.part"):
            if draft.name.rpartition("-")[0] in prefixes:
                with suppress(OSError):
                    draft.unlink()


def _draft_prefix(target: Path) -> str:
    # The name itself may already be as long as names can be.
    return f".texture-studio-{hashlib.sha256(os.fsencode(target.name)).hexdigest()[:16]}"


@contextmanager
def _draft(path: Path) -> Iterator[tuple[Path, Path]]:
    """A spare name beside the file that ``path`` leads to, and that file."""
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise InputError(f"Cannot write {path}: it is a folder or a device. Name a file.")
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError(f"Cannot write {path}: it is read-only. Choose another name.")
    draft = target.with_name(f"{_draft_prefix(target)}-{secrets.token_hex(4)}.part")
    try:
        yield draft, target
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = f"{str(error.strerror or error).lower()}. Choose another place"
        raise InputError(f"Cannot write {path}: {_MENDS.get(error.errno or 0, cause)}.") from error
