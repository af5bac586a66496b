"""One thread that drives generators, one after another, and reports to the UI thread."""

import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any, TypeVar

from PySide6.QtCore import QEventLoop, QObject, Qt, QThread, QTimer, Signal

_Item = TypeVar("_Item")
_STACK_BYTES = 16 * 2**20  # OpenBLAS overflows the default stack on macOS.
_FRAME_MILLISECONDS = 25


@dataclass(eq=False)
class Errand:
    """Work that a worker has taken on. Once it is cancelled, none of its callbacks is called."""

    start: Callable[[], Generator[Any, None, None]]
    on_item: Callable[[Any], object]
    on_done: Callable[[], object]
    on_error: Callable[[Exception], object]
    cancelled: bool = False
    ended: bool = False
    error: Exception | None = None
    unread: deque[Any] = field(default_factory=lambda: deque(maxlen=1))
    _may_go_on: threading.Event = field(default_factory=threading.Event)

    def __post_init__(self) -> None:
        self._may_go_on.set()

    @property
    def paused(self) -> bool:
        return not self._may_go_on.is_set()

    def set_paused(self, paused: bool) -> None:
        if paused and not self.cancelled:
            self._may_go_on.clear()
        else:
            self._may_go_on.set()

    def cancel(self) -> None:
        self.cancelled = True
        self._may_go_on.set()

    def may_go_on(self) -> bool:
        """Waits out a pause."""
        self._may_go_on.wait()
        return not self.cancelled


class Worker(QThread):
    """Delivers only an errand's newest item, so a slow view never lags, and its last for certain.

    The thread lives only while there is work. Call :meth:`shut_down` before letting go of it.
    """

    idle = Signal()
    _news = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.setStackSize(_STACK_BYTES)
        self._lock = threading.Lock()
        self._waiting: deque[Errand] = deque()
        self._is_draining = False
        self._unreported: list[Errand] = []
        self._has_told = False
        self._rest = QTimer(self, singleShot=True, interval=_FRAME_MILLISECONDS)
        self._rest.timeout.connect(self._report)
        self._news.connect(self._hear, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return bool(self._unreported)

    def stream(
        self,
        start: Callable[[], Generator[_Item, None, None]],
        on_item: Callable[[_Item], object],
        on_error: Callable[[Exception], object],
        on_done: Callable[[], object] = lambda: None,
    ) -> Errand:
        """Call ``start`` on the thread and drive what it returns. Callbacks run on this one."""
        errand = Errand(start, on_item, on_done, on_error)
        self._unreported.append(errand)
        with self._lock:
            self._waiting.append(errand)
            was_draining, self._is_draining = self._is_draining, True
        if not was_draining:
            self.wait()  # It has found nothing to do, but may not have returned yet.
            self.start()
        return errand

    def call(
        self,
        function: Callable[[], _Item],
        on_result: Callable[[_Item], object],
        on_error: Callable[[Exception], object],
    ) -> Errand:
        def once() -> Generator[_Item, None, None]:
            yield function()

        return self.stream(once, on_result, on_error)

    def finish(self) -> None:
        """Wait for all errands to report. The window keeps drawing, but takes no input."""
        loop = QEventLoop()
        self.idle.connect(loop.quit)
        while self.busy:
            loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        self.idle.disconnect(loop.quit)

    def shut_down(self) -> None:
        for errand in self._unreported:
            errand.cancel()
        self.wait()
        self._unreported.clear()

    def run(self) -> None:
        for errand in self._queue():
            try:
                self._drive(errand)
            except Exception as error:
                errand.error = error
            errand.ended = True
            self._news.emit()

    def _queue(self) -> Iterator[Errand]:
        while True:
            with self._lock:
                if not self._waiting:
                    self._is_draining = False
                    return
                errand = self._waiting.popleft()
            yield errand

    def _drive(self, errand: Errand) -> None:
        if not errand.may_go_on():
            return
        with closing(errand.start()) as items:
            for item in items:
                errand.unread.append(item)
                if not self._has_told:
                    self._has_told = True
                    self._news.emit()
                if not errand.may_go_on():
                    return

    def _hear(self) -> None:
        if not self._rest.isActive() or any(errand.ended for errand in self._unreported):
            self._report()

    def _report(self) -> None:
        self._has_told = False
        for errand in list(self._unreported):
            ended = errand.ended  # Read first: an item may come between this and the next line.
            if errand.unread and not errand.cancelled and (ended or not errand.paused):
                self._rest.start()
                errand.on_item(errand.unread.pop())
            if ended and errand in self._unreported:
                self._unreported.remove(errand)
                _conclude(errand)
        if not self.busy:
            self.idle.emit()


def _conclude(errand: Errand) -> None:
    if errand.cancelled:
        return
    if errand.error is None:
        errand.on_done()
    else:
        errand.on_error(errand.error)
