"""A thread that runs generators one after another, and reports to the UI thread."""

import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any, TypeVar

from PySide6.QtCore import QEventLoop, QObject, Qt, QThread, QTimer, Signal

_Item = TypeVar("_Item")
PauseTest = Callable[[Any], bool]
_STACK_BYTES = 16 * 2**20  # OpenBLAS overflows the default stack on macOS.
_FRAME_MILLISECONDS = 25


@dataclass(eq=False)
class Request:
    """Work queued on a worker. Once it is cancelled, none of its callbacks is called."""

    start: Callable[[], Generator[Any, None, None]]
    on_item: Callable[[Any], object]
    on_done: Callable[[], object]
    on_error: Callable[[Exception], object]
    cancelled: bool = False
    ended: bool = False
    error: Exception | None = None
    unread: deque[Any] = field(default_factory=lambda: deque(maxlen=1))
    _pauses_at: PauseTest | None = None
    _woken: threading.Condition = field(default_factory=threading.Condition)

    @property
    def paused(self) -> bool:
        return self._pauses_at is not None

    def set_paused(self, paused: bool) -> None:
        self.pause_at((lambda _: True) if paused else None)

    def pause_at(self, test: PauseTest | None) -> None:
        """Go on until an item passes ``test``. That item is still delivered."""
        with self._woken:
            self._pauses_at = test
            self._woken.notify()

    def cancel(self) -> None:
        self.cancelled = True
        self.pause_at(None)

    def wait_after(self, item: object) -> bool:
        """Block while paused at ``item``, then return whether the request is still wanted."""
        with self._woken:
            while not self.cancelled and self._pauses_at and self._pauses_at(item):
                self._woken.wait()
        return not self.cancelled


class Worker(QThread):
    """Delivers only a request's newest item, so a slow view never lags. The last always arrives.

    The thread lives only while there is work. Call :meth:`shut_down` before deleting it.
    """

    idle = Signal()
    _progressed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.setStackSize(_STACK_BYTES)
        self._lock = threading.Lock()
        self._waiting: deque[Request] = deque()
        self._is_draining = False
        self._pending: list[Request] = []
        self._has_signalled = False
        self._throttle = QTimer(self, singleShot=True, interval=_FRAME_MILLISECONDS)
        self._throttle.timeout.connect(self._deliver)
        self._progressed.connect(self._deliver_if_due, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return bool(self._pending)

    def stream(
        self,
        start: Callable[[], Generator[_Item, None, None]],
        on_item: Callable[[_Item], object],
        on_error: Callable[[Exception], object],
        on_done: Callable[[], object] = lambda: None,
        pause_at: PauseTest | None = None,
    ) -> Request:
        """Iterate over ``start()`` on the worker's thread. Callbacks run on the UI thread."""
        request = Request(start, on_item, on_done, on_error)
        request.pause_at(pause_at)
        self._pending.append(request)
        with self._lock:
            self._waiting.append(request)
            was_draining, self._is_draining = self._is_draining, True
        if not was_draining:
            self.wait()  # The thread has found its queue empty, but may not have returned yet.
            self.start()
        return request

    def call(
        self,
        function: Callable[[], _Item],
        on_result: Callable[[_Item], object],
        on_error: Callable[[Exception], object],
    ) -> Request:
        def once() -> Generator[_Item, None, None]:
            yield function()

        return self.stream(once, on_result, on_error)

    def finish(self) -> None:
        """Wait for all requests to report. The window keeps drawing, but takes no input."""
        loop = QEventLoop()
        self.idle.connect(loop.quit)
        while self.busy:
            loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        self.idle.disconnect(loop.quit)

    def shut_down(self) -> None:
        for request in self._pending:
            request.cancel()
        self.wait()
        self._pending.clear()

    def run(self) -> None:
        for request in self._queue():
            try:
                self._drive(request)
            except Exception as error:
                request.error = error
            request.ended = True
            self._progressed.emit()

    def _queue(self) -> Iterator[Request]:
        while True:
            with self._lock:
                if not self._waiting:
                    self._is_draining = False
                    return
                request = self._waiting.popleft()
            yield request

    def _drive(self, request: Request) -> None:
        if request.cancelled:
            return
        with closing(request.start()) as items:
            for item in items:
                request.unread.append(item)
                if not self._has_signalled:
                    self._has_signalled = True
                    self._progressed.emit()
                if not request.wait_after(item):
                    return

    def _deliver_if_due(self) -> None:
        if not self._throttle.isActive() or any(request.ended for request in self._pending):
            self._deliver()

    def _deliver(self) -> None:
        self._has_signalled = False
        for request in list(self._pending):
            ended = request.ended  # Read first: an item may come between this and the next line.
            if request.unread and not request.cancelled:
                self._throttle.start()
                request.on_item(request.unread.pop())
            if ended and request in self._pending:
                self._pending.remove(request)
                _conclude(request)
        if not self.busy:
            self.idle.emit()


def _conclude(request: Request) -> None:
    if request.cancelled:
        return
    if request.error is None:
        request.on_done()
    else:
        request.on_error(request.error)
