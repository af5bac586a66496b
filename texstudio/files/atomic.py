"""Atomic writes: data goes to a temporary .part file, which is then renamed over the target."""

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
        with draft.open("xb") as stream:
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
        tempfile.TemporaryFile(dir=folder).close()


def remove_drafts(paths: Iterable[Path]) -> None:
    """Delete the .part files that a killed process left while writing any of ``paths``."""
    targets = [Path(os.path.realpath(path)) for path in paths]
    prefixes = {_draft_prefix(target) for target in targets}
    for folder in {target.parent for target in targets}:
        for draft in folder.glob(".*.part"):
            if draft.name.rpartition("-")[0] in prefixes:
                with suppress(OSError):
                    draft.unlink()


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
