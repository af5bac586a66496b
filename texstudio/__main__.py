"""``texstudio``: a command if the first argument names one, else the window."""

import gc
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from texstudio.cli.main import main as command_line

_OBJECTS_BETWEEN_COLLECTIONS = 50_000


def main(arguments: Sequence[str] | None = None) -> int:
    """Run, and return the exit status."""
    # threadpoolctl cannot limit Apple's Accelerate, which reads this as numpy loads.
    os.environ.setdefault("VECLIB_MAXIMUM_THREADS", "1")
    if arguments is None:  # Imports make many objects but little garbage, so collect less often.
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    return command_line(sys.argv[1:] if arguments is None else arguments, _open_window)


def _open_window(paths: list[Path]) -> int:
    from texstudio.cli.desktop import check_desktop

    check_desktop(os.environ)
    from texstudio.gui.app import main as window

    return window(paths)


if __name__ == "__main__":
    sys.exit(main())
