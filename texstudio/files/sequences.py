"""Finds the numbered files that make up a sequence, and puts them in order."""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from statistics import mode

from texstudio.files.formats import READ_SUFFIXES

_NUMBERED = re.compile(r"(.*?)\d+(\D*)", re.DOTALL)


def natural_order(path: Path) -> list[tuple[str, int]]:
    """A key that sorts names as people do, so that frame 9 comes before frame 10."""
    parts = re.findall(r"(\D*)(\d*)", str(path).casefold())
    return [(text, int(digits or -1)) for text, digits in parts]


def numbered_like(path: Path) -> list[Path]:
    """The files beside ``path`` whose names differ from its own only in their last number."""
    with suppress(OSError):
        if own := _pattern(path):
            alike = (each for each in path.parent.iterdir() if _pattern(each) == own)
            return sorted(alike, key=natural_order)
    return [path]


def as_sequence(paths: Sequence[Path]) -> tuple[Path, ...]:
    """The frames in order, if ``paths`` are several numbered files or a folder that holds some."""
    if len(paths) == 1 and os.path.isdir(paths[0]):  # noqa: PTH112
        paths = [each for each in paths[0].iterdir() if each.suffix.lower() in READ_SUFFIXES]
        commonest = mode([*filter(None, map(_pattern, paths)), None])
        paths = [each for each in paths if _pattern(each) == commonest]
    patterns = set(map(_pattern, paths))
    is_one = len(paths) > 1 and len(patterns) == 1 and None not in patterns
    return tuple(sorted(paths, key=natural_order)) if is_one else ()


def _pattern(path: Path) -> tuple[str, ...] | None:
    match = _NUMBERED.fullmatch(path.stem)
    return (*match.groups(), path.suffix) if match else None
