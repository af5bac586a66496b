"""Finds the numbered files that make up a sequence, and puts them in order."""

import re
from contextlib import suppress
from pathlib import Path

_NUMBERED = re.compile(r"(.*?)\d+(\D*)", re.DOTALL)


def natural_order(path: Path) -> list[tuple[str, int]]:
    """A key that sorts names as people do, so that frame 9 comes before frame 10."""
    parts = re.findall(r"(\D*)(\d*)", str(path).casefold())
    return [(text, int(digits or -1)) for text, digits in parts]


def numbered_like(path: Path) -> list[Path]:
    """The files beside ``path`` whose names differ from its own only in their last number."""

    def pattern(each: Path) -> object:
        return (match := _NUMBERED.fullmatch(each.stem)) and (*match.groups(), each.suffix)

    with suppress(OSError):
        if own := pattern(path):
            alike = (each for each in path.parent.iterdir() if pattern(each) == own)
            return sorted(alike, key=natural_order)
    return [path]
