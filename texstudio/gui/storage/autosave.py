"""Keeps a copy of unsaved work, and finds those that a crash left behind."""

import shutil
import time
import uuid
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from texstudio.files.atomic import prepare_folder
from texstudio.files.project.contents import SUFFIX
from texstudio.files.project.reader import read_project
from texstudio.gui.model.document import Document
from texstudio.gui.model.notices import explain
from texstudio.gui.model.tuning import Tuning
from texstudio.gui.storage.opening import Opened
from texstudio.gui.storage.store import Store

_DELAY_MILLISECONDS = 2000
_LONGEST_DELAY_MILLISECONDS = 6000
_SHARE_OF_TIME = 0.1
"""A large project is saved less often, so that saving takes no more than this."""
_COPY = f"autosave{SUFFIX}"


@dataclass(frozen=True)
class CrashCopy:
    """The autosave of a window that is gone. Holding its lock keeps other windows off it."""

    folder: Path
    lock: QLockFile

    @property
    def time(self) -> datetime:
        return datetime.fromtimestamp((self.folder / _COPY).stat().st_mtime)

    def read(self) -> Opened:
        summary = "Recovered your unsaved work."
        return Opened(read_project(self.folder / _COPY), summary=summary, is_on_disk=False)

    def discard(self) -> None:
        self.lock.unlock()
        shutil.rmtree(self.folder, ignore_errors=True)


def _lock_in(folder: Path) -> QLockFile:
    lock = QLockFile(str(folder / "lock"))
    lock.setStaleLockTime(0)  # It is stale once its process has gone, and never by age.
    return lock


def _take_over(lock: QLockFile) -> bool:
    """Return True unless a living window holds the lock. On a full disk none can be written."""
    if lock.tryLock(0) or lock.error() != QLockFile.LockError.LockFailedError:
        return True
    # After a power cut the file may lack its process id, and Qt then never finds it stale.
    with suppress(OSError):
        has_owner = Path(lock.fileName()).read_bytes()[:1].isdigit()
        return not has_owner and lock.removeStaleLockFile() and lock.tryLock(0)
    return False


class Autosave(QObject):
    """Each window has a folder of its own, which it keeps locked while it lives."""

    def __init__(self, document: Document, tuning: Tuning, store: Store, root: Path) -> None:
        super().__init__(store)
        self._document, self._tuning, self._store, self._root = document, tuning, store, root
        self._folder = root / uuid.uuid4().hex
        self._lock = _lock_in(self._folder)
        self._is_writing = self._has_failed = False
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MILLISECONDS)
        self._timer.timeout.connect(self.save_now)
        document.changed.connect(self._schedule)
        tuning.changed.connect(self._schedule)
        document.marks_changed.connect(self._schedule)
        document.trimmed.connect(self._schedule)

    def newest_crash_copy(self) -> CrashCopy | None:
        copies = []
        with suppress(OSError):
            for folder in self._root.iterdir():
                if folder != self._folder and _take_over(lock := _lock_in(folder)):
                    if (folder / _COPY).is_file():
                        copies.append(CrashCopy(folder, lock))
                    else:
                        CrashCopy(folder, lock).discard()
        return max(copies, key=lambda copy: copy.time, default=None)

    def recover(self, copy: CrashCopy) -> None:
        """Take over the copy's folder, so that the work is never without a copy on disk."""

        def take(opened: Opened) -> None:
            self._remove()
            self._folder, self._lock = copy.folder, copy.lock
            self._store.take(opened)

        self._store.in_background("Recovering…", copy.read, take)

    def save_now(self) -> None:
        document = self._document
        if self._is_writing:
            self._timer.start()
            return
        is_unsaved = document.is_modified or document.is_painting
        project = document.project(self._tuning.recipe) if is_unsaved else None

        def write() -> float:
            start = time.monotonic()
            if project:
                prepare_folder(self._folder)
                self._lock.tryLock(0)
                self._store.writer.write(project, self._folder / _COPY)
            else:
                (self._folder / _COPY).unlink(missing_ok=True)
            return time.monotonic() - start

        self._is_writing = True
        self._store.worker.call(write, self._written, self._failed)

    def shut_down(self) -> None:
        """Delete the copy on a clean exit. Call this after the store's worker has ended."""
        self._timer.stop()
        self._remove()

    def _remove(self) -> None:
        CrashCopy(self._folder, self._lock).discard()

    def _schedule(self) -> None:
        """Later changes do not put the save off, so work that never pauses is saved as soon."""
        if not self._timer.isActive():
            self._timer.start()

    def _written(self, seconds: float) -> None:
        self._is_writing = self._has_failed = False
        wait = min(round(1000 * seconds / _SHARE_OF_TIME), _LONGEST_DELAY_MILLISECONDS)
        self._timer.setInterval(max(wait, _DELAY_MILLISECONDS))

    def _failed(self, error: Exception) -> None:
        if not self._has_failed:
            self._store.notices.report("", [f"Autosave failed, so save by hand. {explain(error)}"])
        self._is_writing, self._has_failed = False, True
