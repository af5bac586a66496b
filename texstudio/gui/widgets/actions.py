"""Turns declared commands into Qt actions, and keeps their state up to date."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QAbstractSpinBox, QMenu, QWidget

from texstudio.gui import theme
from texstudio.gui.model.document import Document
from texstudio.gui.model.notices import Notices
from texstudio.gui.model.toolbox import Toolbox
from texstudio.gui.model.view import View
from texstudio.gui.widgets.basic import tooltip


class Item(NamedTuple):
    """How a command appears in its menu. ``keys`` holds its shortcuts, separated by spaces."""

    name: str
    text: str
    keys: str = ""
    icon: str = ""
    tip: str = ""


class Command(NamedTuple):
    """What a command does, and when. If it ``repeats``, holding its key runs it again."""

    run: Callable[[], object]
    enabled: Callable[[], object] = lambda: True
    checked: Callable[[], object] | None = None
    needs_picture: bool = True
    repeats: bool = False


Handlers = dict[str, Command | QMenu]
"""The command or submenu behind each item, by the item's name."""


def toggle(owner: View | Toolbox, option: str) -> Command:
    def is_on() -> bool:
        return getattr(owner.options, option)

    return Command(lambda: owner.set(**{option: not is_on()}), checked=is_on)


class Commands:
    def __init__(self, document: Document, notices: Notices, window: QWidget) -> None:
        self._document, self._notices, self._window = document, notices, window
        self._actions: dict[str, tuple[Command, QAction]] = {}

    def __getitem__(self, name: str) -> QAction:
        return self._actions[name][1]

    def __iter__(self) -> Iterator[str]:
        return iter(self._actions)

    def fill(self, menu: QMenu, items: Iterable[Item | None], handlers: Handlers) -> None:
        for item in items:
            if item is None:
                menu.addSeparator()
            elif isinstance(handler := handlers[item.name], QMenu):
                menu.addMenu(handler).setText(item.text)
            else:
                menu.addAction(self._action(item, handler))

    def refresh(self) -> None:
        is_open = self._document.is_open
        for command, action in self._actions.values():
            action.setEnabled((is_open or not command.needs_picture) and bool(command.enabled()))
            if command.checked:
                action.setChecked(bool(command.checked()))

    def _action(self, item: Item, command: Command) -> QAction:
        action = QAction(item.text, self._window)
        action.setShortcuts([QKeySequence(keys) for keys in item.keys.split()])
        action.setAutoRepeat(command.repeats)
        action.setCheckable(command.checked is not None)
        action.setIconVisibleInMenu(False)
        if item.icon:
            action.setIcon(theme.icon(item.icon))
        keys = keys_of(action)
        title = action.iconText().removesuffix("…") + (f"  ({keys})" if keys else "")
        action.setToolTip(tooltip(f"{title}\n{item.tip}".strip()))
        action.triggered.connect(lambda: self._perform(command))
        self._actions[item.name] = command, action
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
