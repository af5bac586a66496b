"""Atomic writes: data goes to a temporary .part file, which is then renamed over the target."""

import errno
import hashlib
import os
import secrets
import shutil
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from texstudio.errors import InputError

if sys.platform != "win32":
    import fcntl

_STALE_SECONDS = 60
_ADVICE = {
    errno.ENOSPC: "the disk is full. Free some space, or save to another disk",
    errno.ENOENT: "its folder does not exist. Create it, or choose another",
    errno.ENAMETOOLONG: "the name is too long. Choose a shorter one",
}


@contextmanager
def atomic_write(path: Path) -> Iterator[BinaryIO]:
    """Yield a stream that replaces ``path`` if the block succeeds, and is deleted if it fails.

    An OSError is raised as :class:`InputError`.
    """
    with _as_input_error(path), _draft(path) as (draft, target):
        remove_drafts([target])
        with draft.open("xb") as stream:
            with suppress(OSError):  # Some network disks have no locks.
                _lock(stream)
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        with suppress(OSError):  # There is no older file, or the disk keeps no permissions.
            shutil.copymode(target, draft)
        draft.replace(target)


def check_writable(path: Path) -> None:
    """Fail early if :func:`atomic_write` could not write ``path``."""
    with _as_input_error(path), _draft(path) as (draft, _), draft.open("xb") as stream:
        stream.write(b"\0")


def prepare_folder(folder: Path) -> None:
    """Create ``folder`` if it is missing, and check that files can be written in it."""
    with _as_input_error(folder):
        folder.mkdir(parents=True, exist_ok=True)
        # On Windows, tempfile would retry almost for ever in a forbidden folder.
        with _draft(folder / secrets.token_hex(8)) as (draft, _):
            draft.touch(exist_ok=False)


def remove_drafts(paths: Iterable[Path]) -> None:
    """Delete the .part files that killed saves left beside ``paths``, but none that is in use.

    Those of other targets must also be a minute old, since a save unlocks its file to rename it.
    """
    targets = [Path(os.path.realpath(path)) for path in paths]
    prefixes = {_draft_prefix(target) for target in targets}
    for folder in {target.parent for target in targets}:
        for draft in folder.glob(".texture-studio-*.part"):
            with suppress(OSError):
                is_old = time.time() - draft.stat().st_mtime > _STALE_SECONDS
                if draft.is_file() and (is_old or draft.name.rpartition("-")[0] in prefixes):
                    with draft.open("r+b") as stream:
                        _lock(stream)
                    draft.unlink()


def _lock(stream: BinaryIO) -> None:
    """Raise OSError if a running save holds the file. Windows itself refuses to delete it."""
    if sys.platform != "win32":
        fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _draft_prefix(target: Path) -> str:
    # The name is hashed because it may already have the greatest length allowed.
    return f".texture-studio-{hashlib.sha256(os.fsencode(target.name)).hexdigest()[:16]}"


@contextmanager
def _draft(path: Path) -> Iterator[tuple[Path, Path]]:
    """Yield an unused .part path and the target beside it, with symbolic links resolved."""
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
def _as_input_error(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = f"{str(error.strerror or error).lower()}. Choose another place"
        raise InputError(f"Cannot write {path}: {_ADVICE.get(error.errno or 0, cause)}.") from error
