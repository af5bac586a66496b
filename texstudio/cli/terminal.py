"""All that the command line prints. Control characters in users' text are escaped."""

import sys
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TextIO

from texstudio.numerics.runtime.compiled import compilation_watchers

_BAR = "{percentage:3.0f}%|{bar}| {desc} [{elapsed}<{remaining}]"
_COMPILING = "compiling for this processor, only this once"
_UNPRINTABLE = {"Cc", "Cs", "Zl", "Zp"}


def tell(line: str) -> None:
    """Print on stdout what a command found or chose."""
    _write(line, sys.stdout)


def warn(line: str) -> None:
    """Print on stderr what went wrong or was lost."""
    _write(line, sys.stderr)


def _write(line: str, stream: TextIO | None) -> None:
    from tqdm import tqdm  # It takes as long to import as all the rest of --help.

    if stream is None:  # A windowed program on Windows.
        return
    plain = "".join(
        ascii(each)[1:-1] if unicodedata.category(each) in _UNPRINTABLE else each for each in line
    )
    encoding = stream.encoding or "utf-8"
    tqdm.write(plain.encode(encoding, "backslashreplace").decode(encoding), stream)
    stream.flush()


@contextmanager
def progress_bar() -> Iterator[Callable[[float, str], None]]:
    """A function that shows a fraction and a caption, if stderr is a terminal."""
    from tqdm import tqdm

    hidden = not (sys.stderr and sys.stderr.isatty())
    with tqdm(total=1.0, bar_format=_BAR, disable=hidden, leave=False, miniters=0) as bar:

        def show(fraction: float, caption: str) -> None:
            bar.set_description_str(caption, refresh=False)
            bar.update(min(fraction, 1.0) - bar.n)

        def announce(is_compiling: bool) -> None:
            if is_compiling:
                bar.set_description_str(_COMPILING)

        compilation_watchers.append(announce)
        try:
            yield show
        finally:
            compilation_watchers.remove(announce)
