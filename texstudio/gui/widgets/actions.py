"""Turns declared commands into Qt actions, and keeps their state up to date."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QAbstractSpinBox, QMenu, QWidget

from texstudio.gui import theme
from texstudio.gui.model.document import Document
from texstudio.gui.model.notices import Notices
from texstudio.gui.widgets.basic import tooltip


@dataclass(frozen=True)
class Command:
    name: str
    text: str
    keys: str
    """The shortcuts, separated by spaces."""
    run: Callable[[], object]
    enabled: Callable[[], object] = lambda: True
    checked: Callable[[], object] | None = None
    icon: str = ""
    tip: str = ""
    needs_picture: bool = True
    repeats: bool = False
    """Whether holding its key repeats it."""


Entry = Command | QMenu | None
"""In a menu, None is a separator."""


class Commands:
    def __init__(self, document: Document, notices: Notices, window: QWidget) -> None:
        self._document, self._notices, self._window = document, notices, window
        self._actions: dict[str, tuple[Command, QAction]] = {}

    def __getitem__(self, name: str) -> QAction:
        return self._actions[name][1]

    def __iter__(self) -> Iterator[str]:
        return iter(self._actions)

    def fill(self, menu: QMenu, entries: Iterable[Entry]) -> None:
        for entry in entries:
            if entry is None:
                menu.addSeparator()
            elif isinstance(entry, QMenu):
                menu.addMenu(entry)
            else:
                menu.addAction(self._action(entry))

    def refresh(self) -> None:
        is_open = self._document.is_open
        for command, action in self._actions.values():
            action.setEnabled((is_open or not command.needs_picture) and bool(command.enabled()))
            if command.checked:
                action.setChecked(bool(command.checked()))

    def _action(self, command: Command) -> QAction:
        action = QAction(command.text, self._window)
        action.setShortcuts([QKeySequence(keys) for keys in command.keys.split()])
        action.setAutoRepeat(command.repeats)
        action.setCheckable(command.checked is not None)
        action.setIconVisibleInMenu(False)
        if command.icon:
            action.setIcon(theme.icon(command.icon))
        keys = keys_of(action)
        title = action.iconText().removesuffix("…") + (f"  ({keys})" if keys else "")
        action.setToolTip(tooltip(f"{title}\n{command.tip}".strip()))
        action.triggered.connect(lambda: self._perform(command))
        self._actions[command.name] = command, action
        return action

    def _perform(self, command: Command) -> None:
        field = self._window.focusWidget()
        if isinstance(field, QAbstractSpinBox):
            self._window.setFocus()  # This commits a number that is still being typed.
        with self._notices.catching():
            command.run()
        self.refresh()


def keys_of(action: QAction) -> str:
    text = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    return text.replace("Return", "Enter") or action.text().partition("\t")[2]
