"""Makes sure that Ctrl+C always stops a command."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_RETRY_SECONDS = 0.05


@contextmanager
def interruptible() -> Iterator[None]:
    """Within the block, Ctrl+C and a request to terminate end as one ``KeyboardInterrupt``.

    Otherwise an interrupt that lands in a callback of numba's compiler is printed and lost,
    and one that lands in the import of a compiled module comes out as another error.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    asked = False
    report_unraisable = sys.unraisablehook

    def interrupt(*_: object) -> None:
        nonlocal asked
        asked = True
        raise KeyboardInterrupt

    def retry(unraisable: Any) -> None:
        if not asked:
            report_unraisable(unraisable)
        elif unraisable.exc_type is KeyboardInterrupt:
            threading.Timer(_RETRY_SECONDS, signal.raise_signal, [signal.SIGINT]).start()

    before = {each: signal.signal(each, interrupt) for each in (signal.SIGINT, signal.SIGTERM)}
    sys.unraisablehook = retry
    try:
        yield
    except Exception:
        if asked:
            raise KeyboardInterrupt from None
        raise
    finally:
        if not asked:  # Else the process is ending, among the compiler's half-made objects.
            sys.unraisablehook = report_unraisable
        for number, handler in before.items():
            signal.signal(number, handler)
