"""Applies changes to a large picture without copying it on the UI thread."""

from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import NamedTuple

from texstudio.gui.model.results import same_maps
from texstudio.numerics.arrays import Array, Box
from texstudio.tasks.step import Change

Maps = tuple[Array, ...]
_QUICK_TO_COPY_BYTES = 2**22


class Revision(NamedTuple):
    """Tells what differs between two states of a picture, so that only that is drawn again."""

    origin: object
    """A token shared by all the states that were patched from one picture."""
    boxes: tuple[Box, ...] = ()
    """The box of every change since then, in order."""


class SpareCopy:
    """A copy of the maps, made ahead of need on another thread, that can be patched in place."""

    def __init__(self) -> None:
        self._maps: Maps = ()
        self._copy: Future[Maps] | None = None

    def prepare(self, maps: Maps) -> None:
        if same_maps(maps, self._maps):
            return
        self._maps, self._copy = maps, None
        if sum(pixels.nbytes for pixels in maps) > _QUICK_TO_COPY_BYTES:
            executor = ThreadPoolExecutor(1, "texstudio-copy")
            self._copy = executor.submit(_copied, maps)
            executor.shutdown(wait=False)

    def patched(self, maps: Maps, changes: Sequence[Change]) -> Maps:
        self.prepare(maps)
        copy, self._maps = self._copy, ()
        patched = copy.result() if copy else _copied(maps)
        for change in changes:
            for pixels, values in zip(patched, change.values, strict=True):
                pixels[change.rows, change.columns] = values
        self.prepare(patched)
        return patched


def _copied(maps: Maps) -> Maps:
    return tuple(pixels.copy() for pixels in maps)


def inverse(changes: Sequence[Change], maps: Maps) -> tuple[Change, ...]:
    """The changes that restore ``maps`` after ``changes``."""
    return tuple(
        Change(each.rows, each.columns, tuple(pixels[each.rows, each.columns] for pixels in maps))
        for each in changes
    )
