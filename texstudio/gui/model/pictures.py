"""Applies changes to a large picture without copying it on the UI thread."""

from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import replace
from typing import NamedTuple

from texstudio.numerics.arrays import Array, Box
from texstudio.project.results import same_maps
from texstudio.records.step import Change

Maps = tuple[Array, ...]
Changes = tuple[Change, ...]
_QUICK_TO_COPY_BYTES = 2**22


class Revision(NamedTuple):
    """Tells what differs between two states of a picture, so that only that is drawn again."""

    origin: object
    """A token shared by all the states that were patched from one picture."""
    boxes: tuple[Box, ...] = ()
    """The box of every change since then, in order."""


class _Patched(NamedTuple):
    maps: Maps
    inverse: Changes


class SpareCopy:
    """A copy of the maps, made on another thread before it is needed."""

    def __init__(self) -> None:
        self._maps: Maps = ()
        self._changes: Changes = ()
        self._copy: Future[_Patched] | None = None

    def prepare(self, maps: Maps, changes: Changes = ()) -> None:
        """Start a copy with ``changes`` in it. One with none can take any changes later."""
        if same_maps(maps, self._maps) and changes == self._changes:
            return
        self._maps, self._changes, self._copy = maps, changes, None
        if sum(pixels.nbytes for pixels in maps) > _QUICK_TO_COPY_BYTES:
            executor = ThreadPoolExecutor(1, "texstudio-copy")
            self._copy = executor.submit(_patch_a_copy, maps, changes)
            executor.shutdown(wait=False)

    def wait(self) -> None:
        """Block until the copy is made. Any thread may call this."""
        if copy := self._copy:
            wait([copy])

    def patched(self, maps: Maps, changes: Changes) -> _Patched:
        """New maps with ``changes`` applied, and the changes that would restore them."""
        copy = self._copy if same_maps(maps, self._maps) else None
        self._maps, self._copy = (), None
        if copy and self._changes == changes:
            return copy.result()
        if copy and not self._changes:
            return _patch(copy.result().maps, changes)
        return _patch_a_copy(maps, changes)


def _patch_a_copy(maps: Maps, changes: Changes) -> _Patched:
    return _patch(tuple(pixels.copy() for pixels in maps), changes)


def _patch(maps: Maps, changes: Changes) -> _Patched:
    inverse = tuple(
        replace(each, values=tuple(pixels[each.rows, each.columns] for pixels in maps))
        for each in changes
    )
    for change in changes:
        for pixels, values in zip(maps, change.values, strict=True):
            pixels[change.rows, change.columns] = values
    return _Patched(maps, inverse)
