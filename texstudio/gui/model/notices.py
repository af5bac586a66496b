"""What the window has to tell the user."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from enum import Enum, auto

from PySide6.QtCore import QObject, Signal

from texstudio.errors import InputError, explain_known

_log = logging.getLogger("texstudio")


class Level(Enum):
    HINT = auto()
    """A hint disappears after a few seconds."""
    WARNING = auto()
    ERROR = auto()


def explain(error: BaseException) -> str:
    if line := explain_known(error):
        return line
    _log.error("Unexpected error", exc_info=error)
    return (
        f"Something went wrong ({type(error).__name__}: {error}). Your work is still here. "
        "Try another method or other settings."
    )


class Notices(QObject):
    posted = Signal(str, object)
    """Carries the text and its level."""
    cleared = Signal()

    def hint(self, text: str) -> None:
        self.posted.emit(text, Level.HINT)

    def report(self, done: str, warnings: Sequence[str]) -> None:
        """Say what was ``done``, with what the loader or saver had to convert or leave out."""
        if warnings:
            self.posted.emit("\n".join([done, *warnings]).strip(), Level.WARNING)
        elif done:
            self.hint(done)

    def fail(self, error: BaseException) -> None:
        self.posted.emit(explain(error), Level.ERROR)

    @contextmanager
    def catching(self) -> Iterator[None]:
        try:
            yield
        except (InputError, MemoryError) as error:
            self.fail(error)
