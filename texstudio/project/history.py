"""Undo and redo. QUndoStack cannot drop its oldest steps, so it cannot be bounded in bytes."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

UNDO_BYTES = 2**30


class Difference(NamedTuple):
    """One part of an edit. ``revert`` undoes it and returns the Difference that redoes it."""

    revert: Callable[[], "Difference"]
    nbytes: int


@dataclass(eq=False)
class _Edit:
    label: str
    differences: list[Difference] = field(default_factory=list)

    def reverse(self) -> None:
        self.differences = [each.revert() for each in reversed(self.differences)]


class History:
    def __init__(self, budget: int = UNDO_BYTES) -> None:
        self._budget = budget
        self._done: list[_Edit] = []
        self._undone: list[_Edit] = []
        self._origin = _Edit("")

    @property
    def undo_label(self) -> str:
        return self._done[-1].label if self._done else ""

    @property
    def redo_label(self) -> str:
        return self._undone[-1].label if self._undone else ""

    @property
    def nbytes(self) -> int:
        edits = self._done + self._undone
        return sum(each.nbytes for edit in edits for each in edit.differences)

    @property
    def position(self) -> object:
        """A token that is the same object whenever undo and redo return to this state."""
        return self._done[-1] if self._done else self._origin

    def push(self, label: str, differences: list[Difference], *, merge: bool = False) -> None:
        """Record an edit that has been made. ``merge`` joins it to the last."""
        self._undone.clear()
        if merge:
            differences = self._done.pop().differences + differences
        self._done.append(_Edit(label, differences))
        excess = self.nbytes - self._budget
        while excess > 0 and len(self._done) > 1:
            self._origin = self._done.pop(0)
            excess -= sum(each.nbytes for each in self._origin.differences)
            self._origin.differences = []

    def undo(self) -> None:
        self._move(self._done, self._undone)

    def redo(self) -> None:
        self._move(self._undone, self._done)

    @staticmethod
    def _move(origin: list[_Edit], destination: list[_Edit]) -> None:
        if origin:
            destination.append(origin.pop())
            destination[-1].reverse()
